package routes

import (
	"slices"
	"strings"

	"fsngen/internal/format"
)

var csvFormat = fileFormat{
	name: "csv",
	byHeading: func(h *heading) reader {
		layout, ok := csvHeader(h)
		return readerIf(ok, layout.readTitled)
	},
	byRoute: func(r firstRoute) reader {
		layout, ok := csvWithoutHeader(r.line)
		return readerIf(ok && !isPlainRoute(r), layout.readUntitled) // a plain next hop may hold commas and quotes
	},
}

const csvSeparators = ",;\t|"

// csvLayout is how one CSV file is laid out.
type csvLayout struct {
	separator byte
	// emptyFirst is set where a row may open with its separator, which for a semicolon looks like a comment.
	emptyFirst bool
}

// csvHeader recognises a row that names a prefix column, or any titles above a row of as many cells that has a destination.
func csvHeader(h *heading) (csvLayout, bool) {
	l := h.line
	for _, separator := range []byte(csvSeparators) {
		// A header looks like a comment when its first column is numbered "#", or is empty before a semicolon.
		if l.IsComment() && !strings.HasPrefix(strings.TrimPrefix(l.Content, "#"), string(separator)) {
			continue
		}
		cells, _, err := format.AppendCells(nil, l.Content, separator)
		if err != nil || len(cells) == 1 && l.Content[0] != '"' || slices.ContainsFunc(cells, isData) {
			continue
		}
		layout := csvLayout{separator, roleOf(cells[0]) != prefixColumn}
		if hasTitle(cells, prefixColumn) && (!l.IsComment() || hasTitle(cells, nextHopColumn, interfaceColumn) && separator != '\t' && !strings.HasPrefix(l.Content, "; ")) {
			return layout, true
		}
		if !l.IsComment() && len(cells) > 1 && !slices.Contains(cells[1:], "") && !mayBeMistypedRoute(l) && rowFollows(h.text, len(cells), separator) {
			return layout, true
		}
	}
	return csvLayout{}, false
}

func rowFollows(t *format.Text, width int, separator byte) bool {
	second, found := secondLine(t)
	if !found {
		return false
	}
	row, _, err := format.AppendCells(nil, t.Body[second.Start:], separator)
	return err == nil && len(row) == width && slices.ContainsFunc(row, isDestination)
}

// isData recognises a cell that no header has: a destination, or a field of a flow rule.
func isData(cell string) bool {
	words := format.AppendWords(nil, cell)
	return len(words) > 0 && (isDestination(words[0]) || strings.Contains(words[0], "="))
}

// csvWithoutHeader recognises a row whose first cell is a destination.
func csvWithoutHeader(l format.Line) (csvLayout, bool) {
	for _, separator := range []byte(csvSeparators) {
		cells, _, err := format.AppendCells(nil, l.Content, separator)
		if err == nil && isDestination(cells[0]) {
			return csvLayout{separator: separator}, true
		}
	}
	return csvLayout{}, false
}

// rows visits the rows of t, without the empty cells that end them.
func (c csvLayout) rows(t *format.Text) eachRow {
	t.Tidy = nil // the cells keep their quotes
	return func(visit func([]string, int) error) error {
		var cells []string
		taken := 0
		return t.ScanWithComments(func(l format.Line) (err error) {
			if l.Start < taken || c.isComment(l) {
				return nil
			}
			var length int
			if cells, length, err = format.AppendCells(cells[:0], t.Body[l.Start:], c.separator); err != nil {
				return err
			}
			taken = l.Start + length
			if row := format.WithoutTrailingEmpty(cells); len(row) > 0 && !strings.HasPrefix(row[0], "#") {
				return visit(row, l.Number)
			}
			return nil
		})
	}
}

func (c csvLayout) isComment(l format.Line) bool {
	if l.Content[0] == ';' && c.separator == ';' && c.emptyFirst {
		// Not a comment but an empty first cell, if the line is otherwise shaped like a row.
		return !strings.ContainsAny(l.Content, "0123456789:") && !strings.Contains(strings.ToLower(l.Content), "default") ||
			strings.HasPrefix(l.Content, "; ") && strings.Count(l.Content, ";") == 1
	}
	return l.IsComment()
}

func (c csvLayout) readUntitled(t *format.Text, set *routeSet) error {
	return readUntitled(t, set, func(visit func([]string, int) error) error {
		return c.rows(t)(func(row []string, line int) error { return visit(withoutComment(row, 0), line) })
	})
}

// readTitled reads the header again from the file, where it still has any empty cells before a leading tab.
func (c csvLayout) readTitled(t *format.Text, set *routeSet) error {
	line := t.LineAt(0)
	cells, length, err := format.AppendCells(nil, t.Body, c.separator)
	if err != nil {
		return t.Locate(line, err)
	}
	titles := format.WithoutTrailingEmpty(cells)
	body := c.rows(t.From(format.Line{Start: length, Number: t.LineAt(length)}))
	return readTitled(t, set, sheet{titles: titles, line: line, rows: func(visit func([]string, int) error) error {
		return body(func(row []string, line int) error {
			if slices.Equal(row, titles) {
				return nil
			}
			return visit(row, line)
		})
	}})
}

// withoutComment cuts row at a comment that starts in the cell at from, or a later one.
func withoutComment(row []string, from int) []string {
	for i := from; i < len(row); i++ {
		if value, _, found := strings.Cut(row[i], " #"); found {
			row[i] = strings.TrimSpace(value)
			return row[:i+1]
		}
		if i > max(from, 1) && strings.HasPrefix(row[i], "#") { // in the second cell it may be meant as a next hop
			return format.WithoutTrailingEmpty(row[:i])
		}
	}
	return row
}
