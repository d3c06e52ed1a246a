package golden

import (
	"cmp"
	"slices"

	"fsngen/table"
)

// Flows is one flow table.
type Flows struct {
	ranked []table.Flow // the highest priority first, and within one the lowest line
	// index is nil while the table is small enough to scan.
	index *flowIndex
}

// NewFlows returns a table of these flows, whose keys must differ, as a flow file's do.
func NewFlows(flows []table.Flow) *Flows {
	ranked := slices.Clone(flows)
	slices.SortStableFunc(ranked, byRank)
	f := &Flows{ranked: ranked}
	f.indexIfLarge()
	return f
}

func byRank(a, b table.Flow) int {
	return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.Line, b.Line))
}

// Classify returns the flow that wins the header. The pointer is good until the next Set or Delete.
func (f *Flows) Classify(header *table.Header) (*table.Flow, bool) {
	if f.index != nil {
		return f.index.classify(header)
	}
	return f.scan(header)
}

func (f *Flows) scan(header *table.Header) (*table.Flow, bool) {
	for i := range f.ranked {
		if matchesAll(f.ranked[i].Matches, header) {
			return &f.ranked[i], true
		}
	}
	return nil, false
}

func matchesAll(matches []table.Match, header *table.Header) bool {
	for i := range matches {
		m := &matches[i]
		value := header[m.Field]
		if value.And(m.Mask) == m.Value && m.Last.IsZero() {
			continue
		}
		if m.Last.IsZero() || value.Compare(m.Value) < 0 || value.Compare(m.Last) > 0 {
			return false
		}
	}
	return true
}

// Set adds a flow, in place of any with the same key.
func (f *Flows) Set(flow table.Flow) {
	f.Delete(flow)
	at := slices.IndexFunc(f.ranked, func(other table.Flow) bool { return byRank(flow, other) < 0 })
	if at < 0 {
		at = len(f.ranked)
	}
	if f.ranked = slices.Insert(f.ranked, at, flow); f.index != nil {
		f.index.add(flow)
	}
	f.indexIfLarge()
}

// Delete removes the flow with the same key, and says whether there was one.
func (f *Flows) Delete(flow table.Flow) bool {
	before := len(f.ranked)
	if f.index != nil && !f.index.remove(flow) {
		return false
	}
	f.ranked = slices.DeleteFunc(f.ranked, func(other table.Flow) bool { return sameKey(&flow, &other) })
	return len(f.ranked) < before
}

func sameKey(a, b *table.Flow) bool {
	return a.Table == b.Table && a.Priority == b.Priority && slices.Equal(a.Matches, b.Matches)
}

// All returns the flows, each before those that it beats.
func (f *Flows) All() []table.Flow { return slices.Clone(f.ranked) }
