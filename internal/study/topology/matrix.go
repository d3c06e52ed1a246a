package topology

import (
	"slices"
	"strconv"
	"strings"
)

// matrix is a square of numbers, with a node for each row.
type matrix struct {
	ids   []string
	rows  [][]float64
	lines []int
}

// matrixOf reads the text as a square, perhaps below its size or with the nodes' names along its top and its side.
func matrixOf(text string) (m matrix, isSquare bool) {
	var names []string
	size := 0
	for row := range edgeRows(text) {
		cells := Row{Text: strings.Trim(row.Text, "[],; ")}.Cells()
		if size == 0 && len(cells) == 1 && names == nil {
			continue
		}
		if size == 0 && names == nil && (strings.IndexByte(separators, row.Text[0]) >= 0 || slices.ContainsFunc(cells[min(1, len(cells)):], isNotNumber)) {
			names = cells
			continue
		}
		id := strconv.Itoa(len(m.rows))
		if names != nil && len(cells) > 0 && (isNotNumber(cells[0]) || len(cells) > len(names)) {
			id, cells = cells[0], cells[1:]
		} else if len(m.rows) < len(names) {
			id = names[len(m.rows)]
		}
		if size == 0 {
			size = len(cells)
		}
		if len(cells) != size || len(m.rows) == size || names != nil && (size > len(names) || names[len(names)-size+len(m.rows)] != id) {
			return m, false
		}
		values := make([]float64, size)
		for i, cell := range cells {
			var err error
			if values[i], err = strconv.ParseFloat(cell, 64); err != nil {
				return m, false
			}
		}
		m.ids, m.rows, m.lines = append(m.ids, id), append(m.rows, values), append(m.lines, row.Line)
	}
	return m, size > 2 && len(m.rows) == size
}

// readMatrix reads an adjacency matrix of zeros and ones, if the text is one.
func (b *builder) readMatrix(text string) (isMatrix bool, err error) {
	m, isSquare := matrixOf(text)
	if !isSquare {
		return false, nil
	}
	zeroDiagonal, symmetric, binary := true, true, true
	for i, row := range m.rows {
		zeroDiagonal = zeroDiagonal && row[i] == 0
		for j, value := range row {
			symmetric, binary = symmetric && value == m.rows[j][i], binary && (value == 0 || value == 1)
		}
	}
	switch {
	case !binary && !zeroDiagonal && (!symmetric || len(m.rows) == 3):
		return false, nil // edges with numbers after them
	case !binary:
		return true, b.fault(m.lines[0], "this is an adjacency matrix of weights or distances, where nothing says which value means no link; "+
			"write 0 and 1, or if the rows are links, put the titles source and target above them")
	}
	for i, id := range m.ids {
		if err := b.addNode(Node{ID: id}, m.lines[i]); err != nil {
			return true, err
		}
		for j, value := range m.rows[i] {
			if value == 1 && err == nil {
				err = b.addEdge(edge{id, m.ids[j], m.lines[i], true})
			}
		}
	}
	b.warn(m.lines[0], "read as an adjacency matrix of %d nodes", len(m.ids))
	return true, err
}
