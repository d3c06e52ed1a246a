package topology

import (
	"regexp"
	"slices"
	"strings"
)

const maxHeadingRows = 20

// numberedPair is two titles such as "Node A" and "Node B", or "A-end" and "Z-end", with a line feed between them.
var numberedPair = regexp.MustCompile(`(?i)^(node|switch|router|device|host|site|vertex|end|endpoint)[ _-]?[1a]\n\pL+[ _-]?[2bz]$|^(a)[ _-](end|side)\n[bz][ _-](end|side)$`)

// head is the first rows of an edge list. Any two words are an edge, so a title can be told only by its words
// being on no other row.
type head struct {
	rows  []Row
	cells [][]string
	// uses counts the rows of the whole file that have each of those cells.
	uses map[string]int
}

func headOf(text string) head {
	h := head{uses: map[string]int{}}
	for row := range edgeRows(text) {
		cells := row.Cells()
		inHead := len(h.rows) < maxHeadingRows
		if inHead {
			h.rows, h.cells = append(h.rows, row), append(h.cells, cells)
		}
		for i, cell := range cells {
			if (inHead || h.uses[cell] > 0) && (i == 0 || cell != cells[i-1]) {
				h.uses[cell]++
			}
		}
	}
	return h
}

// standsAlone reports whether no other row has a cell of this one. Numbers after the second may be weights.
func (h head) standsAlone(row int) bool {
	for i, cell := range h.cells[row] {
		if cell != "" && h.uses[cell] > 1 && (i < 2 || !isEdgeAttribute(cell)) {
			return false
		}
	}
	return true
}

// titles reports whether the row names the columns.
func (h head) titles(row int) (columns, bool) {
	cells := h.cells[row]
	if source, target, found := findEnds(cells, sourceTitle, targetTitle); found {
		return columns{source, target, true}, true
	}
	if !h.standsAlone(row) || len(cells) < 2 || row+1 == len(h.rows) {
		return columns{}, false
	}
	if source, target, found := TitledEnds(cells); found {
		return columns{source, target, true}, true
	}
	pair := numberedPair.FindStringSubmatch(cells[0] + "\n" + cells[1])
	// Above node3 and node4, node1 and node2 are a link.
	return columns{0, 1, true}, pair != nil && !slices.ContainsFunc(slices.Concat(h.cells[row+1:]...), func(cell string) bool {
		return pair[1] != "" && strings.HasPrefix(strings.ToLower(cell), strings.ToLower(pair[1]))
	})
}

// readHeading finds the columns, the line from which edges are to be read, and the separator if the titles show it.
func (b *builder) readHeading(text string) (layout columns, start int, separator rune) {
	h, untitled := headOf(text), columns{0, 1, false}
	firstEdge := slices.IndexFunc(h.cells, func(cells []string) bool { return untitled.fit(cells) && cells[0] != "" && cells[1] != "" })
	for i, row := range h.rows {
		if layout, found := h.titles(i); found {
			b.skipTitles(h.rows[:i])
			return layout, row.Line + 1, row.separator()
		}
		if !h.standsAlone(i) {
			firstEdge = min(firstEdge, i)
			break
		}
	}
	if firstEdge < 0 {
		return untitled, 0, 0
	}
	if first := h.rows[firstEdge]; h.standsAlone(firstEdge) && len(h.rows) > firstEdge+1 {
		if first.separator() == 0 && strings.ContainsRune(",;|", h.rows[firstEdge+1].separator()) {
			firstEdge++ // two words above rows of cells
		} else {
			b.warn(first.Line, "%.60q is read as a link, which touches no other; if it is a title, put # before it", first.Text)
		}
	}
	b.skipTitles(h.rows[:firstEdge])
	return untitled, h.rows[firstEdge].Line, 0
}

func (b *builder) skipTitles(rows []Row) {
	for _, row := range rows {
		b.warn(row.Line, "skipped %.60q, which is not an edge", row.Text)
	}
}
