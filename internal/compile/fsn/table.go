package fsn

import (
	"math/rand/v2"

	"fsngen/internal/compile/memory"
)

// Table is a set of routes, placed in a layout's memories.
type Table struct {
	layout *Layout
	trie   trie
	pools  map[*memory.Spec]*pool
	// rootAt is the address of each initial-array entry's subtree.
	rootAt []int32
}

// Compile places sorted routes, or returns a *memory.FullError. With a scatter source, each
// memory is filled from a random address, so that a small table tries every pointer bit.
func Compile(layout *Layout, routes []Route, scatter *rand.Rand) (*Table, error) {
	t := &Table{layout: layout, trie: builder{Shape: layout.Shape}.trie(routes), pools: map[*memory.Spec]*pool{}}
	for _, use := range layout.usage(t.trie) {
		if use.Words > use.Memory.Depth {
			return nil, &memory.FullError{What: use.Memory.Doc, Unit: use.Unit, Need: use.Words, Have: use.Memory.Depth}
		}
		start := 0
		if scatter != nil {
			spare := use.Memory.Depth - use.Words
			start = min(spare, scatter.IntN(2*spare+1))
		}
		t.pools[use.Memory] = &pool{next: start}
	}
	t.rootAt = make([]int32, len(t.trie.roots))
	for slot, root := range t.trie.roots {
		if root != nil {
			t.rootAt[slot] = t.pools[layout.home(0, root)].take(1)
			t.place(0, root)
		}
	}
	return t, nil
}

type pool struct{ next int }

func (p *pool) take(words int) int32 {
	p.next += words
	return int32(p.next - words)
}

// Use is how much of a memory a table takes.
type Use struct {
	Memory *memory.Spec
	Unit   string
	Words  int
}

// Usage lists what the table takes of each memory that it allocates from.
func (t *Table) Usage() []Use { return t.layout.usage(t.trie) }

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
	return uses
}

// place gives a node and all below it their blocks.
func (t *Table) place(level int, n *node) {
	l := t.layout
	if len(n.entries) > 0 && !l.isCAM(level, n) {
		n.resultBase = t.pools[l.Hops[l.StageOf(level)].Memory].take(len(n.entries))
	}
	below, cams := n.childLevel(level), 0
	for _, child := range n.children {
		if l.inCAMMemory(below, child) {
			cams++
		}
		t.place(below, child)
	}
	if cams > 0 {
		n.camBase = t.pools[l.Words[below].CAMs].take(cams)
	}
	if nodes := len(n.children) - cams; nodes > 0 {
		n.nodeBase = t.pools[l.Words[below].Nodes].take(nodes)
	}
}

// Load emits the writes that put the table into hardware, whatever that held before.
func (t *Table) Load(emit func(memory.Write)) {
	for slot, root := range t.trie.roots {
		if root != nil {
			t.loadNode(0, root, int(t.rootAt[slot]), emit)
		}
		word := t.layout.packInitial(t.trie.hops[slot], root, int(t.rootAt[slot]))
		emit(memory.Write{Memory: t.layout.Initial.Memory, Index: slot, Word: word})
	}
}

func (t *Table) loadNode(level int, n *node, address int, emit func(memory.Write)) {
	l := t.layout
	if !l.isCAM(level, n) {
		stage := l.StageOf(level)
		for i, e := range n.entries {
			emit(memory.Write{Memory: l.Hops[stage].Memory, Index: int(n.resultBase) + i, Word: l.packResult(stage, e.hop)})
		}
	}
	below, nextNode, nextCAM := n.childLevel(level), int(n.nodeBase), int(n.camBase)
	for _, child := range n.children {
		next := &nextNode
		if l.inCAMMemory(below, child) {
			next = &nextCAM
		}
		t.loadNode(below, child, *next, emit)
		*next++
	}
	emit(memory.Write{Memory: l.home(level, n), Index: address, Word: l.packNode(level, n)})
}
