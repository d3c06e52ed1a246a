package fico

import (
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

// encoder is the contents of a pre-encoder: a dictionary for each of the layout's parts.
type encoder struct {
	layout       *Layout
	dictionaries []dictionary
	// users counts the narrow bank's rules that lean on each held condition.
	users map[heldCondition]int
}

type heldCondition struct {
	subset int
	condition
}

func newEncoder(l *Layout, rules []*rule) *encoder {
	e := &encoder{layout: l, users: map[heldCondition]int{}}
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
	conditions, ok := e.conditionsOf(r)
	if !ok {
		return nil
	}
	patterns := []tcam.Pattern{tcam.NewPattern(e.layout.narrowBits())}
	if place := e.layout.TablePlace; place.Width > 0 {
		patterns = cross(patterns, place, []condition{{value: table.Number(uint64(r.flow.Table)), mask: table.Ones(place.Width)}})
	}
	for _, c := range conditions {
		part, codes := e.holder(c.subset, c.condition)
		if part < 0 {
			return nil
		}
		patterns = cross(patterns, e.layout.Parts[part].Place, codes)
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

// conditionsOf lists what a rule asks of each subset, or returns false if that cannot be encoded.
func (e *encoder) conditionsOf(r *rule) (all []heldCondition, ok bool) {
	for s, subset := range e.layout.Subsets {
		c, ok := e.layout.conditionOn(r, subset.Columns)
		if !ok {
			return nil, false
		}
		if c != (condition{}) {
			all = append(all, heldCondition{s, c})
		}
	}
	return all, true
}

// roomFor returns the first of a subset's dictionaries that could take a condition, or nil.
func (e *encoder) roomFor(c heldCondition) dictionary {
	for i, part := range e.layout.Parts {
		if part.Subset == c.subset && e.dictionaries[i].hasRoom(c.condition) {
			return e.dictionaries[i]
		}
	}
	return nil
}

// entriesFor is the narrow entries that a rule would take once acquired, or 0 if it cannot be.
func (e *encoder) entriesFor(r *rule) int {
	conditions, ok := e.conditionsOf(r)
	if !ok {
		return 0
	}
	entries := 1
	for _, c := range conditions {
		if part, codes := e.holder(c.subset, c.condition); part >= 0 {
			entries *= len(codes)
		} else if e.roomFor(c) == nil {
			return 0
		}
	}
	return entries
}

// acquire makes the dictionaries hold a rule's conditions, until it is released.
func (e *encoder) acquire(r *rule, emit func(memory.Write)) {
	conditions, _ := e.conditionsOf(r)
	for _, c := range conditions {
		if part, _ := e.holder(c.subset, c.condition); part < 0 {
			e.roomFor(c).add(c.condition, emit)
		}
		e.users[c]++
	}
}

// release frees the codes that only this rule used.
func (e *encoder) release(r *rule, emit func(memory.Write)) {
	conditions, _ := e.conditionsOf(r)
	for _, c := range conditions {
		if e.users[c]--; e.users[c] == 0 {
			delete(e.users, c)
			part, _ := e.holder(c.subset, c.condition)
			e.dictionaries[part].remove(c.condition, emit)
		}
	}
}
