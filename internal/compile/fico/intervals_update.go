package fico

import (
	"cmp"
	"slices"
	"sort"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// newSpan finds an interval a layer in which it holds and crosses no other, and a spare code in
// the block of the span around it. That block is what existing masks match, so they match it too.
func (d *intervalDictionary) newSpan(c condition) *span {
	if !c.isInterval(d.KeyBits()) {
		return nil
	}
	first, last := c.value, c.end(d.KeyBits())
	for layer, root := range d.roots {
		outer := root.innermost(first)
		if outer.last.Compare(last) < 0 || outer.after(first) != outer.after(last) {
			continue
		}
		code := outer.code + 1
		for _, inner := range slices.SortedFunc(slices.Values(outer.inner), func(a, b *span) int { return cmp.Compare(a.code, b.code) }) {
			if inner.code == code {
				code += 1 << inner.blockBits
			}
		}
		if code < outer.code+1<<outer.blockBits {
			return &span{first: first, last: last, condition: c, layer: layer, parent: outer, code: code}
		}
	}
	return nil
}

func (d *intervalDictionary) hasRoom(c condition) bool {
	if d.spans[c] != nil {
		return true
	}
	s := d.newSpan(c)
	if s == nil || d.Method == Direct {
		return s != nil
	}
	needed := 0
	for _, edge := range d.edgesOf(s) {
		if d.steps[d.stepOf(edge)].first != edge {
			needed++
		}
	}
	for i := 1; i < len(d.steps) && needed > 0; i++ {
		if d.isSpare(i) {
			needed--
		}
	}
	return needed == 0
}

func (d *intervalDictionary) add(c condition, emit func(memory.Write)) {
	if s := d.spans[c]; s != nil {
		s.unused = false
		return
	}
	s := d.newSpan(c)
	if d.Method == Search {
		for _, edge := range d.edgesOf(s) {
			d.insertEdge(edge, emit)
		}
	}
	d.spans[c], s.parent.inner = s, slices.Insert(s.parent.inner, s.parent.after(s.first), s)
	d.recode(s, emit)
}

func (d *intervalDictionary) remove(c condition, emit func(memory.Write)) {
	d.spans[c].unused = true
	for s := d.spans[c]; s.unused && len(s.inner) == 0; s = s.parent {
		delete(d.spans, s.condition)
		at := s.parent.after(s.first) - 1
		s.parent.inner = slices.Delete(s.parent.inner, at, at+1)
		d.recode(s, emit)
		for _, edge := range d.edgesOf(s) {
			if d.Method == Search {
				d.dropEdge(edge, emit)
			}
		}
	}
}

func (d *intervalDictionary) edgesOf(s *span) []table.Value {
	if s.last == table.Ones(d.KeyBits()) {
		return []table.Value{s.first}
	}
	return []table.Value{s.first, s.last.Add(1)}
}

// stepOf is the step that a search for a value ends on: the last that begins at or before it.
func (d *intervalDictionary) stepOf(value table.Value) int {
	return sort.Search(len(d.steps), func(i int) bool { return d.steps[i].first.Compare(value) > 0 }) - 1
}

func (d *intervalDictionary) isSpare(i int) bool {
	return i > 0 && d.steps[i].first == d.steps[i-1].first
}

// setStep fences each write, since a search reads its steps on different clocks.
func (d *intervalDictionary) setStep(i int, s step, emit func(memory.Write)) {
	if d.steps[i] != s {
		d.steps[i] = s
		emit(d.writeStep(i))
		emit(memory.Fence)
	}
}

// recode rewrites the codes of a span's values.
func (d *intervalDictionary) recode(s *span, emit func(memory.Write)) {
	if d.Method == Direct {
		for value := s.first.Lo; value <= s.last.Lo; value++ {
			emit(d.writeValue(int(value)))
		}
		return
	}
	for i := d.stepOf(s.last); i >= 0 && d.steps[i].first.Compare(s.first) >= 0; i-- {
		d.setStep(i, step{d.steps[i].first, d.codeOf(d.steps[i].first)}, emit)
	}
}

// insertEdge begins a step at a value, with the code that it has already. The steps between there
// and the nearest spare one move along by one, each copied before it is overwritten, so that the
// list stays in order and whole.
func (d *intervalDictionary) insertEdge(edge table.Value, emit func(memory.Write)) {
	at := d.stepOf(edge)
	if d.steps[at].first == edge {
		return
	}
	added := step{edge, d.steps[at].code}
	for distance := 0; ; distance++ {
		if left := at - distance; left >= 0 && d.isSpare(left) {
			for i := left; i < at; i++ {
				d.setStep(i, d.steps[i+1], emit)
			}
			d.setStep(at, added, emit)
			return
		}
		if right := at + 1 + distance; right < len(d.steps) && d.isSpare(right) {
			for i := right - 1; i > at+1; i-- {
				d.setStep(i, d.steps[i-1], emit)
			}
			d.setStep(at+1, added, emit)
			return
		}
	}
}

// dropEdge makes spares of the steps at a value, if the code no longer changes there.
func (d *intervalDictionary) dropEdge(edge table.Value, emit func(memory.Write)) {
	if edge.IsZero() {
		return
	}
	if before := d.stepOf(edge.Add(-1)); d.steps[before].code == d.codeOf(edge) {
		for i, last := before+1, d.stepOf(edge); i <= last; i++ {
			d.setStep(i, d.steps[before], emit)
		}
	}
}
