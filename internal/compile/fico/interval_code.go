package fico

import (
	"cmp"
	"slices"
	"sort"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// span is an interval in a layer: a tree in which any two nest or lie apart. It owns an aligned
// block of codes that holds those of the spans inside it, so that one mask matches them all. The
// values that are in it and in none of those have the block's first code.
type span struct {
	first, last table.Value
	layer       int
	parent      *span
	inner       []*span // by first
	code        uint64
	blockBits   int
	// unused marks a span that no rule needs, which stays for the sake of those inside it.
	unused    bool
	condition condition
}

// layerIntervals puts each interval in the first layer where it crosses no other, and returns the
// layers' roots. Those that would need more than most layers are left out of spans.
func layerIntervals(conditions []condition, width, most int) (roots []*span, spans map[condition]*span) {
	sorted := slices.Clone(conditions)
	slices.SortFunc(sorted, func(a, b condition) int {
		return cmp.Or(a.value.Compare(b.value), b.end(width).Compare(a.end(width)), a.mask.Compare(b.mask))
	})
	spans = make(map[condition]*span, len(sorted))
	var open []*span // in each layer, the span added last
	for _, c := range sorted {
		s := &span{first: c.value, last: c.end(width), condition: c}
		for ; s.layer < most; s.layer++ {
			if s.layer == len(roots) {
				roots = append(roots, &span{last: table.Ones(width), layer: s.layer})
				open = append(open, roots[s.layer])
			}
			for open[s.layer].last.Compare(s.first) < 0 {
				open[s.layer] = open[s.layer].parent
			}
			if outer := open[s.layer]; s.last.Compare(outer.last) <= 0 {
				s.parent, outer.inner, open[s.layer], spans[c] = outer, append(outer.inner, s), s, s
				break
			}
		}
	}
	return roots, spans
}

// maxBlockBits keeps the sizes of very deep nests from overflowing; they fit no layer anyway.
const maxBlockBits = 40

// measure sizes the blocks of all spans inside s, and returns the codes that s needs.
func (s *span) measure() int {
	codes := 1
	for _, inner := range s.inner {
		if need := inner.measure(); need > 1 {
			inner.blockBits = min(memory.IndexBits(need), maxBlockBits)
		}
		codes += 1 << inner.blockBits
	}
	return codes
}

// number hands out blocks from the top of the span's own, largest first, which keeps them aligned.
func (s *span) number() {
	next := s.code + 1<<s.blockBits
	for _, inner := range slices.SortedStableFunc(slices.Values(s.inner), func(a, b *span) int { return b.blockBits - a.blockBits }) {
		next -= 1 << inner.blockBits
		inner.code = next
		inner.number()
	}
}

// innermost returns the smallest span at or under s that holds a value.
func (s *span) innermost(value table.Value) *span {
	for {
		i := s.after(value) - 1
		if i < 0 || s.inner[i].last.Compare(value) < 0 {
			return s
		}
		s = s.inner[i]
	}
}

// after is the index of the first inner span that begins past a value.
func (s *span) after(value table.Value) int {
	return sort.Search(len(s.inner), func(i int) bool { return s.inner[i].first.Compare(value) > 0 })
}

// edges lists, in order, the values at which a code may differ from that of the value before.
func edges(spans map[condition]*span, width int) []table.Value {
	values := []table.Value{{}}
	for _, s := range spans {
		values = append(values, s.first, s.last.Add(1).And(table.Ones(width)))
	}
	slices.SortFunc(values, table.Value.Compare)
	return slices.Compact(values)
}
