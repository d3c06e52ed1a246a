package fico

import (
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// encoder is the contents of a pre-encoder: a dictionary for each of the layout's parts.
type encoder struct {
	layout       *Layout
	dictionaries []dictionary
}

func newEncoder(l *Layout, rules []*rule) *encoder {
	e := &encoder{layout: l}
	var left []condition
	for i, part := range l.Parts {
		columns := l.Subsets[part.Subset].Columns
		if i == 0 || l.Parts[i-1].Subset != part.Subset {
			left, _ = l.census(rules, columns)
		}
		e.dictionaries = append(e.dictionaries, newDictionary(part, l.SubsetBits(columns)))
		left = offer(e.dictionaries[i], left)
	}
	return e
}

// holder returns the first of a subset's parts that holds a condition, or -1, and its masks.
func (e *encoder) holder(subset int, c condition) (int, []condition) {
	for i, part := range e.layout.Parts {
		if part.Subset == subset {
			if codes := e.dictionaries[i].encode(c); codes != nil {
				return i, codes
			}
		}
	}
	return -1, nil
}

// narrowPatterns returns a rule's entries in the narrow bank, or nil if it does not encode.
func (e *encoder) narrowPatterns(r *rule) []tcam.Pattern {
	l := e.layout
	patterns := []tcam.Pattern{tcam.NewPattern(l.codeBits())}
	for s, subset := range l.Subsets {
		c, ok := l.conditionOn(r, subset.Columns)
		if ok && c == (condition{}) {
			continue
		}
		part, codes := e.holder(s, c)
		if !ok || part < 0 {
			return nil
		}
		patterns = cross(patterns, l.Parts[part].Place, codes)
	}
	return patterns
}

// widePatterns returns a rule's entries in the full-width bank.
func (l *Layout) widePatterns(r *rule) []tcam.Pattern {
	patterns := []tcam.Pattern{tcam.NewPattern(l.WideKey.Width)}
	for column, place := range l.WideKey.Fields {
		patterns = cross(patterns, place, r.conditions[column].masks(place.Width))
	}
	return patterns
}

// cross returns each pattern with each of the masks put in a field.
func cross(patterns []tcam.Pattern, place memory.Field, masks []condition) []tcam.Pattern {
	count := len(patterns)
	for range masks[1:] {
		for _, pattern := range patterns[:count] {
			patterns = append(patterns, pattern.Clone())
		}
	}
	for i, pattern := range patterns {
		pattern.Value.PutValue(place, masks[i/count].value)
		pattern.Mask.PutValue(place, masks[i/count].mask)
	}
	return patterns
}
