package stimulus

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"fsngen/table"
)

// priorityNoise lets a flow outrank a somewhat narrower one, without broad flows hiding all others.
const priorityNoise = 24

// FlowMaker makes flows on some fields that resemble a model table's, so that they fit the
// dictionaries planned for it, but with other values and priorities.
type FlowMaker struct {
	// Masks, if any, are those of half of the flows, which get new values under them.
	Masks [][]table.Match

	random *rand.Rand
	number int
	fields []table.Field
	models []table.Flow
	// scramble is XORed onto the models' values, which keeps their nesting and overlaps.
	scramble table.Header
	line     int
	// strange is the changes that added strange flows, oldest first.
	strange []table.Flow
}

// NewFlowMaker makes flows for the table of that number. models may be empty.
func NewFlowMaker(random *rand.Rand, number int, fields []table.Field, models []table.Flow) *FlowMaker {
	return &FlowMaker{random: random, number: number, fields: fields, models: models}
}

// Table returns up to count distinct flows with new values. Any leading part of it is as varied.
func (f *FlowMaker) Table(count int) (flows []table.Flow) {
	for _, field := range f.fields {
		if !f.isPrerequisite(field) && field != table.L4Src && field != table.L4Dst {
			f.scramble[field] = RandomValue(f.random, field.Bits())
		}
	}
	seen := map[string]bool{}
	for range count {
		flow := f.Like()
		if len(flows)%40 == 2 {
			flow = f.Strange(flows[f.random.IntN(len(flows))])
		}
		if key := flow.Key(); !seen[key] {
			seen[key], flows = true, append(flows, flow)
		}
	}
	return flows
}

// Like returns a flow like one of the models, or with none, one that matches a few fields at random.
func (f *FlowMaker) Like() table.Flow {
	flow := f.next()
	if len(f.Masks) > 0 && f.random.IntN(2) == 0 {
		return f.under(flow, f.Masks[f.random.IntN(len(f.Masks))])
	}
	if len(f.models) == 0 {
		for range 1 + f.random.IntN(3) {
			flow = f.Strange(flow)
		}
		return flow
	}
	for _, m := range f.models[f.random.IntN(len(f.models))].Matches {
		if f.isPrerequisite(m.Field) || f.random.IntN(12) > 0 {
			m.Value = m.Value.Xor(f.scramble[m.Field].And(m.Mask))
			flow.Matches = append(flow.Matches, m)
		}
	}
	return f.ranked(flow)
}

func (f *FlowMaker) under(flow table.Flow, masks []table.Match) table.Flow {
	// Fields that depend on others come later, and choose their values.
	masks = slices.SortedFunc(slices.Values(masks), func(a, b table.Match) int { return cmp.Compare(b.Field, a.Field) })
	for _, m := range masks {
		if !slices.ContainsFunc(flow.Matches, func(own table.Match) bool { return own.Field == m.Field }) && f.require(&flow, m.Field) {
			m.Value = RandomValue(f.random, m.Field.Bits()).And(m.Mask)
			flow.Matches = append(flow.Matches, m)
		}
	}
	slices.SortFunc(flow.Matches, func(a, b table.Match) int { return cmp.Compare(a.Field, b.Field) })
	return f.ranked(flow)
}

// Strange returns a flow like the given one, but for one field that has a value or a mask that no
// dictionary is likely to hold. Where the given one masks that field, the new value falls under it.
func (f *FlowMaker) Strange(like table.Flow) table.Flow {
	flow, field := f.next(), f.fields[f.random.IntN(len(f.fields))]
	m := table.Match{Field: field, Mask: table.Ones(field.Bits()), Value: RandomValue(f.random, field.Bits())}
	if f.isPrerequisite(field) {
		flow.Matches = like.Matches
		return f.ranked(flow)
	}
	switch f.random.IntN(4) {
	case 0:
		m.Mask = m.Mask.AndNot(table.Ones(f.random.IntN(field.Bits())))
	case 1:
		m.Mask = RandomValue(f.random, field.Bits()).Or(table.Number(1))
	}
	for _, old := range like.Matches {
		if old.Field == field {
			m.Value = old.Value.Or(m.Value.AndNot(old.Mask))
			if old.Mask == table.Ones(field.Bits()) {
				m.Value = RandomValue(f.random, field.Bits())
			}
		} else {
			flow.Matches = append(flow.Matches, old)
		}
	}
	m.Value = m.Value.And(m.Mask)
	if !f.require(&flow, field) {
		flow.Matches = nil
		f.require(&flow, field)
	}
	flow.Matches = append(flow.Matches, m)
	slices.SortFunc(flow.Matches, func(a, b table.Match) int { return cmp.Compare(a.Field, b.Field) })
	return f.ranked(flow)
}

// require adds a field's prerequisites to a flow, unless the flow is for another protocol.
func (f *FlowMaker) require(flow *table.Flow, field table.Field) bool {
	for _, need := range field.Prerequisites() {
		at := slices.IndexFunc(flow.Matches, func(m table.Match) bool { return m.Field == need.Field })
		if at >= 0 && !slices.Contains(need.Values, flow.Matches[at].Value.Lo) {
			return false
		}
		if at < 0 && slices.Contains(f.fields, need.Field) {
			value := table.Number(need.Values[f.random.IntN(len(need.Values))])
			flow.Matches = append(flow.Matches, table.Match{Field: need.Field, Value: value, Mask: table.Ones(need.Field.Bits())})
		}
	}
	return true
}

func (f *FlowMaker) isPrerequisite(field table.Field) bool {
	return slices.ContainsFunc(f.fields, func(other table.Field) bool {
		return slices.ContainsFunc(other.Prerequisites(), func(need table.Prerequisite) bool { return need.Field == field })
	})
}

func (f *FlowMaker) next() table.Flow {
	f.line++
	return table.Flow{Line: f.line, Table: f.number, Actions: "drop"}
}

func (f *FlowMaker) ranked(flow table.Flow) table.Flow {
	flow.Priority = f.random.IntN(priorityNoise)
	for _, m := range flow.Matches {
		flow.Priority += m.Mask.OnesCount()
	}
	flow.Priority /= 4 // so that some are equal
	return flow
}

// Continue makes later flows follow on from the given ones' lines.
func (f *FlowMaker) Continue(flows []table.Flow) {
	for _, flow := range flows {
		f.line = max(f.line, flow.Line)
	}
}

// Change returns a flow to add to a table or to delete from it, so that it stays near a size. An
// added one is one that was there before, a mix of two others, or one with a strange value.
func (f *FlowMaker) Change(live []table.Flow, size int) (flow table.Flow, remove bool) {
	if len(live) > 0 && len(live) > size-f.random.IntN(2+size/8) {
		flow = live[f.random.IntN(len(live))]
		// Strange flows go sooner than others, or they would fill the full-width bank for good.
		if len(f.strange) > 0 && f.random.IntN(3) == 0 {
			flow, f.strange = f.strange[0], f.strange[1:]
		}
		return flow, true
	}
	flow = f.Like()
	if len(f.models) > 0 {
		model := f.models[f.random.IntN(len(f.models))]
		if flow.Priority = max(0, model.Priority+f.random.IntN(5)-2); f.random.IntN(2) == 0 {
			flow.Matches = model.Matches
		}
	}
	if f.random.IntN(5) == 0 {
		priority := flow.Priority
		flow = f.Strange(flow)
		flow.Priority = priority + 1
		f.strange = append(f.strange, flow)
	}
	return flow, false
}
