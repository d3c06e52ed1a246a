package switchtest

import (
	"math/rand/v2"
	"slices"

	"fsngen/table"
)

// headerSet is a set of headers: a node of a reduced, ordered binary decision diagram over their bits.
type headerSet int32

const (
	noHeader headerSet = iota
	everyHeader
)

// decision tests one bit. Bits go by field, and within one from the highest.
type decision struct {
	place     int32
	zero, one headerSet
}

func placeOf(field table.Field, bit int) int32 { return int32(field)*128 + int32(127-bit) }

func (d decision) bit() (table.Field, int) { return table.Field(d.place / 128), int(127 - d.place%128) }

// headerSets holds the nodes that its sets share.
type headerSets struct {
	nodes  []decision
	known  map[decision]headerSet
	chosen map[[3]headerSet]headerSet
}

func newHeaderSets() *headerSets {
	leaf := decision{place: placeOf(table.Field(table.FieldCount), 0)}
	return &headerSets{[]decision{leaf, leaf}, map[decision]headerSet{}, map[[3]headerSet]headerSet{}}
}

func (s *headerSets) node(d decision) headerSet {
	if d.zero == d.one {
		return d.zero
	}
	if s.known[d] == noHeader {
		s.known[d], s.nodes = headerSet(len(s.nodes)), append(s.nodes, d)
	}
	return s.known[d]
}

// matching takes matches that are sorted by field, and are not ranges.
func (s *headerSets) matching(matches ...table.Match) headerSet {
	set := everyHeader
	for _, m := range slices.Backward(matches) {
		for bit := range m.Field.Bits() {
			if m.Value.Bit(bit) {
				set = s.node(decision{placeOf(m.Field, bit), noHeader, set})
			} else if m.Mask.Bit(bit) {
				set = s.node(decision{placeOf(m.Field, bit), set, noHeader})
			}
		}
	}
	return set
}

func (s *headerSets) both(a, b headerSet) headerSet    { return s.choose(a, b, noHeader) }
func (s *headerSets) either(a, b headerSet) headerSet  { return s.choose(a, everyHeader, b) }
func (s *headerSets) without(a, b headerSet) headerSet { return s.choose(b, noHeader, a) }

// choose returns the headers of inside that are in test, and those of outside that are not.
func (s *headerSets) choose(test, inside, outside headerSet) headerSet {
	switch {
	case test == everyHeader, inside == outside:
		return inside
	case test == noHeader:
		return outside
	case inside == everyHeader && outside == noHeader:
		return test
	}
	key := [3]headerSet{test, inside, outside}
	set, done := s.chosen[key]
	if !done {
		place := min(s.nodes[test].place, s.nodes[inside].place, s.nodes[outside].place)
		zero, one := key, key
		for i, operand := range key {
			if d := s.nodes[operand]; d.place == place {
				zero[i], one[i] = d.zero, d.one
			}
		}
		set = s.node(decision{place, s.choose(zero[0], zero[1], zero[2]), s.choose(one[0], one[1], one[2])})
		s.chosen[key] = set
	}
	return set
}

// draw returns a random member of a set that has one.
func (s *headerSets) draw(set headerSet, random *rand.Rand) table.Header {
	var h table.Header
	for field := range h {
		h[field] = table.Value{Hi: random.Uint64(), Lo: random.Uint64()}.And(table.Ones(table.Field(field).Bits()))
	}
	for set != everyHeader {
		d := s.nodes[set]
		field, bit := d.bit()
		taken, other := d.zero, d.one
		if h[field].Bit(bit) {
			taken, other = other, taken
		}
		if set = taken; set == noHeader {
			set, h[field] = other, h[field].Xor(table.Number(1).Shl(bit))
		}
	}
	return h
}
