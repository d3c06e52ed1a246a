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
	// last is the pattern that each entry had last, where that is known. Its rows beyond slice 0 still show it.
	last []Pattern `frozen:"-"`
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
	if b.last == nil {
		b.last = make([]Pattern, b.Entries)
	}
	lane, last := entry/b.LaneBits, b.last[entry]
	b.last[entry] = p.Clone()
	for slice := b.Slices() - 1; slice >= 0; slice-- {
		bits := b.slice(slice)
		value, mask := p.Value.Get(bits), p.Mask.Get(bits)
		if slice > 0 && last.Mask != nil && last.Mask.Get(bits) == mask && last.Value.Get(bits) == value {
			continue
		}
		b.setRows(entry, b.index(lane, slice, 0), b.rowsOf(slice), value&mask, mask, slice > 0 && !b.written[lane], emit)
	}
	b.written[lane] = true
}

// Clear empties an entry.
func (b *Bank) Clear(entry int, emit func(memory.Write)) {
	const noRow = 1 // no row equals it under an empty mask
	first := b.index(entry/b.LaneBits, 0, 0)
	b.setRows(entry, first, b.rowsOf(0), noRow, 0, false, emit)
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

// setRows makes an entry accept the rows that equal value under mask. It emits those that change, or all.
func (b *Bank) setRows(entry, first, rows int, value, mask uint32, all bool, emit func(memory.Write)) {
	at, bit := entry%b.LaneBits/32, uint32(1)<<(entry%b.LaneBits%32)
	for row := range rows {
		piece := &b.rows.Word(first + row)[at]
		changed := (*piece&bit != 0) != (uint32(row)&mask == value)
		if changed {
			*piece ^= bit
		}
		if emit != nil && (changed || all) {
			emit(b.write(first + row))
		}
	}
}

func (b *Bank) write(index int) memory.Write {
	return memory.Write{Memory: b.rows.Spec, Index: index, Word: slices.Clone(b.rows.Word(index))}
}
