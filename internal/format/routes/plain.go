package routes

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"fsngen/internal/format"
)

var plainFormat = fileFormat{
	name: "plain",
	byHeading: func(h *heading) reader {
		return readerIf(!h.bare.IsComment() && isPlainHeader(format.AppendWords(nil, h.bare.Content)), readPlain)
	},
	byRoute: func(r firstRoute) reader { return readerIf(isPlainRoute(r), readPlain) },
}

// isPlainRoute recognises PREFIX [NEXTHOP]. "PREFIX ,x" could be CSV too, and the line below decides.
func isPlainRoute(r firstRoute) bool {
	mayBeCSV := len(r.words) == 2 && strings.IndexByte(csvSeparators, r.words[1][0]) >= 0 && len(r.below) > 0 && !isDestination(r.below[0])
	return len(r.words) <= 2 && isDestination(r.words[0]) && !mayBeCSV
}

// readPlain reads PREFIX NEXTHOP lines.
func readPlain(t *format.Text, set *routeSet) error {
	routes := newWrittenRoutes(t, set)
	var buffer [4]string
	err := t.Scan(func(l format.Line) error {
		words := format.AppendWords(buffer[:0], l.Content)
		if isPlainHeader(words) {
			return nil
		}
		if len(words) > 1 && isNetmaskOf(words[0], words[1]) {
			words[1] = words[0] + "/" + words[1]
			words = words[1:]
		}
		switch len(words) {
		case 1:
			return routes.add(words[0], "", l.Number)
		case 2:
			return routes.add(words[0], words[1], l.Number)
		}
		if _, err := parseDestination(words[0]); err != nil {
			return err
		}
		return fmt.Errorf("%s follows the next hop %s; write PREFIX NEXTHOP with a one-word next hop, and start a comment with #", format.Quote(words[2]), format.Quote(words[1]))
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

// Write writes routes in the plain format, from which Read reads the same routes back.
// It refuses a route that would not read back, before writing anything.
func Write[R routeLike](w io.Writer, routes []R) error {
	for _, r := range routes {
		route := Route(r)
		if !route.Prefix.IsValid() || route.Prefix != route.Prefix.Masked() {
			return fmt.Errorf("cannot write the route for %s: the prefix must be valid, with no bits set past its length", route.Prefix)
		}
		if err := checkNextHop(route.NextHop); err != nil {
			return fmt.Errorf("cannot write the route for %s: %w", route.Prefix, err)
		}
	}
	out := bufio.NewWriterSize(w, 1<<16)
	var row []byte
	for _, r := range routes {
		route := Route(r)
		row = append(route.Prefix.AppendTo(row[:0]), ' ')
		row = append(append(row, route.NextHop...), '\n')
		if _, err := out.Write(row); err != nil {
			return err
		}
	}
	return out.Flush()
}
