package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// figure is a number in a table of the figures page, and how another page shows it.
type figure struct {
	section, column string
	// rows are how the rows that it is chosen from begin.
	rows   []string
	choose func([]float64) float64
	show   func(float64) string
}

// cell is the figure in the first row that begins so.
func cell(section, row, column string) figure {
	return figure{section: section, column: column, rows: []string{row}, choose: func(values []float64) float64 { return values[0] }}
}

func least(section string, rows []string, column string) figure {
	return figure{section: section, column: column, rows: rows, choose: slices.Min[[]float64]}
}

func most(section string, rows []string, column string) figure {
	return figure{section: section, column: column, rows: rows, choose: slices.Max[[]float64]}
}

// to shows the figure to that many decimals.
func (f figure) to(decimals int) figure {
	scale := math.Pow10(decimals)
	f.show = func(value float64) string {
		return strconv.FormatFloat(math.Round(value*scale)/scale, 'f', decimals, 64)
	}
	return f
}

// roundedDown suits a rate, which must not claim more than was reached.
func (f figure) roundedDown() figure {
	f.show = func(value float64) string { return fmt.Sprint(int(value)) }
	return f
}

func (f figure) percent() figure {
	f.show = func(value float64) string { return fmt.Sprint(math.Round(100 * value)) }
	return f
}

func (f figure) read(bodies map[string]string) (string, error) {
	missing := fmt.Errorf("%s has no %q for %q; run make bench BENCH=%s", pagePath, f.column, f.rows, f.section)
	at := slices.IndexFunc(sections, func(s section) bool { return s.name == f.section })
	if at < 0 {
		return "", missing
	}
	var values []float64
	column := -1
	for line := range strings.Lines(bodies[sections[at].title]) {
		line, isRow := strings.CutPrefix(line, "| ")
		cells := strings.Split(strings.TrimSuffix(strings.TrimSpace(line), " |"), " | ")
		switch {
		case !isRow:
		case column < 0:
			column = slices.Index(cells, f.column)
		case column < len(cells) && slices.ContainsFunc(f.rows, func(row string) bool { return strings.HasPrefix(line, row) }):
			value, err := strconv.ParseFloat(strings.TrimRight(cells[column], "%×"), 64)
			if err != nil {
				return "", missing
			}
			values = append(values, value)
		}
	}
	if len(values) == 0 {
		return "", missing
	}
	return f.show(f.choose(values)), nil
}
