package fico

import (
	"slices"
	"strings"
)

// Summary is one line of a plan, for people.
type Summary struct {
	Fields, Method                 string
	BitsBefore, BitsAfter, RAMBits int
}

// Summarise says what was done to a subset.
func (l *Layout) Summarise(subset int) Summary {
	s := Summary{Fields: l.SubsetName(l.Subsets[subset])}
	var steps []string
	for _, index := range l.Subsets[subset].Columns {
		column := l.Columns[index]
		for i, field := range column {
			s.BitsBefore += field.Bits()
			step := "merge"
			if Relate(column[0], field) == Evolved {
				step = "RFC 6052"
			}
			if i > 0 && !slices.Contains(steps, step) {
				steps = append(steps, step)
			}
		}
	}
	for _, part := range l.Parts {
		if part.Subset == subset {
			steps = append(steps, string(part.Method))
			s.BitsAfter += part.CodeBits
			s.RAMBits += part.RAMBits()
		}
	}
	if s.BitsAfter == 0 {
		steps = append(steps, "full-width bank")
	}
	s.Method = strings.Join(steps, ", ")
	return s
}
