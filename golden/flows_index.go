package golden

import (
	"cmp"
	"slices"

	"fsngen/table"
)

// mostScanned is the size up to which a table is simply scanned.
const mostScanned = 512

// flowIndex narrows down the flows that a header is compared with: a map for each set of masks.
type flowIndex struct {
	shapes []*shape
	added  int
}

// shape is the flows whose masks are the same. A range counts as a mask of nothing.
type shape struct {
	masks    []table.Match
	byDigest map[uint64][]*indexed
}

type indexed struct {
	table.Flow
	// arrival settles a tie of priority and line.
	arrival int
}

func (f *Flows) indexIfLarge() {
	if f.index == nil && len(f.ranked) > mostScanned {
		f.index = &flowIndex{}
		for _, flow := range f.ranked {
			f.index.add(flow)
		}
	}
}

// digest is the same for a flow and every header that it matches.
func (s *shape) digest(header *table.Header) (sum uint64) {
	const odd = 0x9e3779b97f4a7c15
	for i := range s.masks {
		value := header[s.masks[i].Field].And(s.masks[i].Mask)
		sum = (sum*odd+value.Hi)*odd + value.Lo
	}
	return sum
}

func (x *flowIndex) placeOf(flow table.Flow) (*shape, uint64) {
	at := slices.IndexFunc(x.shapes, func(s *shape) bool {
		return slices.EqualFunc(s.masks, flow.Matches, func(a, b table.Match) bool { return a.Field == b.Field && a.Mask == b.Mask })
	})
	if at < 0 {
		at, x.shapes = len(x.shapes), append(x.shapes, &shape{flow.Matches, map[uint64][]*indexed{}})
	}
	var header table.Header
	for _, m := range flow.Matches {
		header[m.Field] = m.Value
	}
	return x.shapes[at], x.shapes[at].digest(&header)
}

func (x *flowIndex) add(flow table.Flow) {
	s, digest := x.placeOf(flow)
	s.byDigest[digest], x.added = append(s.byDigest[digest], &indexed{flow, x.added}), x.added+1
}

func (x *flowIndex) remove(flow table.Flow) bool {
	s, digest := x.placeOf(flow)
	before := len(s.byDigest[digest])
	kept := slices.DeleteFunc(s.byDigest[digest], func(other *indexed) bool { return sameKey(&flow, &other.Flow) })
	if s.byDigest[digest] = kept; len(kept) == 0 {
		delete(s.byDigest, digest)
	}
	if len(s.byDigest) == 0 {
		x.shapes = slices.DeleteFunc(x.shapes, func(other *shape) bool { return other == s })
	}
	return len(kept) < before
}

func (x *flowIndex) classify(header *table.Header) (*table.Flow, bool) {
	var best *indexed
	for _, s := range x.shapes {
		for _, flow := range s.byDigest[s.digest(header)] {
			if matchesAll(flow.Matches, header) && (best == nil || cmp.Or(byRank(flow.Flow, best.Flow), flow.arrival-best.arrival) < 0) {
				best = flow
			}
		}
	}
	if best == nil {
		return nil, false
	}
	return &best.Flow, true
}
