package stimulus

import (
	"math/rand/v2"
	"slices"

	"fsngen/golden"
	"fsngen/table"
)

// Headers draws lookups for one flow table. It goes through the flows in turn, and for each draws
// a header inside it, one just outside, one that other flows match too, and one with strange values.
// The first time round, it seeks one that the flow wins.
type Headers struct {
	random *rand.Rand
	fields []table.Field
	flows  []table.Flow
	rivals *golden.Flows
	drawn  int
}

// NewHeaders aims at flows, and fills the given fields.
func NewHeaders(random *rand.Rand, fields []table.Field, flows []table.Flow) *Headers {
	h := &Headers{random: random, fields: fields, flows: slices.Clone(flows), rivals: golden.NewFlows(flows)}
	random.Shuffle(len(flows), func(i, j int) { h.flows[i], h.flows[j] = h.flows[j], h.flows[i] })
	return h
}

const drawsPerFlow = 4

// Thorough is how many draws try each flow in each way several times.
func (h *Headers) Thorough() int { return 4 * drawsPerFlow * len(h.flows) }

// Next fills a header. Fields that it lacks hold junk, which the hardware must ignore.
func (h *Headers) Next(header *table.Header) {
	for _, field := range h.fields {
		header[field] = RandomValue(h.random, field.Bits())
	}
	if len(h.flows) == 0 {
		return
	}
	way, flow := h.drawn%drawsPerFlow, &h.flows[h.drawn/drawsPerFlow%len(h.flows)]
	h.drawn++
	if way > 0 {
		// What the flow leaves open takes other flows' values, so that dictionaries know them.
		for range 3 {
			h.enter(header, h.other(flow, way == 2))
		}
	}
	h.enter(header, flow)
	if way == 0 && h.drawn < drawsPerFlow*len(h.flows) {
		h.escape(header, flow, h.rivals)
	}
	if len(flow.Matches) == 0 {
		return
	}
	switch m := flow.Matches[h.random.IntN(len(flow.Matches))]; way {
	case 1:
		header[m.Field] = h.outside(m, header[m.Field])
	case 3:
		// A value from another flow may change the protocol, and so leave fields absent.
		header[m.Field] = RandomValue(h.random, m.Field.Bits())
		for _, other := range h.other(flow, false).Matches {
			if other.Field == m.Field && h.random.IntN(2) == 0 {
				header[m.Field] = h.inside(other, header[m.Field])
			}
		}
	}
}

// other returns any flow or, if it can soon find one, one that overlaps the given flow.
func (h *Headers) other(flow *table.Flow, overlapping bool) (other *table.Flow) {
	for range 16 {
		if other = &h.flows[h.random.IntN(len(h.flows))]; !overlapping || mayOverlap(flow, other) {
			break
		}
	}
	return other
}

func mayOverlap(a, b *table.Flow) bool {
	for _, x := range a.Matches {
		for _, y := range b.Matches {
			if x.Field == y.Field && !x.Value.Xor(y.Value).And(x.Mask).And(y.Mask).IsZero() {
				return false
			}
		}
	}
	return true
}

func (h *Headers) enter(header *table.Header, flow *table.Flow) {
	for _, m := range flow.Matches {
		header[m.Field] = h.inside(m, header[m.Field])
	}
}

// inside returns a value that meets a match: one of its ends, or the nearest to a given value.
func (h *Headers) inside(m table.Match, near table.Value) table.Value {
	last := m.Value.Or(table.Ones(m.Field.Bits()).AndNot(m.Mask))
	if m.IsRange() {
		last = m.Last
	}
	switch end := h.random.IntN(8); {
	case end == 0:
		return m.Value
	case end == 1:
		return last
	case !m.IsRange():
		return m.Value.Or(near.AndNot(m.Mask))
	case m.Value.Compare(near) <= 0 && near.Compare(last) <= 0:
		return near
	}
	return table.Number(m.Value.Lo + h.random.Uint64N(last.Lo-m.Value.Lo+1))
}

// outside flips one bit that the match looks at, or steps just past an end of its range.
func (h *Headers) outside(m table.Match, value table.Value) table.Value {
	if m.IsRange() {
		return []table.Value{m.Value.Add(-1), m.Last.Add(1)}[h.random.IntN(2)].And(table.Ones(m.Field.Bits()))
	}
	bit := h.random.IntN(m.Field.Bits())
	for !m.Mask.Bit(bit) {
		bit = h.random.IntN(m.Field.Bits())
	}
	return value.Xor(table.Number(1).Shl(bit))
}

// RandomValue returns any value of a width.
func RandomValue(random *rand.Rand, bits int) table.Value {
	return table.Value{Hi: random.Uint64(), Lo: random.Uint64()}.And(table.Ones(bits))
}

// Neighbours returns a flow twice, and two others that overlap it if it can soon find them.
func Neighbours(random *rand.Rand, flow table.Flow, others []table.Flow) []table.Flow {
	flows, h := []table.Flow{flow, flow}, Headers{random: random, flows: others}
	for range min(2, len(others)) {
		flows = append(flows, *h.other(&flow, true))
	}
	return flows
}
