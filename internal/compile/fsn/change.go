package fsn

import (
	"math/bits"
	"slices"

	"fsngen/internal/compile/memory"
)

// change moves a table to new subtrees by copy on write: new blocks go to free words, one write
// switches to them, and the old ones are freed only behind a fence.
type change struct {
	*Table
	// fresh is set while a table is first placed, when nothing need be written or undone.
	fresh  bool
	writes []memory.Write
	undo   []func()
	err    error
	// kept is the old nodes and blocks that the new subtree goes on using.
	kept       []*node
	keptBlocks []block
}

type block struct {
	memory       *memory.Spec
	start, words int32
}

func (c *change) emit(w memory.Write) { c.writes = append(c.writes, w) }

func (c *change) fence() {
	if len(c.writes) > 0 && c.writes[len(c.writes)-1].Memory != nil {
		c.emit(memory.Fence)
	}
}

// take records the first failure in err, so that the walk need not stop for it.
func (c *change) take(spec *memory.Spec, words int) int32 {
	if c.err != nil {
		return 0
	}
	p := c.pools[spec]
	start, err := p.Take(words)
	if c.err = err; err == nil && !c.fresh {
		c.undo = append(c.undo, func() { p.Give(start, words) })
	}
	return int32(start)
}

func (c *change) give(b block) {
	if b.words == 0 || slices.Contains(c.keptBlocks, b) {
		return
	}
	c.fence()
	p := c.pools[b.memory]
	run := p.Give(int(b.start), int(b.words))
	c.undo = append(c.undo, func() { p.Carve(run, int(b.start), int(b.words)) })
}

func (c *change) replaceRoot(slot int, hop Hop, root *node) {
	l, old, oldHop, oldAt := c.layout, c.trie.roots[slot], c.trie.hops[slot], c.rootAt[slot]
	if root == old && hop == oldHop {
		return
	}
	c.kept, c.keptBlocks = c.kept[:0], c.keptBlocks[:0]
	c.undo = append(c.undo, func() { c.trie.roots[slot], c.trie.hops[slot], c.rootAt[slot] = old, oldHop, oldAt })
	c.trie.roots[slot], c.trie.hops[slot] = root, hop
	if l.Direct && root != nil && old != nil {
		c.replaceDirect(0, old, root, int(oldAt))
		if hop != oldHop {
			c.emit(l.writeInitial(slot, hop, root, int(oldAt)))
		}
		return
	}
	if hop == oldHop && root != nil && old != nil && l.home(0, root) == l.home(0, old) {
		c.replace(0, old, root, int(oldAt))
		return
	}
	if root != nil && root != old {
		c.rootAt[slot] = c.take(l.home(0, root), 1)
		c.place(0, root, old)
		c.emit(l.writeNode(0, root, int(c.rootAt[slot])))
	}
	c.emit(l.writeInitial(slot, hop, root, int(c.rootAt[slot])))
	if old != nil && root != old && c.err == nil {
		c.give(block{l.home(0, old), oldAt, 1})
		c.release(0, old)
	}
}

// replace puts n in the word that holds old. The switch is made as deep as it can be: in the
// lowest node that has every difference at or under it.
func (c *change) replace(level int, old, n *node, address int) {
	l, below := c.layout, n.childLevel(level)
	inherit := func() {
		n.placed, n.resultBase, n.nodeBase, n.camBase = true, old.resultBase, old.nodeBase, old.camBase
	}
	if n.sameShape(old) {
		if i := soleDifference(n.children, old.children); i >= 0 && l.home(below, n.children[i]) == l.home(below, old.children[i]) {
			inherit()
			l.eachChild(level, n, func(child *node, address int) {
				if child == n.children[i] {
					c.replace(below, old.children[i], child, address)
				}
			})
			return
		}
	} else if i := soleDifference(n.entries, old.entries); i >= 0 && n.entries[i].position == old.entries[i].position &&
		!l.isCAM(level, n) && n.slots == old.slots && slices.Equal(n.children, old.children) {
		inherit()
		c.emit(l.writeResult(level, n, i))
		return
	}
	c.switchTo(level, old, n, address)
}

// switchTo writes what is new of n to free words, switches to it, and frees what is left of old.
func (c *change) switchTo(level int, old, n *node, address int) {
	c.place(level, n, old)
	c.emit(c.layout.writeNode(level, n, address))
	if c.err == nil {
		c.release(level, old)
	}
}

// replaceDirect is replace for direct words. None inherits an answer from another, so each that differs is
// written where it lies, unless it gains or loses a child.
func (c *change) replaceDirect(level int, old, n *node, address int) {
	if n == old {
		return
	}
	if n.slots != old.slots {
		c.kept, c.keptBlocks = c.kept[:0], c.keptBlocks[:0]
		c.switchTo(level, old, n, address)
		return
	}
	n.placed, n.nodeBase = true, old.nodeBase
	for i, child := range n.children {
		c.replaceDirect(level+1, old.children[i], child, int(n.nodeBase)+i)
	}
	if !slices.Equal(n.entries, old.entries) {
		c.emit(c.layout.writeNode(level, n, address))
	}
}

// soleDifference is the one index at which two lists of one length differ, or -1.
func soleDifference[T comparable](a, b []T) int {
	for i := range a {
		if len(a) == len(b) && a[i] != b[i] {
			if slices.Equal(a[i+1:], b[i+1:]) {
				return i
			}
			break
		}
	}
	return -1
}

// blocks returns a node's results, child nodes and child CAM blocks.
func (l *Layout) blocks(level int, n *node) [3]block {
	var all [3]block
	if !l.Direct {
		all[0] = block{l.Hops[l.StageOf(level)].Memory, n.resultBase, int32(l.resultCount(level, n))}
	}
	if below := n.childLevel(level); len(n.children) > 0 {
		all[1], all[2] = block{l.Words[below].Nodes, n.nodeBase, 0}, block{l.Words[below].CAMs, n.camBase, 0}
		for _, child := range n.children {
			if l.inCAMMemory(below, child) {
				all[2].words++
			} else {
				all[1].words++
			}
		}
	}
	return all
}

// place gives a node and all below it their blocks, and writes those. Where old, the node that it
// replaces, has a block with the same contents, it takes that over.
func (c *change) place(level int, n, old *node) {
	if n.placed {
		c.kept = append(c.kept, n)
		return
	}
	l, below := c.layout, n.childLevel(level)
	if old != nil && old.skipLevels != n.skipLevels {
		old = nil
	}
	slots := n.slots
	for _, child := range n.children {
		var oldChild *node
		if old != nil && n.skipLevels == 0 {
			oldChild = old.childAt(bits.TrailingZeros64(slots))
		}
		c.place(below, child, oldChild)
		slots &= slots - 1
	}

	n.placed = true
	for kind, b := range l.blocks(level, n) {
		base := [...]*int32{&n.resultBase, &n.nodeBase, &n.camBase}[kind]
		switch {
		case b.words == 0:
		case old != nil && l.sameBlock(level, n, old, kind):
			*base = l.blocks(level, old)[kind].start
			c.keptBlocks = append(c.keptBlocks, block{b.memory, *base, b.words})
		default:
			*base = c.take(b.memory, int(b.words))
			c.writeBlock(level, n, b.memory)
		}
	}
}

func (l *Layout) sameBlock(level int, n, old *node, kind int) bool {
	if kind == 0 {
		return !l.isCAM(level, old) && slices.EqualFunc(n.entries, old.entries, func(a, b entry) bool { return a.hop == b.hop })
	}
	elsewhere := func(child *node) bool { return l.inCAMMemory(n.childLevel(level), child) != (kind == 2) }
	return slices.Equal(slices.DeleteFunc(slices.Clone(n.children), elsewhere), slices.DeleteFunc(slices.Clone(old.children), elsewhere))
}

func (c *change) writeBlock(level int, n *node, in *memory.Spec) {
	l, below := c.layout, n.childLevel(level)
	if c.fresh {
		return
	}
	if !l.Direct && in == l.Hops[l.StageOf(level)].Memory {
		l.writeResults(level, n, c.emit)
		return
	}
	l.eachChild(level, n, func(child *node, address int) {
		if l.home(below, child) == in {
			c.emit(l.writeNode(below, child, address))
		}
	})
}

// release frees what the new subtree does not keep of an old one.
func (c *change) release(level int, old *node) {
	if slices.Contains(c.kept, old) {
		return
	}
	for _, b := range c.layout.blocks(level, old) {
		c.give(b)
	}
	for _, child := range old.children {
		c.release(old.childLevel(level), child)
	}
}
