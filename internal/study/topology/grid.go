package topology

import (
	"strconv"
	"strings"
)

// grid numbers its nodes from 0, row by row.
func grid(name, size string) (*Graph, error) {
	b := newBuilder(name)
	b.graph.Format = "grid"
	down, across, _ := strings.Cut(strings.ToLower(size), "x")
	rows, rowsErr := strconv.Atoi(down)
	columns, columnsErr := strconv.Atoi(across)
	if rowsErr != nil || columnsErr != nil || rows < 1 || columns < 1 || rows > MaxNodes/columns {
		return nil, b.fault(0, "is not a grid of 1 to %d nodes; write rows and columns, as in grid:4x4", MaxNodes)
	}
	for node := range rows * columns {
		id := strconv.Itoa(node)
		if err := b.addNode(Node{ID: id}, 0); err != nil {
			return nil, err
		}
		if node%columns+1 < columns {
			b.edges = append(b.edges, edge{from: id, to: strconv.Itoa(node + 1)})
		}
		if node/columns+1 < rows {
			b.edges = append(b.edges, edge{from: id, to: strconv.Itoa(node + columns)})
		}
	}
	return b.finish()
}
