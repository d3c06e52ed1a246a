package fico

import (
	"slices"

	"fsngen/internal/compile/memory"
)

// Where two banks match, the lower rank wins. With TCAMs alone each rule has a rank of its own. A hashed bank stores
// the rank with every rule, so there ranks are few, and need be in order only between rules that overlap.

// mostReranked bounds the rules whose ranks one change moves.
const mostReranked = 256

func overlap(columns []Column, a, b *rule) bool {
	if a == b || b == nil || a.flow.Table != b.flow.Table {
		return false
	}
	for i := range a.conditions {
		c, d := &a.conditions[i], &b.conditions[i]
		if c.isRange() || d.isRange() {
			if !c.overlaps(*d, columns[i].Bits()) {
				return false
			}
		} else if c.contradicts(d) {
			return false
		}
	}
	return true
}

// tellingColumn is the one of which a rule fixes most, and so the likeliest to part it from another. It is -1 if there is none.
func (r *rule) tellingColumn() int {
	best, most := -1, 0
	for i := range r.conditions {
		if fixed := r.conditions[i].mask.OnesCount(); fixed > most && !r.conditions[i].isRange() {
			best, most = i, fixed
		}
	}
	return best
}

// runsOf numbers the runs of rules that have one priority and the same masks, and so cannot overlap.
func runsOf(rules []*rule) (runs []int, count int) {
	for i, r := range rules {
		if i == 0 || r.flow.Priority != rules[i-1].flow.Priority ||
			!slices.EqualFunc(r.conditions, rules[i-1].conditions, func(a, b condition) bool { return a.mask == b.mask && !a.isRange() && !b.isRange() }) {
			count++
		}
		runs = append(runs, count-1)
	}
	return runs, count
}

// depthsOf is the longest chain of overlapping winners above each rule. It takes a time that grows with the square of the rules.
func depthsOf(columns []Column, rules []*rule) (depths []int, count int) {
	depths = make([]int, len(rules))
	for i, r := range rules {
		for above, winner := range rules[:i] {
			if depths[above] >= depths[i] && overlap(columns, r, winner) {
				depths[i] = depths[above] + 1
			}
		}
		count = max(count, depths[i]+1)
	}
	return depths, count
}

// spreadRanks ranks rules, which come winners first, with even gaps.
func (l *Layout) spreadRanks(rules []*rule) error {
	levels, count := make([]int, len(rules)), len(rules)
	for i := range levels {
		levels[i] = i
	}
	if len(l.Hashed) > 0 {
		if levels, count = runsOf(rules); count > l.ranks() {
			levels, count = depthsOf(l.Columns, rules)
		}
	}
	if count > l.ranks() {
		return &memory.FullError{What: l.Title(), Unit: "ranks for rules that overlap", Need: count, Have: l.ranks()}
	}
	for i, r := range rules {
		r.rank = (2*levels[i] + 1) * l.ranks() / (2 * count)
	}
	return nil
}

// ranking is a rule's new rank.
type ranking struct {
	rule *rule
	rank int
}

// rankingsFor ranks a new rule that is to come before a position, and changes nothing. The list begins with any
// rules that must make way, in an order in which no two ever change places. It is nil if there is no rank to be had.
func (t *Table) rankingsFor(r *rule, at int) []ranking {
	if len(t.hashed) == 0 {
		return t.spreadAround(r, at)
	}
	low, high := -1, t.layout.ranks()
	telling := r.tellingColumn()
	for i, other := range t.order {
		switch {
		case telling >= 0 && !other.conditions[telling].isRange() && r.conditions[telling].contradicts(&other.conditions[telling]):
		case i < at && other.rank > low && overlap(t.layout.Columns, r, other):
			low = other.rank
		case i >= at && other.rank < high && overlap(t.layout.Columns, r, other):
			high = other.rank
		}
	}
	if high-low > 1 {
		return []ranking{{r, (low + high) / 2}}
	}
	winners := slices.Clone(t.order[:at])
	slices.Reverse(winners)
	down, up := t.push(ranking{r, low + 1}, t.order[at:], +1), t.push(ranking{r, high - 1}, winners, -1)
	if down == nil || up != nil && len(up) < len(down) {
		down = up
	}
	slices.Reverse(down)
	return down
}

// push moves the rules that lie beyond a new one, nearest first, as far as it takes to keep them beyond those that they overlap.
func (t *Table) push(first ranking, beyond []*rule, direction int) []ranking {
	moved := []ranking{first}
	for _, r := range beyond {
		rank := r.rank
		for _, m := range moved {
			if (m.rank-rank)*direction >= 0 && overlap(t.layout.Columns, r, m.rule) {
				rank = m.rank + direction
			}
		}
		if rank != r.rank {
			if moved = append(moved, ranking{r, rank}); len(moved) > mostReranked {
				return nil
			}
		}
	}
	if slices.ContainsFunc(moved, func(m ranking) bool { return m.rank < 0 || m.rank >= t.layout.ranks() }) {
		return nil
	}
	return moved
}

// spreadAround gives a new rule a rank between its neighbours'. If they leave none, the fewest rules
// around it that have room to spare are spread out.
func (t *Table) spreadAround(r *rule, at int) (rankings []ranking) {
	var first, end, low, high int
	for reach := 0; ; reach = 2*reach + 1 {
		first, end, low, high = max(at-reach, 0), min(at+reach, len(t.order)), -1, t.layout.ranks()
		if first > 0 {
			low = t.order[first-1].rank
		}
		if end < len(t.order) {
			high = t.order[end].rank
		}
		if room := high - low - 1; room >= 4*(end-first+1) || reach == 0 && room > 0 {
			break
		}
	}
	// Those that go down do so from the lowest, and those that go up from the highest.
	spread := slices.Concat(t.order[first:at], []*rule{r}, t.order[at:end])
	rankOf := func(i int) int { return low + (i+1)*(high-low)/(len(spread)+1) }
	for i, other := range spread {
		if other != r && rankOf(i) < other.rank {
			rankings = append(rankings, ranking{other, rankOf(i)})
		}
	}
	for i, other := range slices.Backward(spread) {
		if other != r && rankOf(i) > other.rank {
			rankings = append(rankings, ranking{other, rankOf(i)})
		}
	}
	return append(rankings, ranking{r, rankOf(at - first)})
}

func (t *Table) rerank(rankings []ranking, emit func(memory.Write)) {
	for _, m := range rankings {
		r := m.rule
		if r.rank = m.rank; r.seat == nil && r.entries == nil || t.layout.RankBits() == 0 {
			continue
		}
		if r.seat != nil {
			emit(t.layout.word(r.seat))
		}
		for _, entry := range r.entries {
			emit(r.bank.result(entry))
		}
		emit(memory.Fence)
	}
}
