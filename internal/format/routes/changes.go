package routes

import (
	"errors"
	"fmt"
	"io"

	"fsngen/internal/format"
)

// Change sets a route or, if its next hop is "", deletes it.
type Change struct {
	Route
	Line int
}

// ReadChanges reads lines of "set PREFIX NEXTHOP" and "delete PREFIX", in order.
func ReadChanges(r io.Reader, name string) (changes []Change, err error) {
	t, err := format.ReadEntries(r, name, maxRoutes, "changes")
	if err != nil {
		return nil, err
	}
	var buffer [4]string
	err = t.Scan(func(l format.Line) error {
		route, err := parseChange(format.AppendWords(buffer[:0], l.Content))
		changes = append(changes, Change{route, l.Number})
		return err
	})
	if err != nil {
		return nil, err
	}
	return changes, nil
}

func parseChange(words []string) (route Route, err error) {
	const forms = "write set PREFIX NEXTHOP or delete PREFIX"
	switch {
	case len(words) == 0:
		return route, errors.New("the line has no change; " + forms)
	case words[0] == "set" && len(words) == 3:
		route.NextHop, err = words[2], checkNextHop(words[2])
	case words[0] == "delete" && len(words) == 2:
	case words[0] == "set" || words[0] == "delete":
		return route, fmt.Errorf("%s is followed by %s; %s", words[0], format.Counted(len(words)-1, "word"), forms)
	case isDestination(words[0]):
		return route, fmt.Errorf("%s begins a route, not a change; %s, or give a whole table with --routes", format.Quote(words[0]), forms)
	default:
		return route, fmt.Errorf("%s is not a change; %s", format.Quote(words[0]), forms)
	}
	if err == nil {
		route.Prefix, err = parseDestination(words[1])
	}
	if err == nil && !route.Prefix.IsValid() {
		err = fmt.Errorf("%s does not say which family it is for; write 0.0.0.0/0 or ::/0", format.Quote(words[1]))
	}
	return route, err
}
