package ovstest

import (
	"math/rand/v2"

	"fsngen/table"
)

// headerSource draws headers that tell a table's flows apart.
type headerSource struct {
	random *rand.Rand
	flows  []table.Flow
}

// drawHeaders returns, in turn, headers inside a flow, one bit outside it, and inside it and another.
func drawHeaders(flows []table.Flow, count int) []table.Header {
	source := headerSource{rand.New(rand.NewPCG(1, uint64(len(flows)))), flows}
	order := source.random.Perm(len(flows))
	headers := make([]table.Header, count)
	for i := range headers {
		h, flow := &headers[i], flows[order[i/3%len(flows)]]
		source.fill(h)
		if i%3 == 2 {
			moveInside(h, source.overlapping(flow))
		}
		moveInside(h, flow)
		if i%3 == 1 {
			source.flipMatchedBit(h, flow)
		}
		keepToOpenVSwitch(h)
	}
	return headers
}

func (s headerSource) anyFlow() table.Flow { return s.flows[s.random.IntN(len(s.flows))] }

// fill gives the fields random values, and then half of the time some that the table knows.
func (s headerSource) fill(h *table.Header) {
	for field := range h {
		h[field] = table.Value{Hi: s.random.Uint64(), Lo: s.random.Uint64()}.And(table.Ones(table.Field(field).Bits()))
	}
	if s.random.IntN(2) == 0 {
		moveInside(h, s.anyFlow())
		moveInside(h, s.anyFlow())
	}
}

// overlapping looks for another flow that shares a header with this one, and settles for the flow itself.
func (s headerSource) overlapping(flow table.Flow) table.Flow {
	for range 200 {
		if other := s.anyFlow(); other.Line != flow.Line && overlap(flow, other) {
			return other
		}
	}
	return flow
}

func overlap(a, b table.Flow) bool {
	for _, m := range a.Matches {
		for _, n := range b.Matches {
			if m.Field == n.Field && m.Value.And(n.Mask) != n.Value.And(m.Mask) {
				return false
			}
		}
	}
	return true
}

func moveInside(h *table.Header, flow table.Flow) {
	for _, m := range flow.Matches {
		h[m.Field] = h[m.Field].AndNot(m.Mask).Or(m.Value)
	}
}

func (s headerSource) flipMatchedBit(h *table.Header, flow table.Flow) {
	if len(flow.Matches) == 0 {
		return
	}
	m := flow.Matches[s.random.IntN(len(flow.Matches))]
	for {
		if bit := s.random.IntN(m.Field.Bits()); m.Mask.Bit(bit) {
			h[m.Field] = h[m.Field].Xor(table.Number(1).Shl(bit))
			return
		}
	}
}

// keepToOpenVSwitch clears what no frame has, and what Open vSwitch cannot hold.
func keepToOpenVSwitch(h *table.Header) {
	const firstUnusablePort, firstReservedPort = 0xff00, 0xfffffff8
	if port := &h[table.InPort].Lo; *port < firstReservedPort {
		*port = max(*port%firstUnusablePort, 1) // trace takes port 0 for ANY
	}
	h[table.ARPOp].Lo &= 0xff
	if !h.Has(table.VLANPCP) {
		h[table.VLANVID] = table.Value{}
	}
	for _, field := range []table.Field{table.InPhyPort, table.PBBISID, table.IPv6ExtHdr, table.L4Src, table.L4Dst} {
		h[field] = table.Value{}
	}
	for field := range h {
		if !h.Has(table.Field(field)) {
			h[field] = table.Value{}
		}
	}
}
