package fico

import (
	"cmp"
	"fmt"
	"slices"

	"fsngen/table"
)

// rule is a flow with its place in the hardware.
type rule struct {
	flow table.Flow
	// conditions has one for each column.
	conditions   []condition
	wideEntries  int
	number, rank int
	// It has either entries in a TCAM bank or a seat in a hashed one.
	bank    *bank
	entries []int
	seat    *seat
}

// compareRules puts the rule that wins first.
func compareRules(a, b *rule) int {
	return cmp.Or(cmp.Compare(b.flow.Priority, a.flow.Priority), cmp.Compare(a.flow.Line, b.flow.Line))
}

// FieldError says that a flow matches in a way that a classifier has no wires for.
type FieldError struct {
	Flow  table.Flow
	Cause string
}

func (e *FieldError) Error() string {
	return fmt.Sprintf("line %d: %s; generate again with this table", e.Flow.Line, e.Cause)
}

func (g Geometry) newRule(flow table.Flow) (*rule, error) {
	r := &rule{flow: flow, conditions: make([]condition, len(g.Columns)), wideEntries: 1}
	for _, m := range flow.Matches {
		i := slices.IndexFunc(g.Columns, func(c Column) bool { return slices.Contains(c, m.Field) })
		if i < 0 {
			return nil, &FieldError{flow, fmt.Sprintf("table %d of this design cannot match on %s", flow.Table, m.Field)}
		}
		column := g.Columns[i]
		if len(column) > 1 && !meetsPrerequisites(flow, m.Field) {
			return nil, &FieldError{flow, fmt.Sprintf("%s shares its bits in this design, so a flow must match its prerequisites too", m.Field)}
		}
		r.conditions[i] = column.Embed(m.Field, g.Mapping).condition(m, column.Bits())
		if m.IsRange() {
			r.wideEntries *= len(r.conditions[i].masks(column.Bits()))
		}
	}
	return r, nil
}

func meetsPrerequisites(flow table.Flow, field table.Field) bool {
	for _, need := range field.Prerequisites() {
		if !slices.ContainsFunc(flow.Matches, func(m table.Match) bool {
			return m.Field == need.Field && m.Mask == table.Ones(m.Field.Bits()) && slices.Contains(need.Values, m.Value.Lo)
		}) {
			return false
		}
	}
	return true
}

// newRules numbers flows in the order given.
func (g Geometry) newRules(flows []table.Flow) (rules []*rule, err error) {
	rules = make([]*rule, len(flows))
	for i, flow := range flows {
		if rules[i], err = g.newRule(flow); err != nil {
			return nil, err
		}
		rules[i].number = i
	}
	return rules, nil
}

// conditionOn joins what a rule asks of a subset's columns, the first at the top. Two columns
// cannot be joined if either has a range.
func (g Geometry) conditionOn(r *rule, columns []int) (joined condition, ok bool) {
	if len(columns) == 1 {
		return r.conditions[columns[0]], true
	}
	for _, column := range columns {
		c, bits := r.conditions[column], g.Columns[column].Bits()
		if c.isRange() {
			return condition{}, false
		}
		joined = condition{value: joined.value.Shl(bits).Or(c.value), mask: joined.mask.Shl(bits).Or(c.mask)}
	}
	return joined, true
}

// use is how much a table leans on one condition.
type use struct {
	rules int
	// wideEntries is what those rules would take in the full-width bank, where ranges multiply.
	wideEntries int
}

// census returns the distinct conditions that rules put on a subset, the most used first.
func (g Geometry) census(rules []*rule, columns []int) ([]condition, map[condition]use) {
	uses := map[condition]use{}
	for _, r := range rules {
		if c, ok := g.conditionOn(r, columns); ok && c != (condition{}) {
			uses[c] = use{uses[c].rules + 1, uses[c].wideEntries + r.wideEntries}
		}
	}
	type counted struct {
		condition
		use
	}
	ranked := make([]counted, 0, len(uses))
	for c, u := range uses {
		ranked = append(ranked, counted{c, u})
	}
	slices.SortFunc(ranked, func(a, b counted) int {
		return cmp.Or(b.wideEntries-a.wideEntries, compareConditions(a.condition, b.condition))
	})
	conditions := make([]condition, len(ranked))
	for i, c := range ranked {
		conditions[i] = c.condition
	}
	return conditions, uses
}
