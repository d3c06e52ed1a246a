package memory

import "math/bits"

// longRun is the size class of every free run that is as long as any block.
const longRun = 128

// Pool allocates blocks in one memory. It takes the shortest free run that fits, the lowest of
// those, and joins freed neighbours; that keeps long runs whole. Its choices depend only on which
// words are free, so undoing a change leaves no trace.
type Pool struct {
	spec *Spec
	unit string
	used int
	// edge holds a free run's length at its first and its last word, and 0 at a used one.
	edge    []int32
	classes [longRun + 1]addressSet
}

// NewPool returns a pool with every word free. unit is what its messages call a word.
func NewPool(spec *Spec, unit string) *Pool {
	p := &Pool{spec: spec, unit: unit, edge: make([]int32, spec.Depth)}
	p.addRun(0, spec.Depth)
	return p
}

// Used is the number of words that are taken.
func (p *Pool) Used() int { return p.used }

// Depth is the number of words.
func (p *Pool) Depth() int { return p.spec.Depth }

// Take returns the start of a block, or a *FullError.
func (p *Pool) Take(words int) (int, error) {
	for class := min(words, longRun); class <= longRun; class++ {
		if start := p.classes[class].lowest(); start >= 0 && int(p.edge[start]) >= words {
			p.Carve(start, start, words)
			return start, nil
		}
	}
	full := &FullError{What: p.spec.Doc, Unit: p.unit, Need: p.used + words, Have: p.spec.Depth}
	if full.Need <= full.Have {
		full.Split = words
	}
	return 0, full
}

// Carve takes a block out of the free run that begins at run.
func (p *Pool) Carve(run, start, words int) {
	end := run + p.removeRun(run)
	p.addRun(run, start-run)
	p.addRun(start+words, end-start-words)
	p.used += words
}

// Give frees a block, and returns the start of the run that it is now in.
func (p *Pool) Give(start, words int) (run int) {
	run, end := start, start+words
	if start > 0 && p.edge[start-1] > 0 {
		run -= p.removeRun(start - int(p.edge[start-1]))
	}
	if end < len(p.edge) && p.edge[end] > 0 {
		end += p.removeRun(end)
	}
	p.addRun(run, end-run)
	p.used -= words
	return run
}

func (p *Pool) addRun(start, length int) {
	if length > 0 {
		p.edge[start], p.edge[start+length-1] = int32(length), int32(length)
		p.classes[min(length, longRun)].add(start, len(p.edge))
	}
}

func (p *Pool) removeRun(start int) (length int) {
	length = int(p.edge[start])
	p.edge[start], p.edge[start+length-1] = 0, 0
	p.classes[min(length, longRun)].remove(start)
	return length
}

// addressSet is a bit for each address.
type addressSet struct {
	words []uint64
	count int
	// from is a word before which none has a bit set.
	from int
}

func (s *addressSet) add(address, depth int) {
	if s.words == nil {
		s.words = make([]uint64, CeilDiv(depth, 64))
	}
	if s.count++; s.count == 1 || address/64 < s.from {
		s.from = address / 64
	}
	s.words[address/64] |= 1 << (address % 64)
}

func (s *addressSet) remove(address int) {
	s.words[address/64] &^= 1 << (address % 64)
	s.count--
}

// lowest is -1 if the set is empty.
func (s *addressSet) lowest() int {
	if s.count == 0 {
		return -1
	}
	for s.words[s.from] == 0 {
		s.from++
	}
	return 64*s.from + bits.TrailingZeros64(s.words[s.from])
}
