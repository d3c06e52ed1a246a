package fsn

import (
	"math/bits"

	"fsngen/internal/compile/memory"
)

// home is the memory that holds a node.
func (l *Layout) home(level int, n *node) *memory.Spec {
	if l.isCAM(level, n) {
		return l.Words[level].CAMs
	}
	return l.Words[level].Nodes
}

// eachChild visits a placed node's children with their addresses.
func (l *Layout) eachChild(level int, n *node, visit func(child *node, address int)) {
	nextNode, nextCAM := int(n.nodeBase), int(n.camBase)
	for _, child := range n.children {
		next := &nextNode
		if l.inCAMMemory(n.childLevel(level), child) {
			next = &nextCAM
		}
		visit(child, *next)
		*next++
	}
}

func (l *Layout) writeInitial(slot int, hop Hop, root *node, address int) memory.Write {
	w := &l.Initial
	word := memory.NewWord(w.Memory.Width)
	if root != nil {
		word.Put(w.HasChild, 1)
		word.PutFlag(w.InCAM, l.inCAMMemory(0, root))
		word.Put(w.Child, uint64(address))
	}
	if hop != NoHop {
		word.Put(w.Hit, 1)
		word.Put(w.Hop, uint64(hop))
	}
	return memory.Write{Memory: w.Memory, Index: slot, Word: word}
}

func (l *Layout) writeResult(level int, n *node, i int) memory.Write {
	w, word := l.Hops[l.StageOf(level)], memory.NewWord(l.HopBits)
	word.Put(w.Hop, uint64(n.entries[i].hop))
	return memory.Write{Memory: w.Memory, Index: int(n.resultBase) + i, Word: word}
}

func (l *Layout) writeResults(level int, n *node, emit func(memory.Write)) {
	for i := range l.resultCount(level, n) {
		emit(l.writeResult(level, n, i))
	}
}

// resultCount is the size of a node's block of next hops.
func (l *Layout) resultCount(level int, n *node) int {
	if l.Direct || l.isCAM(level, n) {
		return 0
	}
	return len(n.entries)
}

// writeNode makes the word of a placed node.
func (l *Layout) writeNode(level int, n *node, address int) memory.Write {
	word := memory.NewWord(l.home(level, n).Width)
	switch {
	case l.Direct:
		l.packDirect(word, level, n)
	case l.isCAM(level, n):
		l.packCAM(word, level, n)
	case n.skipLevels > 0:
		l.packSkip(word, level, n)
	default:
		l.packBitmap(word, level, n)
	}
	return memory.Write{Memory: l.home(level, n), Index: address, Word: word}
}

func (l *Layout) packDirect(word memory.Word, level int, n *node) {
	w, width := &l.Words[level], l.HopBits+1
	put := func(slot int, code uint64) {
		word.Put(memory.Field{Name: w.Slots.Name, LSB: w.Slots.LSB + slot*width, Width: width}, code)
	}
	for _, e := range n.entries {
		put(e.value(), 1<<l.HopBits|uint64(e.hop))
	}
	for slots := n.slots; slots != 0; slots &= slots - 1 {
		put(bits.TrailingZeros64(slots), directChild)
	}
	word.Put(w.NodeBase, uint64(n.nodeBase))
}

func (l *Layout) packCAM(word memory.Word, level int, n *node) {
	w := &l.Words[level]
	word.PutFlag(w.IsCAM, !l.Levels[level].Split())
	for i, e := range n.entries {
		word.Put(w.CAMCodes[i], uint64(e.value()<<1|1)<<(w.CAMCodes[i].Width-1-e.length()))
		word.Put(w.CAMHops[i], uint64(e.hop))
	}
}

func (l *Layout) packSkip(word memory.Word, level int, n *node) {
	w := &l.Words[level]
	word.Put(w.IsSkip, 1)
	if l.inCAMMemory(n.childLevel(level), n.children[0]) {
		word.Put(w.SkipToCAM, 1)
		word.Put(w.SkipTarget, uint64(n.camBase))
	} else {
		word.Put(w.SkipTarget, uint64(n.nodeBase))
	}
	word.PutBit(w.SkipLength, int(n.skipLevels)-2)
	word.Put(w.SkipBits, uint64(n.skipBits)<<(w.SkipBits.Width-int(n.skipLevels)*l.Stride))
}

func (l *Layout) packBitmap(word memory.Word, level int, n *node) {
	w := &l.Words[level]
	word.Put(w.ResultBase, uint64(n.resultBase))
	for _, e := range n.entries {
		word.PutBit(w.Prefixes, int(e.position)-2)
	}
	word.Put(w.NodeBase, uint64(n.nodeBase))
	word.Put(w.CAMBase, uint64(n.camBase))
	slots := n.slots
	for _, child := range n.children {
		vector := w.NodeChildren
		if l.inCAMMemory(level+1, child) {
			vector = w.CAMChildren
		}
		word.PutBit(vector, bits.TrailingZeros64(slots))
		slots &= slots - 1
	}
}
