package topology

import (
	"slices"
	"strconv"
	"strings"
)

func isNotNumber(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err != nil || !isEdgeAttribute(cell)
}

func wholeNumbers(cells []string) (numbers []int) {
	for _, cell := range cells {
		n, err := strconv.ParseUint(cell, 10, 31)
		if err != nil {
			return nil
		}
		numbers = append(numbers, int(n))
	}
	return numbers
}

// census is what the rows of a list have, taken as edges.
type census struct {
	rows, width int // width is the first row's
	ids         map[string]bool
	// nodes are the first cells of the rows that open the list, while those differ and are followed by coordinates.
	nodes     []string
	edgesLine int  // the line after them
	declared  bool // the rows from there on name only those nodes
	strangers int  // the rows before it whose second cell is none of those nodes
}

func censusFrom(text string, line int) census {
	c, isNode := census{ids: map[string]bool{}, declared: true}, map[string]bool{}
	var seconds []string
	for row := range edgeRows(text) {
		if row.Line < line {
			continue
		}
		cells := row.Cells()
		if c.rows++; c.rows == 1 {
			c.width = len(cells)
		}
		if c.edgesLine == 0 && len(cells) > 2 && !isNode[cells[0]] && !slices.ContainsFunc(cells[1:3], isNotNumber) {
			isNode[cells[0]], c.nodes, seconds = true, append(c.nodes, cells[0]), append(seconds, cells[1])
		} else if c.edgesLine == 0 {
			c.edgesLine = row.Line
		}
		for _, id := range cells[:min(len(cells), 2)] {
			c.ids[id], c.declared = true, c.declared && (c.edgesLine == 0 || isNode[id])
		}
	}
	c.strangers = len(slices.DeleteFunc(seconds, func(id string) bool { return isNode[id] }))
	return c
}

func (c census) hasNodeSection() bool { return c.edgesLine > 0 && c.declared && len(c.nodes) > 1 }

// readCounts deals with what may stand above the edges and look like them: a line that counts the nodes and the links,
// and the nodes' coordinates. It returns the text with those lines blank.
func (b *builder) readCounts(text string) (string, error) {
	var counts []int
	var first Row
	last, width := 0, 0 // of the counts, which may take two lines
	for row := range edgeRows(text) {
		numbers := wholeNumbers(row.Cells())
		if last == 0 {
			first, width = row, len(numbers)
		} else if len(numbers) != 1 {
			break
		}
		if counts, last = append(counts, numbers...), row.Line; len(counts) != 1 {
			break
		}
	}
	if len(counts) == 3 && counts[0] == counts[1] { // Matrix Market's rows, columns and entries
		counts = counts[1:]
	}
	if len(counts) == 1 || len(counts) == 2 {
		c := censusFrom(text, last+1)
		nodes, links := counts[0], counts[len(counts)-1]
		fits := func(nodes, links int) bool {
			return (c.rows == links || c.rows == 2*links) && len(c.ids) <= nodes && nodes <= 2*len(c.ids)
		}
		switch {
		case c.hasNodeSection() && len(c.nodes) == nodes && (len(counts) == 1 || c.rows == nodes+links):
			b.warn(first.Line, "read a line of counts and %d nodes with their coordinates, as Inet writes them", nodes)
			for _, id := range c.nodes {
				if err := b.mention(id, first.Line); err != nil {
					return "", err
				}
			}
			return blankBefore(text, c.edgesLine), nil
		case width == 1 && c.width > 1, fits(nodes, links), fits(links, nodes):
			if width == c.width && c.ids[strconv.Itoa(nodes)] && c.ids[strconv.Itoa(links)] {
				return "", b.fault(first.Line, "%.60q may be a line of counts or a link; if it counts nodes and links, put # before it, "+
					"and otherwise put the titles source and target above it", first.Text)
			}
			b.warn(first.Line, "skipped %.60q, a line of counts", first.Text)
			text = blankBefore(text, last+1)
		}
	}
	if c := censusFrom(text, 0); c.hasNodeSection() && 2*c.strangers > len(c.nodes) && c.rows > len(c.nodes)+len(c.nodes)/2 {
		return "", b.fault(c.edgesLine, "the lines above this one look like node coordinates, not links; remove them, "+
			"or if they are links, put the titles source and target above them")
	}
	return text, nil
}

func blankBefore(text string, line int) string {
	parts := strings.SplitN(text, "\n", line)
	if len(parts) < line {
		return ""
	}
	return strings.Repeat("\n", line-1) + parts[line-1]
}
