package fico

import (
	"math/bits"
	"slices"
	"sort"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const maxDirectBits = 13

// intervalDictionary gives exact values, prefixes and ranges a mask each, however they nest.
type intervalDictionary struct {
	PartWords
	roots []*span
	spans map[condition]*span
	// steps is a search's words in order of value. The spare ones repeat the word before.
	steps []step
}

// step is the code of the values from first up to the next step's first.
type step struct{ first, code table.Value }

func (d *intervalDictionary) fill(conditions []condition) {
	intervals := slices.DeleteFunc(slices.Clone(conditions), func(c condition) bool { return !c.isInterval(d.KeyBits()) })
	if !d.build(intervals) {
		// The search ends on a count that was seen to fit, or on none, which always does.
		d.build(intervals[:sort.Search(len(intervals), func(n int) bool { return !d.build(intervals[:n+1]) })])
	}
	for _, root := range d.roots {
		root.number()
	}
	if d.Method == Search {
		values := edges(d.spans, d.KeyBits())
		d.steps = make([]step, 1<<d.IndexBits-1)
		for i := range d.steps {
			first := values[i*len(values)/len(d.steps)]
			d.steps[i] = step{first, d.codeOf(first)}
		}
	}
}

// build arranges intervals in the layers, and says whether their codes and edges fit.
func (d *intervalDictionary) build(intervals []condition) bool {
	d.roots, d.spans = layerIntervals(intervals, d.KeyBits(), len(d.Layers))
	for layer, bits := range d.Layers {
		if layer == len(d.roots) {
			d.roots = append(d.roots, &span{last: table.Ones(d.KeyBits()), layer: layer})
		}
		if d.roots[layer].blockBits = bits; d.roots[layer].measure() > 1<<bits {
			return false
		}
	}
	return d.Method == Direct || len(edges(d.spans, d.KeyBits())) < 1<<d.IndexBits
}

func (d *intervalDictionary) layerLSB(layer int) (lsb int) {
	for _, bits := range d.Layers[:layer] {
		lsb += bits
	}
	return lsb
}

func (d *intervalDictionary) codeOf(value table.Value) (code table.Value) {
	for layer, root := range d.roots {
		code = code.Or(table.Number(root.innermost(value).code).Shl(d.layerLSB(layer)))
	}
	return code
}

func (d *intervalDictionary) encode(c condition) []condition {
	s := d.spans[c]
	if s == nil || s.unused {
		return nil
	}
	lsb, mask := d.layerLSB(s.layer), table.Ones(d.Layers[s.layer]).AndNot(table.Ones(s.blockBits))
	return []condition{{value: table.Number(s.code).Shl(lsb), mask: mask.Shl(lsb)}}
}

func (d *intervalDictionary) writeValue(value int) memory.Write {
	word := memory.NewWord(d.Memory.Width)
	word.PutValue(d.Code, d.codeOf(table.Number(uint64(value))))
	return memory.Write{Memory: d.Memory, Index: value, Word: word}
}

// writeStep stores a step at its place in the search tree.
func (d *intervalDictionary) writeStep(i int) memory.Write {
	word := memory.NewWord(d.Memory.Width)
	word.PutValue(d.Code, d.steps[i].code)
	word.PutValue(d.Key, d.steps[i].first)
	return memory.Write{Memory: d.Memory, Index: (1<<d.IndexBits + i + 1) >> (bits.TrailingZeros(uint(i+1)) + 1), Word: word}
}

func (d *intervalDictionary) load(emit func(memory.Write)) {
	for i := range d.steps {
		emit(d.writeStep(i))
	}
	for value := 0; d.Method == Direct && value < d.Memory.Depth; value++ {
		emit(d.writeValue(value))
	}
}
