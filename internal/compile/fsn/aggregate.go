package fsn

import (
	"math/bits"
	"slices"
)

// fewestEntries returns the smallest set of prefixes that gives each slot of a node its hop, where
// slots under no prefix get the inherited one. It is optimal routing table construction (Draves
// et al., 1999) within one node, so a change to a route never reaches the node's siblings.
func fewestEntries(hops []Hop, inherited Hop) []entry {
	slots := len(hops)
	// A set of hops is a mask of slots, each hop standing as the first slot that has it.
	setOf := func(hop Hop) uint64 {
		if first := slices.Index(hops, hop); first >= 0 {
			return 1 << first
		}
		return 0
	}
	hole := setOf(NoHop)

	var best [2 * maxSlots]uint64
	for slot, hop := range hops {
		best[slots+slot] = setOf(hop)
	}
	for position := slots - 1; position > 1; position-- {
		left, right := best[2*position], best[2*position+1]
		switch {
		case (left|right)&hole != 0:
			best[position] = hole // no prefix can say "no route", so none may cover a hole
		case left&right != 0:
			best[position] = left & right
		default:
			best[position] = left | right
		}
	}

	var chosen [2 * maxSlots]uint64
	var found [maxSlots]entry
	entries := found[:0]
	chosen[1] = setOf(inherited)
	for position := 2; position < 2*slots; position++ {
		chosen[position] = chosen[position/2]
		if best[position]&chosen[position] == 0 {
			slot := bits.TrailingZeros64(best[position])
			chosen[position] = 1 << slot
			entries = append(entries, entry{uint8(position), hops[slot]})
		}
	}
	return append([]entry(nil), entries...)
}
