package fsn

import (
	"math/rand/v2"
	"slices"

	"fsngen/internal/compile/memory"
)

// Table is a set of routes, placed in a layout's memories.
type Table struct {
	layout *Layout
	trie   trie
	pools  pools
	// rootAt is the address of each initial-array entry's subtree.
	rootAt []int32
	// short is the routes that end in the initial array, and long the others, by its entries.
	short []Route
	long  [][]Route
	// cam is nil unless the trie ends before the address does.
	cam *longCAM
	// fabric takes the place of pools and rootAt if there are several nodes a stage.
	fabric *fabricState
}

// Compile places sorted routes, which it keeps, or returns a *memory.FullError. With a scatter
// source, each memory is filled from a random address, so that a small table tries every pointer bit.
func Compile(layout *Layout, routes []Route, scatter *rand.Rand) (*Table, error) {
	return compile(layout, routes, scatter, pools{})
}

// compile allocates from the pools that there are, and adds those that are missing.
func compile(layout *Layout, routes []Route, scatter *rand.Rand, from pools) (t *Table, err error) {
	routes, tooLong := layout.divide(routes)
	if built := layout.builder().trie(routes); layout.Fabric != nil {
		t, err = newFabricTable(layout, built, false)
	} else {
		t, err = newPipelineTable(layout, built, scatter, from)
	}
	if err == nil && layout.Long != nil {
		t.cam, err = newLongCAM(layout, tooLong)
	}
	if err != nil {
		return nil, err
	}
	t.long = make([][]Route, len(t.trie.roots))
	expand(routes, 0, layout.InitialBits, make([]Hop, len(t.long)), func(slot int, below []Route) { t.long[slot] = below })
	for _, route := range routes {
		if int(route.length) <= layout.InitialBits {
			t.short = append(t.short, route)
		}
	}
	return t, nil
}

func (g Geometry) builder() builder {
	return builder{Shape: g.Shape, Packing: g.Packing, withinStages: g.Fabric != nil}
}

func newPipelineTable(layout *Layout, built trie, scatter *rand.Rand, from pools) (*Table, error) {
	t := &Table{layout: layout, trie: built, pools: from}
	for _, use := range layout.usage(t.trie) {
		if from[use.Memory] == nil {
			from[use.Memory] = memory.NewPool(use.Memory, use.Unit)
		}
		if use.Words += from[use.Memory].Used(); use.Words > use.Memory.Depth {
			return nil, &memory.FullError{What: use.Memory.Doc, Unit: use.Unit, Need: use.Words, Have: use.Memory.Depth}
		}
		if spare := use.Memory.Depth - use.Words; scatter != nil && spare > 0 {
			_, _ = t.pools[use.Memory].Take(min(spare, 1+scatter.IntN(2*spare)))
		}
	}
	t.rootAt = make([]int32, len(t.trie.roots))
	c := change{Table: t, fresh: true}
	for slot, root := range t.trie.roots {
		if root != nil {
			t.rootAt[slot] = c.take(layout.home(0, root), 1)
			c.place(0, root, nil)
		}
	}
	return t, c.err
}

// Use is how much of a memory a table takes.
type Use struct {
	Memory *memory.Spec
	Unit   string
	Words  int
}

// Usage lists what the table takes of each memory that it allocates from.
func (t *Table) Usage() []Use {
	if t.fabric != nil {
		return t.fabricUsage()
	}
	if t.layout.Loops() {
		return t.loopUsage()
	}
	uses := t.layout.usage(t.trie)
	if t.cam != nil {
		uses = append(uses, Use{t.layout.LongWords.Results, "entries", len(t.cam.routes())})
	}
	return uses
}

// Used gives the words in use of every memory. An initial array is always full, and a CAM's rows count by its entries.
func (t *Table) Used() map[*memory.Spec]int {
	used := map[*memory.Spec]int{}
	for _, own := range slices.Concat(append(slices.Clip(t.layout.Nodes), []*Layout{t.layout})...) {
		used[own.Initial.Memory] = own.Initial.Memory.Depth
	}
	for _, use := range t.Usage() {
		used[use.Memory] = use.Words
	}
	if long := t.layout.LongWords; long.Rows != nil {
		used[long.Rows] = long.Rows.Depth * used[long.Results] / long.Results.Depth
	}
	return used
}

func (l *Layout) usage(t trie) []Use {
	need := t.census(l.Shape).demand(l.Geometry)
	var uses []Use
	for level, words := range l.Words {
		uses = append(uses, Use{words.Nodes, "nodes", need.nodes[level]})
		if l.Levels[level].Split() {
			uses = append(uses, Use{words.CAMs, "CAM blocks", need.cams[level]})
		}
	}
	for stage, words := range l.Hops {
		uses = append(uses, Use{words.Memory, "results", need.results[stage]})
	}
	return byMemory(uses)
}

// Load emits the writes that put the table into hardware, whatever that held before.
func (t *Table) Load(emit func(memory.Write)) {
	for slot, root := range t.trie.roots {
		if t.fabric != nil {
			t.loadRoot(slot, nil, emit)
			continue
		}
		if root != nil {
			t.loadNode(0, root, int(t.rootAt[slot]), emit)
		}
		emit(t.layout.writeInitial(slot, t.trie.hops[slot], root, int(t.rootAt[slot])))
	}
	if t.cam != nil {
		t.cam.load(emit)
	}
}

func (t *Table) loadNode(level int, n *node, address int, emit func(memory.Write)) {
	l := t.layout
	l.writeResults(level, n, emit)
	l.eachChild(level, n, func(child *node, address int) { t.loadNode(n.childLevel(level), child, address, emit) })
	emit(l.writeNode(level, n, address))
}
