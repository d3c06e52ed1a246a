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

func (l *Layout) packInitial(hop Hop, root *node, address int) memory.Word {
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
	return word
}

func (l *Layout) packResult(stage int, hop Hop) memory.Word {
	word := memory.NewWord(l.HopBits)
	word.Put(l.Hops[stage].Hop, uint64(hop))
	return word
}

// packNode makes the word of a node whose own blocks are placed.
func (l *Layout) packNode(level int, n *node) memory.Word {
	word := memory.NewWord(l.home(level, n).Width)
	switch {
	case l.isCAM(level, n):
		l.packCAM(word, level, n)
	case n.skipLevels > 0:
		l.packSkip(word, level, n)
	default:
		l.packBitmap(word, level, n)
	}
	return word
}

func (l *Layout) packCAM(word memory.Word, level int, n *node) {
	w := &l.Words[level]
	word.PutFlag(w.IsCAM, !l.Levels[level].Split())
	for i, e := range n.entries {
		word.Put(w.CAMCodes[i], uint64(e.value()<<1|1)<<(l.StrideAt(level)-e.length()))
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
