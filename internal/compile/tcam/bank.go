package tcam

import (
	"slices"

	"fsngen/internal/compile/memory"
)

// Pattern matches the keys that equal Value wherever Mask has a 1.
type Pattern struct{ Value, Mask memory.Word }

// NewPattern returns the pattern that matches every key.
func NewPattern(keyBits int) Pattern {
	return Pattern{memory.NewWord(keyBits), memory.NewWord(keyBits)}
}

// Clone returns a copy that shares nothing.
func (p Pattern) Clone() Pattern { return Pattern{slices.Clone(p.Value), slices.Clone(p.Mask)} }

// Bank is the host's copy of a bank's rows. An empty entry is one that slice 0 never accepts.
type Bank struct {
	Geometry
	rows *memory.Image
	// written says which lanes the hardware has in full. Of the others it has only slice 0.
	written []bool
}

// NewBank returns an empty bank. One that takes turns has many rows, so its entries begin by
// accepting anything in the other slices, and a rule writes only those that it constrains.
func NewBank(g Geometry, spec *memory.Spec) *Bank {
	b := &Bank{Geometry: g, rows: memory.NewImage(spec), written: make([]bool, g.Lanes())}
	for lane := 0; g.Turns > 0 && lane < g.Lanes(); lane++ {
		all := memory.NewWord(g.LaneBits)
		all.Put(memory.Field{Width: g.LaneBits}, 1<<min(g.LaneBits, g.Entries-lane*g.LaneBits)-1)
		for at := g.index(lane, 1, 0); at <= g.index(lane, g.Slices()-1, 1<<g.SliceBits-1); at++ {
			copy(b.rows.Word(at), all)
		}
		b.written[lane] = true
	}
	return b
}

// Set fills an empty entry. Slice 0 comes last, so each key goes from not matching to its final
// answer in one write. emit may be nil before Load.
func (b *Bank) Set(entry int, p Pattern, emit func(memory.Write)) {
	lane := entry / b.LaneBits
	for slice := b.Slices() - 1; slice >= 0; slice-- {
		value, mask, first := p.Value.Get(b.slice(slice)), p.Mask.Get(b.slice(slice)), b.index(lane, slice, 0)
		for row := range b.rowsOf(slice) {
			changed := b.setBit(entry, first+row, (uint32(row)^value)&mask == 0)
			if emit != nil && (changed || slice > 0 && !b.written[lane]) {
				emit(b.write(first + row))
			}
		}
	}
	b.written[lane] = true
}

// Clear empties an entry.
func (b *Bank) Clear(entry int, emit func(memory.Write)) {
	first := b.index(entry/b.LaneBits, 0, 0)
	for row := range b.rowsOf(0) {
		if b.setBit(entry, first+row, false) {
			emit(b.write(first + row))
		}
	}
}

// Load emits the writes that put the bank into hardware, whatever that held before.
func (b *Bank) Load(emit func(memory.Write)) {
	for lane, written := range b.written {
		for slice := 0; slice == 0 || written && slice < b.Slices(); slice++ {
			first := b.index(lane, slice, 0)
			for row := range b.rowsOf(slice) {
				emit(b.write(first + row))
			}
		}
	}
}

func (b *Bank) setBit(entry, index int, on bool) (changed bool) {
	bit := entry % b.LaneBits
	piece := &b.rows.Word(index)[bit/32]
	if changed = *piece>>(bit%32)&1 != 0 != on; changed {
		*piece ^= 1 << (bit % 32)
	}
	return changed
}

func (b *Bank) write(index int) memory.Write {
	return memory.Write{Memory: b.rows.Spec, Index: index, Word: slices.Clone(b.rows.Word(index))}
}
