package fico

import (
	"cmp"
	"maps"
	"slices"

	"fsngen/table"
)

// leastForWay is the fewest rules that a way is given a mask for. Fewer are better off in a TCAM.
const leastForWay = 8

// sought is a rule that has no place yet.
type sought struct {
	*rule
	needs []table.Value
}

func (g *Geometry) seek(rules []*rule) []sought {
	all := make([]sought, len(rules))
	for i, r := range rules {
		all[i] = sought{r, g.needs(r)}
	}
	return all
}

// seatsFor lists the rules that the bank can hold, those that fix the fewest bits, and so have the least choice, first.
func (b *hashedBank) seatsFor(rules []sought) (seats []*seat) {
	var byFixed [maxKeyBits + 1][]*seat
	for _, r := range rules {
		if s := b.seatFor(r.rule, r.needs); s != nil {
			byFixed[s.fixed.onesCount()] = append(byFixed[s.fixed.onesCount()], s)
		}
	}
	return slices.Concat(byFixed[:]...)
}

// unseated keeps the rules that the bank does not hold, in their order.
func (b *hashedBank) unseated(rules []sought) []sought {
	held := make(map[*rule]bool, len(rules))
	for _, s := range b.seats {
		if s != nil {
			held[s.rule] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(rules), func(r sought) bool { return held[r.rule] })
}

// fill seats what it can of a table in an empty bank.
func (b *hashedBank) fill(rules []sought) {
	left := b.seatsFor(rules)
	if !b.IsExact() {
		for before := 0; len(left) != before && b.unusedWay() >= 0; {
			before, left = len(left), b.openWay(left)
		}
		return
	}
	for _, group := range byFixedBits(left) {
		// Once the ways are full, searching on would only take time.
		const mostFailures = 256
		for i, failures := 0, 0; i < len(group) && failures < mostFailures; i++ {
			if found := b.roomFor(group[i], len(group) >= leastForWay); found.chain == nil {
				failures++
			} else {
				b.ways[found.chain[0]>>b.IndexBits].mask = found.mask
				b.shift(group[i], found.chain, nil)
			}
		}
	}
}

// byFixedBits groups seats, the largest group first.
func byFixedBits(seats []*seat) [][]*seat {
	groups := map[key][]*seat{}
	for _, s := range seats {
		groups[s.fixed] = append(groups[s.fixed], s)
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b []*seat) int { return cmp.Or(len(b)-len(a), a[0].fixed.compare(b[0].fixed)) })
}

// openWay gives an unused way the mask that suits the rules best, seats all that now can be, and returns the others.
func (b *hashedBank) openWay(seats []*seat) []*seat {
	w := b.unusedWay()
	mask, gain := b.bestMask(w, seats)
	if gain < leastForWay {
		return seats
	}
	b.ways[w].mask = mask
	seats = slices.DeleteFunc(seats, func(s *seat) bool {
		if !b.admits(mask, s) {
			return false
		}
		at := b.wordFor(w, mask, s)
		free := b.seats[at] == nil
		if free {
			b.shift(s, []int{at}, nil)
		}
		return free
	})
	// While the ways fill nearly by themselves, moving rules gains little.
	if len(seats) < 4<<b.IndexBits {
		seats = slices.DeleteFunc(seats, func(s *seat) bool {
			chain := b.search(s, len(b.seats), true)
			if chain != nil {
				b.shift(s, chain, nil)
			}
			return chain != nil
		})
		clear(b.cameFrom)
	}
	return seats
}

// bestMask returns a mask for an empty way, and how many of the rules it would take. It starts from the commonest
// sets of fixed bits, and drops bits for as long as that lets more rules in than it makes collide.
func (b *hashedBank) bestMask(w int, seats []*seat) (best key, gain int) {
	const mostTried = 24
	// The first rules are the hardest, and should choose.
	seats = seats[:min(len(seats), 3<<b.IndexBits)]
	groups := byFixedBits(seats)
	groups = groups[:min(len(groups), mostTried)]
	taken, tried, admittedByBest := make([]bool, 1<<b.IndexBits), map[key]bool{}, 0
	try := func(mask key) {
		if tried[mask] {
			return
		}
		tried[mask] = true
		clear(taken)
		words, admitted := 0, 0
		for _, s := range seats {
			if b.admits(mask, s) {
				at := b.wordFor(w, mask, s) & (len(taken) - 1)
				if admitted++; !taken[at] {
					taken[at], words = true, words+1
				}
			}
		}
		if words > gain || words == gain && admitted > admittedByBest {
			best, gain, admittedByBest = mask, words, admitted
		}
	}
	for _, group := range groups {
		try(group[0].fixed)
	}
	for before := (key{}); best != before && !b.IsExact(); {
		before = best
		for _, group := range groups {
			try(best.and(group[0].fixed))
		}
	}
	return best, gain
}
