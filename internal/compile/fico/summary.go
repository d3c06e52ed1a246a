package fico

import (
	"slices"
	"strings"

	"fsngen/table"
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

// DescribeSlices says what the rules of a hashed bank may match on.
func (g Geometry) DescribeSlices(h Hashed) string {
	var names []string
	for _, s := range h.Slices {
		name := g.SliceName(s)
		if s.Column != TableColumn {
			name = g.Columns[s.Column].String()
		}
		if s.Form != Shared && s.Form != Whole {
			name += " (" + string(s.Form) + ")"
		}
		names = append(names, name)
	}
	return map[bool]string{true: "exact on ", false: "any of "}[h.IsExact()] + strings.Join(names, ", ")
}

// ExactMasks lists, for each exact bank, the fields and masks of a rule that suits it.
func (g Geometry) ExactMasks() (all [][]table.Match) {
	for _, h := range g.Hashed {
		var masks []table.Match
		for _, s := range h.Slices {
			if s.Form != Shared || s.Column == TableColumn {
				continue
			}
			// The narrowest field that has all of those bits
			column := g.Columns[s.Column]
			field := column[0]
			for _, other := range column {
				if other.Bits() < field.Bits() && s.Mask.AndNot(column.Embed(other, g.Mapping).Place).IsZero() {
					field = other
				}
			}
			masks = append(masks, table.Match{Field: field, Mask: extract(s.Mask, column.Embed(field, g.Mapping).Place)})
		}
		if masks != nil {
			all = append(all, masks)
		}
	}
	return all
}
