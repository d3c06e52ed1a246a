package routes

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var plainFormat = fileFormat{
	name:      "plain",
	byHeading: plainByHeading,
	byRoute:   func(r firstRoute) reader { return readerIf(isPlainRoute(r), readPlain) },
}

// plainByHeading recognises titles above columns of words.
func plainByHeading(h *heading) reader {
	if h.bare.IsComment() {
		return nil
	}
	titles := format.AppendWords(nil, h.bare.Content)
	below, _ := secondLine(h.text)
	row := format.AppendWords(nil, below.Content)
	for i := 1; i < len(titles) && len(titles) > len(row); i++ { // a title of two words
		if pair := titles[i-1] + " " + titles[i]; roleOf(pair) != otherColumn {
			titles = slices.Replace(titles, i-1, i+1, pair)
		}
	}
	if slices.ContainsFunc(titles, isData) || !hasTitle(titles, prefixColumn) && len(titles) < 3 || len(titles) != len(row) || !slices.ContainsFunc(row, isDestination) ||
		!hasTitle(titles, nextHopColumn, interfaceColumn, maskColumn, wildcardColumn) {
		return readerIf(isPlainHeader(format.AppendWords(nil, h.bare.Content)), readPlain)
	}
	return func(t *format.Text, set *routeSet) error {
		header := format.AppendWords(nil, h.bare.Content)
		return readTitled(t, set, sheet{titles: titles, line: h.line.Number, spaced: true, rows: func(visit func([]string, int) error) error {
			return wordRows(t)(func(row []string, line int) error {
				if slices.Equal(row, header) {
					return nil
				}
				return visit(row, line)
			})
		}})
	}
}

// isPlainRoute recognises PREFIX [NEXTHOP]. "PREFIX ,x" could be CSV too, and the line below decides.
func isPlainRoute(r firstRoute) bool {
	mayBeCSV := len(r.words) == 2 && strings.IndexByte(csvSeparators, r.words[1][0]) >= 0 && len(r.below) > 0 && !isDestination(r.below[0])
	return len(r.words) <= 2 && isDestination(r.words[0]) && !mayBeCSV
}

// readPlain reads PREFIX NEXTHOP lines.
func readPlain(t *format.Text, set *routeSet) error {
	return readUntitled(t, set, func(visit func([]string, int) error) error {
		return wordRows(t)(func(words []string, line int) error {
			if isPlainHeader(words) {
				return nil
			}
			return visit(words, line)
		})
	})
}

func wordRows(t *format.Text) eachRow {
	return func(visit func([]string, int) error) error {
		var words []string
		return t.Scan(func(l format.Line) error {
			words = format.AppendWords(words[:0], l.Content)
			return visit(words, l.Number)
		})
	}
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
