package fico

import (
	"slices"

	"fsngen/internal/compile/memory"
)

// inserter finds a new entry its place in a bank. Only entries that overlap need be in order, so
// it moves a short chain of those and not everything between the place and a gap.
type inserter struct {
	*bank
	columns []Column
	emit    func(memory.Write)
}

// insert needs one empty entry, anywhere.
func (in inserter) insert(e entry) {
	for {
		// The entry must come after every winner over it, and before every loser.
		winner, loser := -1, len(in.entries)
		for at, other := range in.entries {
			switch {
			case !overlap(in.columns, e.rule, other.rule):
			case other.rule.rank < e.rule.rank:
				winner = at
			default:
				loser = min(loser, at)
			}
		}
		if at := in.emptyNear((winner+loser)/2, winner, loser); at >= 0 {
			in.put(at, e)
			return
		}
		down, up := in.chain(loser, +1, winner+1), in.chain(winner, -1, loser-1)
		if down == nil || up != nil && len(up) < len(down) {
			down = up
		}
		for i := len(down) - 1; i > 0; i-- {
			in.move(down[i-1], down[i])
		}
	}
}

// emptyNear returns the empty entry nearest to a goal and strictly between two bounds, or -1.
func (in inserter) emptyNear(goal, after, before int) int {
	best := -1
	for at := after + 1; at < before; at++ {
		if in.entries[at].rule == nil && (best < 0 || max(at-goal, goal-at) < max(best-goal, goal-best)) {
			best = at
		}
	}
	return best
}

// chain returns entries from a start in one direction, each of which can move to the next, and the
// last of which is empty. It returns nil if there is no gap that way.
func (in inserter) chain(start, direction, goal int) (chain []int) {
	for at := start; 0 <= at && at < len(in.entries); {
		chain = append(chain, at)
		next := at + direction
		for 0 <= next && next < len(in.entries) && !overlap(in.columns, in.entries[at].rule, in.entries[next].rule) {
			next += direction
		}
		if empty := in.emptyNear(goal, min(at, next), max(at, next)); empty >= 0 {
			return append(chain, empty)
		}
		at = next
	}
	return nil
}

func (in inserter) put(at int, e entry) {
	in.entries[at], e.rule.entries = e, append(e.rule.entries, at)
	in.emit(in.result(at))
	in.rows.Set(at, e.pattern, in.emit)
}

// move copies before it clears. The fence lets lookups that matched the old entry read its result.
func (in inserter) move(from, to int) {
	e := in.entries[from]
	in.put(to, e)
	in.clear(from, in.emit)
	e.rule.entries = slices.DeleteFunc(e.rule.entries, func(at int) bool { return at == from })
	in.emit(memory.Fence)
}

func (b *bank) clear(at int, emit func(memory.Write)) {
	b.rows.Clear(at, emit)
	b.entries[at] = entry{}
}
