package fsn

import (
	"math/bits"

	"fsngen/internal/compile/memory"
)

// space is which words of one node's memory are in use. A subtree that is copied has the same
// address in each node, so blocks are found in several spaces at once.
type space struct {
	used []uint64
	// count is the words in use, and top is past the highest that ever was.
	count, top int
}

func (s *space) word(i int) uint64 {
	if i < len(s.used) {
		return s.used[i]
	}
	return 0
}

func (s *space) mark(start, words int, used bool) {
	for len(s.used)*64 < start+words {
		s.used = append(s.used, 0)
	}
	for at := start; at < start+words; at++ {
		s.used[at/64] ^= 1 << (at % 64)
	}
	if used {
		s.count, s.top = s.count+words, max(s.top, start+words)
	} else {
		s.count -= words
	}
}

// firstFit is the lowest address, from a given one, with so many words free in every space.
func firstFit(spaces []*space, words, from int) int {
	for start, at := from, from; ; {
		var used uint64
		for _, s := range spaces {
			used |= s.word(at / 64)
		}
		used >>= at % 64
		free := min(bits.TrailingZeros64(used), 64-at%64)
		if at += free; at-start >= words {
			return start
		}
		if used != 0 {
			at += bits.TrailingZeros64(^(used >> free))
			start = at
		}
	}
}

// region is the same block in several memories.
type region struct {
	memories     []*memory.Spec
	start, words int
}
