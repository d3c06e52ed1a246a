package topology

import (
	"iter"
	"strings"
	"unicode/utf8"
)

const maxLineBytes = 1 << 20

// columns says where a row has its two ids.
type columns struct {
	source, target int
	titled         bool
}

// fit reports whether the cells are an edge. Without titles, a third word shows prose or an adjacency list.
func (c columns) fit(cells []string) bool {
	return len(cells) > max(c.source, c.target) && (c.titled || len(cells) == 2 || isEdgeAttribute(cells[2]))
}

func isEdgeAttribute(cell string) bool {
	if len(cell) > 1 && strings.IndexByte("-+.", cell[0]) >= 0 {
		return '0' <= cell[1] && cell[1] <= '9'
	}
	return cell == "" || cell[0] == '{' || '0' <= cell[0] && cell[0] <= '9'
}

func edgeRows(text string) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for row := range Rows(text) {
			row.Text, _, _ = strings.Cut(row.Text, " {") // NetworkX appends a dictionary
			if row.Text[0] != '%' && !yield(row) {
				return
			}
		}
	}
}

// readEdgeList reads two ids a line. Lists often give each link in both directions, so edges are one-way.
func (b *builder) readEdgeList(text string) error {
	if err := b.limitRows(text); err != nil {
		return err
	}
	layout, start, separator := b.readHeading(text)
	for row := range edgeRows(text) {
		if row.Line < start {
			continue
		}
		if !utf8.ValidString(row.Text) {
			return b.fault(row.Line, "this line is not UTF-8; save the file as UTF-8")
		}
		if separator == 0 {
			separator = row.separator()
		}
		cells := splitCells(row.Text, separator)
		switch source, target, isTitles := findEnds(cells, sourceTitle, targetTitle); {
		case isTitles && !layout.titled && len(b.edges) > 0:
			return b.fault(row.Line, "column titles come after other text; remove what is above them, or start it with #")
		case isTitles:
			layout = columns{source, target, true}
			continue
		case strings.Count(row.Text, `"`)%2 == 1 && (row.Text[0] == '"' || strings.Contains(row.Text, string(separator)+`"`)):
			return b.fault(row.Line, "a quote is not closed on its line; close it, and keep line breaks out of cells")
		case !layout.fit(cells):
			return b.fault(row.Line, "%.60q is not an edge; write two node ids and at most numbers after them, "+
				"title the columns source and target, or start the line with #", row.Text)
		}
		if err := b.addListedEdge(edge{cells[layout.source], cells[layout.target], row.Line, true}); err != nil {
			return err
		}
	}
	return nil
}

// limitRows refuses too long a line or list before any memory is spent on it.
func (b *builder) limitRows(text string) error {
	count := 0
	for row := range edgeRows(text) {
		if len(row.Text) > maxLineBytes {
			return b.fault(row.Line, "the line is longer than %d MiB; put each edge on a line of its own", maxLineBytes>>20)
		}
		if count++; count > MaxEdges+maxHeadingRows {
			return b.fault(row.Line, "more than %d edges; split the network", MaxEdges)
		}
	}
	return nil
}

func (b *builder) addListedEdge(e edge) error {
	if err := b.addEdge(e); err != nil {
		return err
	}
	for _, id := range [2]string{e.from, e.to} {
		if _, known := b.graph.byID[id]; !known {
			if err := b.addNode(Node{ID: id}, e.line); err != nil {
				return err
			}
		}
	}
	return nil
}
