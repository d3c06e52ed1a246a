package action

import (
	"maps"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// Every stage has two programs of one step that no entry names.
const (
	PassAt = iota
	MissAt
	fixedSteps
)

// store is one stage's programs. A program is written to free steps, and takes effect with its entry.
type store struct {
	*StoreWords
	layout *Layout
	miss   step
	pool   *memory.Pool
	placed map[int]placement
}

type placement struct {
	program
	start int
}

func newStore(l *Layout, words *StoreWords, miss step) *store {
	s := &store{StoreWords: words, layout: l, miss: miss, pool: memory.NewPool(words.Steps, "steps"), placed: map[int]placement{}}
	_, _ = s.pool.Take(fixedSteps)
	return s
}

func (s *store) reserve(p program) (placement, error) {
	if len(p) > MaxSteps {
		return placement{}, &memory.FullError{What: "a list of actions", Unit: "steps", Need: len(p), Have: MaxSteps, Most: MaxSteps}
	}
	start, err := s.pool.Take(len(p))
	return placement{p, start}, err
}

func (s *store) cancel(p placement) {
	if len(p.program) > 0 {
		s.pool.Give(p.start, len(p.program))
	}
}

// commit points an entry at a reserved program. The steps that it had are free for the next change,
// so a fence must come before that.
func (s *store) commit(index int, p placement, emit func(memory.Write)) {
	s.free(index)
	s.placed[index] = p
	s.write(index, emit)
}

func (s *store) free(index int) {
	s.cancel(s.placed[index])
	delete(s.placed, index)
}

func (s *store) write(index int, emit func(memory.Write)) {
	p, entry := s.placed[index], memory.NewWord(s.Entries.Width)
	for i, st := range p.program {
		if st.code == note {
			st.arg = st.arg.Or(table.Number(uint64(index) << 8))
		}
		emit(s.writeStep(p.start+i, st))
	}
	entry.Put(s.Start, uint64(p.start))
	entry.Put(s.More, uint64(len(p.program)-1))
	entry.PutFlag(s.Copies, s.Copies.Width > 0 && slices.ContainsFunc(p.program[:len(p.program)-1], step.sends))
	emit(memory.Write{Memory: s.Entries, Index: index, Word: entry})
}

func (s *store) writeStep(at int, st step) memory.Write {
	word := memory.NewWord(s.Steps.Width)
	word.Put(s.layout.Code, uint64(st.code))
	word.PutFlag(s.layout.Deferred, st.deferred)
	word.PutValue(s.layout.Arg, st.arg)
	return memory.Write{Memory: s.Steps, Index: at, Word: word}
}

func (s *store) load(emit func(memory.Write)) {
	emit(s.writeStep(PassAt, step{code: pass}))
	emit(s.writeStep(MissAt, s.miss))
	for _, index := range slices.Sorted(maps.Keys(s.placed)) {
		s.write(index, emit)
	}
}
