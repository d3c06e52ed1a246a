package fsn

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
}

// Family is "ipv4" or "ipv6".
func (s Shape) Family() string {
	if s.AddressBits == 32 {
		return "ipv4"
	}
	return "ipv6"
}

// LevelCount is the number of tree-bitmap levels.
func (s Shape) LevelCount() int { return (s.AddressBits - s.InitialBits + s.Stride - 1) / s.Stride }

// Start is the first address bit of a level.
func (s Shape) Start(level int) int { return s.InitialBits + level*s.Stride }

// StrideAt is the number of bits that a level takes; the last level takes what is left.
func (s Shape) StrideAt(level int) int { return min(s.Stride, s.AddressBits-s.Start(level)) }

// SkipAt is the most levels that a skip word in this level can pass, or 0 if it can hold none.
func (s Shape) SkipAt(level int) int {
	if reach := min(MaxSkip, s.LevelCount()-1-level); reach >= 2 {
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
