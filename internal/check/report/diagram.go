package report

import (
	"fmt"
	"slices"
	"unicode/utf8"
)

// The measures of a block diagram, in pixels.
const (
	lineHeight, padding, inset = 15, 7, 4
	boxGap, columnGap, rowGap  = 12, 26, 40
	// meshGap leaves room for links that cross.
	meshGap, margin = 80, 14
	// widestRow is where a chain goes on in a new row.
	widestRow = 1120
)

// textWidth bounds a text in the figures' 12-pixel monospaced type.
func textWidth(text string) int { return (utf8.RuneCountInString(text)*73 + 9) / 10 }

// box is a part of a pipeline. Its first line is its title, and its cards are the memories in it.
type box struct {
	class string
	lines []string
	cards [][]string
	// feeds lists the boxes of the next column that it leads to. Nil means all of them.
	feeds []int
}

// column is boxes that work side by side.
type column []box

// diagram is a chain of columns, laid out.
type diagram struct {
	Title, Caption string
	Width, Height  int
	Shapes         []shape
	Wires, Heads   string
}

func linesSize(lines []string) (width, height int) {
	for _, line := range lines {
		width = max(width, textWidth(line))
	}
	return width + 2*padding, len(lines)*lineHeight + padding + 2
}

func (b box) size() (width, height int) {
	width, height = linesSize(b.lines)
	for _, card := range b.cards {
		cardWidth, cardHeight := linesSize(card)
		width, height = max(width, cardWidth+2*inset), height+cardHeight+inset
	}
	// An even height puts the middles of a row on one line.
	return width, height + height%2
}

func (c column) size() (width, height int) {
	for _, b := range c {
		boxWidth, boxHeight := b.size()
		width, height = max(width, boxWidth), height+boxHeight+boxGap
	}
	return width, height - boxGap
}

func gapBetween(a, b column) int {
	if len(a) > 1 && len(b) > 1 && len(a[0].feeds) != 1 {
		return meshGap
	}
	return columnGap
}

// rowsOf breaks a long chain into rows of like width, but only where a single wire crosses.
func rowsOf(columns []column) (rows [][]column) {
	widths, total := make([]int, len(columns)), 0
	for i, c := range columns {
		widths[i], _ = c.size()
		total += widths[i] + columnGap
	}
	if slices.ContainsFunc(columns, func(c column) bool { return c[0].class == "node" }) {
		return [][]column{columns}
	}
	even, start, x := total/(total/widestRow+1), 0, 0
	for i := range columns {
		if i > start && (x >= even || x+widths[i] > widestRow) && len(columns[i]) == 1 && len(columns[i-1]) == 1 {
			rows, start, x = append(rows, columns[start:i]), i, 0
		}
		x += widths[i] + columnGap
	}
	return append(rows, columns[start:])
}

func newDiagram(title, caption string, columns []column) diagram {
	d := diagram{Title: title, Caption: caption}
	var before []shape
	top := 2
	for n, row := range rowsOf(columns) {
		rowHeight, x := 0, 2
		for _, c := range row {
			_, height := c.size()
			rowHeight = max(rowHeight, height)
		}
		if n > 0 {
			x += 2 * margin
		}
		for i, c := range row {
			if i > 0 {
				x += gapBetween(row[i-1], c)
			}
			width, height := c.size()
			placed := d.addColumn(c, x, top+(rowHeight-height)/2, width)
			if i > 0 {
				d.connect(row[i-1], before, placed)
			} else if n > 0 {
				from, to := before[0], placed[0]
				d.Wires += fmt.Sprintf("M%d %dh%dV%dH%dV%dH%d", from.X+from.Width, from.middle(), margin, top-rowGap/2, margin/2, to.middle(), to.X)
				d.addHead(to)
			}
			before, x = placed, x+width
		}
		d.Width, d.Height, top = max(d.Width, x+margin+2), top+rowHeight+2, top+rowHeight+rowGap
	}
	return d
}

func (s shape) middle() int { return s.Y + s.Height/2 }

func (d *diagram) addColumn(c column, x, y, width int) (placed []shape) {
	for _, b := range c {
		_, height := b.size()
		outer := textShape(b.lines, shape{X: x, Y: y, Width: width, Height: height, Class: b.class})
		d.Shapes, placed = append(d.Shapes, outer), append(placed, outer)
		_, at := linesSize(b.lines)
		for _, card := range b.cards {
			_, cardHeight := linesSize(card)
			d.Shapes = append(d.Shapes, textShape(card, shape{X: x + inset, Y: y + at, Width: width - 2*inset, Height: cardHeight, Class: "card"}))
			at += cardHeight + inset
		}
		y += height + boxGap
	}
	return placed
}

func textShape(lines []string, s shape) shape {
	for i, line := range lines {
		s.Labels = append(s.Labels, label{s.X + padding, s.Y + (i+1)*lineHeight + 1, line, "detail"})
	}
	s.Labels[0].Class = "title"
	return s
}

func (d *diagram) connect(boxes column, from, to []shape) {
	for n, target := range to {
		for i, source := range from {
			if boxes[i].feeds == nil || slices.Contains(boxes[i].feeds, n) {
				x, end := source.X+source.Width, target.X-5
				d.Wires += fmt.Sprintf("M%[1]d %[2]dC%[3]d %[2]d %[3]d %[4]d %[5]d %[4]d", x, source.middle(), (x+end)/2, target.middle(), end)
			}
		}
		d.addHead(target)
	}
}

func (d *diagram) addHead(at shape) { d.Heads += fmt.Sprintf("M%d %dl-7 -4v8z", at.X, at.middle()) }
