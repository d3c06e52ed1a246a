package fsn

import (
	"cmp"
	"slices"
)

// Limits on a trie's shape.
const (
	MinStride, MaxStride           = 2, 6
	MinInitialBits, MaxInitialBits = 1, 20
	MinStages, MaxStages           = 1, 8

	// MaxSkip is the most levels that one skip word passes; each costs a comparator in every level.
	MaxSkip = 4
	// MaxCAMEntries is the most prefixes in a CAM block.
	MaxCAMEntries = 3

	maxSlots = 1 << MaxStride
)

// Shape is how a trie cuts up an address. Levels count from 0, after the initial array.
type Shape struct {
	AddressBits int `json:"address_bits"`
	InitialBits int `json:"initial_bits"`
	Stride      int `json:"stride"`
	Stages      int `json:"stages"`
	// TrieBits, if not 0, is where the last level ends. Longer prefixes lie in a CAM beside the trie.
	TrieBits int `json:"trie_bits,omitempty"`
	// Strides, if not nil, gives each level's bits in place of Stride. Such levels have no skips.
	Strides []int `json:"strides,omitempty"`
}

// End is the length of the longest prefix that the trie holds.
func (s Shape) End() int { return cmp.Or(s.TrieBits, s.AddressBits) }

func within(value, low, high int) bool { return low <= value && value <= high }

func (s Shape) isValid() bool {
	ok := (s.AddressBits == 32 || s.AddressBits == 128) && within(s.Stride, MinStride, MaxStride) && within(s.Stages, MinStages, MaxStages) &&
		within(s.InitialBits, MinInitialBits, MaxInitialBits) && (s.TrieBits == 0 || within(s.TrieBits, s.InitialBits+1, s.AddressBits-1))
	for _, stride := range s.Strides {
		ok = ok && within(stride, 1, MaxStride)
	}
	return ok && (s.Strides == nil || s.Start(len(s.Strides)) == s.End())
}

// divide parts sorted routes into those that the trie holds, and those that are too long for it.
func (s Shape) divide(routes []Route) (inTrie, long []Route) {
	isLong := func(r Route) bool { return int(r.length) > s.End() }
	if !slices.ContainsFunc(routes, isLong) {
		return routes, nil
	}
	for _, route := range routes {
		if isLong(route) {
			long = append(long, route)
		} else {
			inTrie = append(inTrie, route)
		}
	}
	return inTrie, long
}

// Family is "ipv4" or "ipv6".
func (s Shape) Family() string {
	if s.AddressBits == 32 {
		return "ipv4"
	}
	return "ipv6"
}

// LevelCount is the number of tree-bitmap levels.
func (s Shape) LevelCount() int {
	if s.Strides != nil {
		return len(s.Strides)
	}
	return (s.End() - s.InitialBits + s.Stride - 1) / s.Stride
}

// Start is the first address bit of a level.
func (s Shape) Start(level int) int {
	if s.Strides == nil {
		return s.InitialBits + level*s.Stride
	}
	start := s.InitialBits
	for _, stride := range s.Strides[:level] {
		start += stride
	}
	return start
}

// StrideAt is the number of bits that a level takes; the last level takes what is left.
func (s Shape) StrideAt(level int) int {
	if s.Strides != nil {
		return s.Strides[level]
	}
	return min(s.Stride, s.End()-s.Start(level))
}

// SkipAt is the most levels that a skip word in this level can pass, or 0 if it can hold none.
func (s Shape) SkipAt(level int) int {
	if reach := min(MaxSkip, s.LevelCount()-1-level); reach >= 2 && s.Strides == nil {
		return reach
	}
	return 0
}

// StageCount is the number of FSN modules: as many as asked for, but each needs a level.
func (s Shape) StageCount() int { return min(s.Stages, s.LevelCount()) }

// StageOf is the FSN module that holds a level. Later modules take the remainder, since the first
// also has the initial array.
func (s Shape) StageOf(level int) int {
	each, extra := s.LevelCount()/s.StageCount(), s.LevelCount()%s.StageCount()
	short := s.StageCount() - extra
	if level < short*each {
		return level / each
	}
	return short + (level-short*each)/(each+1)
}

// PrefixBits is the width of a prefix bit vector: one bit for each prefix of length 1 to stride.
func PrefixBits(stride int) int { return 2<<stride - 2 }
