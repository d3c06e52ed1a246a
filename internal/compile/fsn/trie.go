package fsn

import (
	"cmp"
	"math/bits"
	"slices"
)

// entry is a prefix within a node. Its position is 1<<length | bits, as in a binary heap.
type entry struct {
	position uint8
	hop      Hop
}

func (e entry) length() int { return bits.Len8(e.position) - 1 }
func (e entry) value() int  { return int(e.position) &^ (1 << e.length()) }

// node is a subtree of one stride, or a skip over a chain of empty subtrees with one child each.
type node struct {
	entries  []entry // by position, so shortest first
	slots    uint64  // which slots have a child; 0 in a skip
	children []*node // by slot; a skip has one
	// routes is how many it was built from, which stands for its share of the lookups.
	routes int32

	// spilled keeps a small end subtree a bitmap, although it would fit a CAM block.
	spilled    bool
	skipLevels uint8
	skipBits   uint32

	// Where the node's own blocks lie, once placed. A placed node never changes.
	placed                        bool
	resultBase, nodeBase, camBase int32
}

// childLevel is the level that holds the children of a node in the given level.
func (n *node) childLevel(level int) int { return level + max(1, int(n.skipLevels)) }

func (n *node) childAt(slot int) *node {
	if n.slots>>slot&1 == 0 {
		return nil
	}
	return n.children[bits.OnesCount64(n.slots&(1<<slot-1))]
}

// trie is the initial array with the subtrees under it.
type trie struct {
	hops  []Hop
	roots []*node
}

// builder turns sorted routes into subtrees.
type builder struct {
	Shape
	Packing
	// verbatim keeps routes that change no answer, to learn what a table needs at its worst.
	verbatim bool
	// withinStages keeps skips from crossing into the next stage, which in a fabric is another node.
	withinStages bool
	// changed, if set, is the only route that differs from those that the old subtrees were built from.
	changed *Route
	// spills, if set, says whether a new subtree should stay out of its level's CAM memory.
	spills func(level int, replaces *node) bool
}

// cursor is the old node on the way to the subtree being built. If it is a skip, it may have begun
// some levels before.
type cursor struct {
	node  *node
	level int
}

// below follows a slot of the given level.
func (c cursor) below(level, slot, stride int) cursor {
	switch n := c.node; {
	case n == nil:
	case n.skipLevels == 0:
		return cursor{n.childAt(slot), level + 1}
	case int(n.skipBits>>((n.childLevel(c.level)-1-level)*stride))&(1<<stride-1) != slot:
	case level+1 == n.childLevel(c.level):
		return cursor{n.children[0], level + 1}
	default:
		return c
	}
	return cursor{level: level + 1}
}

func (b builder) trie(routes []Route) trie {
	t := trie{hops: make([]Hop, 1<<b.InitialBits), roots: make([]*node, 1<<b.InitialBits)}
	fill(t.hops, NoHop)
	expand(routes, 0, b.InitialBits, t.hops, func(slot int, below []Route) {
		t.roots[slot] = b.subtree(0, below, t.hops[slot], cursor{})
	})
	return t
}

// subtree builds the node for routes that end in this level or later. It returns nil if they
// change no answer from the inherited one or, if Merged, give one answer throughout. It returns old
// nodes wherever they are still right.
func (b builder) subtree(level int, routes []Route, inherited Hop, old cursor) *node {
	if b.changed != nil && old.level == level && !b.changed.key.agrees(routes[0].key, min(int(b.changed.length), b.Start(level))) {
		return old.node
	}
	var storage [maxSlots]Hop
	from, stride := b.Start(level), b.StrideAt(level)
	hops := storage[:1<<stride]
	fill(hops, inherited)
	var slots uint64
	var children []*node
	merged := false
	painted := expand(routes, from, stride, hops, func(slot int, below []Route) {
		if child := b.subtree(level+1, below, hops[slot], old.below(level, slot, b.Stride)); child != nil {
			slots |= 1 << slot
			children = append(children, child)
		} else if b.Merged {
			hops[slot], merged = firstAnswer(below, from+stride, hops[slot]), true
		}
	})
	// An initial-array entry keeps the answer of its own routes, so its subtree is never merged into it.
	if b.Merged && len(children) == 0 && (level > 0 || hops[0] == inherited) && !slices.ContainsFunc(hops, func(h Hop) bool { return h != hops[0] }) {
		return nil
	}
	var entries []entry
	switch {
	case b.Direct:
		entries = slotEntries(hops, slots)
	case painted > 0 && b.verbatim:
		entries = verbatimEntries(routes, from, stride, painted)
	case painted > 0 || merged:
		entries = fewestEntries(hops, inherited)
	}
	if len(entries) == 0 && len(children) == 0 {
		return nil
	}
	n := b.compress(level, &node{entries: entries, slots: slots, children: children})
	n.routes = int32(len(routes))
	if old.level == level && old.node != nil && n.sameShape(old.node) && slices.Equal(n.children, old.node.children) {
		return old.node
	}
	if b.spills != nil {
		var was *node
		if old.level == level {
			was = old.node
		}
		n.spilled = b.spills(level, was)
	}
	return n
}

// sameShape says whether two nodes differ in nothing but what their children hold.
func (n *node) sameShape(other *node) bool {
	return n.slots == other.slots && n.skipLevels == other.skipLevels && n.skipBits == other.skipBits && slices.Equal(n.entries, other.entries)
}

// compress turns a node into a skip if it and its child only pass the lookup on.
func (b builder) compress(level int, n *node) *node {
	if len(n.entries) > 0 || len(n.children) != 1 || b.Direct || b.Strides != nil {
		return n
	}
	child := n.children[0]
	levels, path := child.skipLevels, child.skipBits
	if levels == 0 {
		levels, path = 1, uint32(bits.TrailingZeros64(child.slots))
	}
	if len(child.entries) > 0 || len(child.children) != 1 || levels == MaxSkip ||
		b.withinStages && b.StageOf(level+int(levels)+1) != b.StageOf(level) {
		return n
	}
	path |= uint32(bits.TrailingZeros64(n.slots)) << (int(levels) * b.Stride)
	return &node{children: child.children, skipLevels: levels + 1, skipBits: path}
}

// firstAnswer is the answer for the lowest address under the first so many bits of sorted routes.
func firstAnswer(routes []Route, bits int, inherited Hop) Hop {
	for _, route := range routes {
		if !route.key.isZeroFrom(bits) {
			break
		}
		inherited = route.hop
	}
	return inherited
}

// slotEntries gives each slot that has a route and no child a prefix of its own.
func slotEntries(hops []Hop, children uint64) []entry {
	var found [maxSlots]entry
	entries := found[:0]
	for slot, hop := range hops {
		if hop != NoHop && children>>slot&1 == 0 {
			entries = append(entries, entry{uint8(len(hops) | slot), hop})
		}
	}
	return append([]entry(nil), entries...)
}

func verbatimEntries(routes []Route, from, stride, count int) []entry {
	entries := make([]entry, 0, count)
	for _, route := range routes {
		if length := int(route.length) - from; length <= stride {
			entries = append(entries, entry{uint8(1<<length | route.key.bits(from, length)), route.hop})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.position, b.position) })
	return entries
}
