package topology

import (
	"cmp"
	"iter"
	"regexp"
	"slices"
	"strings"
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

// readRows reads the formats that are rows of cells.
func (b *builder) readRows(text string) error {
	if err := b.limitRows(text); err != nil {
		return err
	}
	if isMatrix, err := b.readMatrix(text); isMatrix {
		b.graph.Format = "matrix"
		return err
	}
	b.graph.Format = "edges"
	text, err := b.readCounts(text)
	if err != nil {
		return err
	}
	return b.readEdgeList(text)
}

// readEdgeList reads two ids a line. Lists often give each link in both directions, so edges are one-way.
func (b *builder) readEdgeList(text string) error {
	layout, start, separator := columns{0, 1, false}, 0, ' '
	if !hasCommasInIDs(text) {
		layout, start, separator = b.readHeading(text)
	}
	for row := range edgeRows(text) {
		if row.Line < start {
			continue
		}
		if separator == 0 {
			separator = row.separator()
		}
		cells := splitCells(row.Text, separator)
		if separator == ' ' {
			cells = strings.Fields(row.Text)
		}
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
				"or title the columns source and target", row.Text)
		}
		if err := b.addListedEdge(edge{cells[layout.source], cells[layout.target], row.Line, true}); err != nil {
			return err
		}
	}
	if layout.titled {
		return nil
	}
	return b.refuseMixedSeparators()
}

// hasCommasInIDs recognises Rocketfuel's lists, whose rows are like "Oslo,+Norway12 Bergen,+Norway7 3".
func hasCommasInIDs(text string) (found bool) {
	for row := range edgeRows(text) {
		if !found && !strings.Contains(row.Text, ",") {
			continue
		}
		words := strings.Fields(row.Text)
		if len(words) < 2 || slices.ContainsFunc(words[2:], isNotNumber) || strings.ContainsAny(row.Text, `";|`) ||
			slices.ContainsFunc(words[:2], func(id string) bool { return strings.Trim(id, ",") != id }) {
			return false
		}
		both := strings.Contains(words[0], ",") && strings.Contains(words[1], ",")
		found = found || strings.Contains(row.Text, ",+") || both && len(words) > 2
	}
	return found
}

var numbersAfterID = regexp.MustCompile(`^(.+?)([\s,;|]+[-+]?[\d.]+)+$`)

// refuseMixedSeparators finds a cell that holds what should be several: an id and its numbers, or both ids.
func (b *builder) refuseMixedSeparators() error {
	sources := map[string]bool{}
	for _, e := range b.edges {
		sources[e.from] = true
	}
	for _, e := range b.edges {
		if sources[e.to] || !strings.ContainsAny(e.from+e.to, " "+separators) {
			continue
		}
		m := numbersAfterID.FindStringSubmatch(e.to)
		if m != nil && sources[m[1]] || !isNotNumber(e.to) && strings.ContainsAny(e.from, " "+separators) {
			return b.fault(e.line, "the line has mixed separators, and would link %.60q to %.60q; use one separator throughout, "+
				"or if those are the ids, title the columns source and target", e.from, e.to)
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
	return cmp.Or(b.mention(e.from, e.line), b.mention(e.to, e.line))
}
