package table

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// readPlain reads PREFIX NEXTHOP lines.
func readPlain(t *text, set *routeSet) error {
	routes := newWrittenRoutes(t, set)
	var buffer [4]string
	err := t.scan(func(l line) error {
		words := appendWords(buffer[:0], l.content)
		if isPlainHeader(words) {
			return nil
		}
		if len(words) > 1 && isNetmaskOf(words[0], words[1]) {
			words[1] = words[0] + "/" + words[1]
			words = words[1:]
		}
		switch len(words) {
		case 1:
			return routes.add(words[0], "", l.number)
		case 2:
			return routes.add(words[0], words[1], l.number)
		}
		if _, err := parseDestination(words[0]); err != nil {
			return err
		}
		return fmt.Errorf("%s follows the next hop %s; write PREFIX NEXTHOP with a one-word next hop, and start a comment with #", quote(words[2]), quote(words[1]))
	})
	routes.finish()
	return err
}

// isPlainHeader reports whether words name the plain format's columns, in its order.
func isPlainHeader(words []string) bool {
	if len(words) == 0 || words[0][0] <= '9' || roleOf(words[0]) != prefixColumn {
		return false
	}
	rest := words[1:]
	if len(rest) > 0 && roleOf(rest[0]) == maskColumn {
		rest = rest[1:]
	}
	last := roleOf(strings.Join(rest, ""))
	return len(rest) == 0 || last == nextHopColumn || last == interfaceColumn
}

// WriteRoutes writes routes in the plain format, from which ParseRoutes reads the same routes back.
// It refuses a route that would not read back, before writing anything.
func WriteRoutes(w io.Writer, routes []Route) error {
	for _, route := range routes {
		if !route.Prefix.IsValid() || route.Prefix != route.Prefix.Masked() {
			return fmt.Errorf("cannot write the route for %s: the prefix must be valid, with no bits set past its length", route.Prefix)
		}
		if err := checkNextHop(route.NextHop); err != nil {
			return fmt.Errorf("cannot write the route for %s: %w", route.Prefix, err)
		}
	}
	out := bufio.NewWriterSize(w, 1<<16)
	var row []byte
	for _, route := range routes {
		row = append(route.Prefix.AppendTo(row[:0]), ' ')
		row = append(append(row, route.NextHop...), '\n')
		if _, err := out.Write(row); err != nil {
			return err
		}
	}
	return out.Flush()
}
