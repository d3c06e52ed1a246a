package fsn

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"sort"

	"fsngen/internal/compile/memory"
)

// MaxLookupClocks is the slowest rate that a loop can be asked for.
const MaxLookupClocks = 256

// Loops says that all levels lie in one memory, which a lookup reads once for each. The families of a
// design then share that memory and the next hops, and have only an initial array each.
func (g Geometry) Loops() bool { return g.LookupClocks > 0 }

func (g Geometry) loopIsValid() bool {
	return within(g.LookupClocks, max(2, g.LevelCount()), MaxLookupClocks) && g.Stages == 1 && !g.Direct && g.Long == nil && g.Strides == nil &&
		!slices.ContainsFunc(g.Levels, func(level LevelSize) bool { return level != g.Levels[0] })
}

// NewLayouts checks the geometries of a design's families, and lays them out.
func NewLayouts(geometries []Geometry) ([]*Layout, error) {
	for _, g := range geometries {
		if err := g.Check(); err != nil {
			return nil, err
		}
		first := geometries[0]
		if g.LookupClocks != first.LookupClocks || g.Loops() && (len(geometries) > 2 || g.Stride != first.Stride || g.HopBits != first.HopBits ||
			g.Levels[0] != first.Levels[0] || g.Results[0] != first.Results[0] || !maps.Equal(g.Builds, first.Builds)) {
			return nil, errors.New("the route lookup's families disagree about the memory that they share")
		}
	}
	return newLayouts(geometries), nil
}

func newLayouts(geometries []Geometry) (layouts []*Layout) {
	for i, g := range geometries {
		l := NewLayout(g)
		if l.shared = g.Loops() && len(geometries) > 1; l.shared && i > 0 {
			l.Words, l.Hops, l.guest = slices.Repeat(layouts[0].Words[:1], len(l.Words)), layouts[0].Hops, true
		}
		layouts = append(layouts, l)
	}
	return layouts
}

// addLoopWords gives every level the words of one that has all kinds. A last level with fewer bits uses a part of each.
func (l *Layout) addLoopWords() {
	model := Layout{Geometry: l.Geometry}
	model.Shape = Shape{AddressBits: 128, InitialBits: 1, Stride: l.Stride, Stages: 1}
	model.Levels = slices.Repeat(l.Levels[:1], MaxSkip+1)
	w := model.levelWords(0)
	w.CAMs.Name, w.CAMs.Doc = "route_cams", "the memory of all levels' CAM blocks"
	w.Nodes.Name, w.Nodes.Doc = "route_nodes", "the memory of all levels"
	l.Words = slices.Repeat([]LevelWords{w}, len(l.Levels))
	l.Hops = []ResultWords{l.resultWords("route_results", "the memory of all levels' next hops", l.Results[0])}
}

// loopMemories lists the memories that the families share for the first of them only.
func (l *Layout) loopMemories() []*memory.Spec {
	if l.guest {
		return []*memory.Spec{l.Initial.Memory}
	}
	return slices.Compact([]*memory.Spec{l.Initial.Memory, l.Words[0].Nodes, l.Words[0].CAMs, l.Hops[0].Memory})
}

// pools holds the allocator of each memory.
type pools map[*memory.Spec]*memory.Pool

// CompileAll is Compile for each family of a design. routes is asked for those of an address width.
func CompileAll(layouts []*Layout, routes func(addressBits int) []Route) (tables []*Table, err error) {
	var from pools
	for _, layout := range layouts {
		if !layout.guest {
			from = pools{}
		}
		t, err := compile(layout, routes(layout.AddressBits), nil, from)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return tables, nil
}

// CompileApart is Compile for a family that knows nothing of the other's table. It keeps to one half of any
// memory that they share. Tables of the same turn never overlap, and the next turn swaps the halves.
func CompileApart(layout *Layout, routes []Route, scatter *rand.Rand, turn int) (*Table, error) {
	from := pools{}
	for _, use := range layout.usage(trie{}) {
		if depth := use.Memory.Depth; layout.shared {
			start, words := 0, depth/2
			if layout.guest == (turn%2 == 0) {
				start, words = words, depth-words
			}
			from[use.Memory] = memory.NewPool(use.Memory, use.Unit)
			from[use.Memory].Carve(0, start, words)
		}
	}
	return compile(layout, routes, scatter, from)
}

// loopUsage is what both families take. Like the memories, it is listed for the first only.
func (t *Table) loopUsage() (uses []Use) {
	if t.layout.guest {
		return nil
	}
	for _, use := range t.layout.usage(trie{}) {
		uses = append(uses, Use{use.Memory, use.Unit, t.pools[use.Memory].Used()})
	}
	return uses
}

// byMemory adds up the uses of each memory.
func byMemory(uses []Use) (sums []Use) {
	for _, use := range uses {
		if at := slices.IndexFunc(sums, func(sum Use) bool { return sum.Memory == use.Memory }); at >= 0 {
			sums[at].Words += use.Words
		} else {
			sums = append(sums, use)
		}
	}
	return sums
}

// loopGuaranteed is Guaranteed for a loop. Each of two families counts on half of the memory, so both numbers hold at once.
func (l *Layout) loopGuaranteed() int {
	share := 1
	if l.shared {
		share = 2
	}
	// A route takes at most one next hop, and one CAM block.
	most := l.Results[0] / share
	if l.Levels[0].Split() {
		most = min(most, l.Levels[0].CAMs/share)
	}
	return sort.Search(most, func(routes int) bool { return l.mostNodes(routes+1) > l.Levels[0].Nodes/share })
}

// mostNodes bounds the words that so many routes take in all levels.
func (s Shape) mostNodes(routes int) int {
	unskipped := 0
	for level := range s.LevelCount() {
		unskipped += min(routes, 1<<min(s.Start(level), 30))
	}
	// Fewer than two nodes a route hold a prefix or fork. The others lie in a chain above one of those,
	// and a chain takes a word for every MaxSkip nodes, rounded up.
	return min(unskipped, (unskipped+2*routes*2*(MaxSkip-1))/MaxSkip)
}
