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

// NewBank returns an empty bank.
func NewBank(g Geometry, spec *memory.Spec) *Bank {
	return &Bank{Geometry: g, rows: memory.NewImage(spec), written: make([]bool, g.Lanes())}
}

// Set fills an empty entry. Slice 0 comes last, so each key goes from not matching to its final
// answer in one write. emit may be nil before Load.
func (b *Bank) Set(entry int, p Pattern, emit func(memory.Write)) {
	lane := entry / b.LaneBits
	for slice := b.Slices() - 1; slice >= 0; slice-- {
		value, mask := p.Value.Get(b.slice(slice)), p.Mask.Get(b.slice(slice))
		for row := range uint32(1) << b.slice(slice).Width {
			changed := b.setBit(entry, slice, int(row), (row^value)&mask == 0)
			if emit != nil && (changed || slice > 0 && !b.written[lane]) {
				emit(b.write(lane, slice, int(row)))
			}
		}
	}
	b.written[lane] = true
}

// Clear empties an entry.
func (b *Bank) Clear(entry int, emit func(memory.Write)) {
	for row := range 1 << b.slice(0).Width {
		if b.setBit(entry, 0, row, false) {
			emit(b.write(entry/b.LaneBits, 0, row))
		}
	}
}

// Load emits the writes that put the bank into hardware, whatever that held before.
func (b *Bank) Load(emit func(memory.Write)) {
	for lane, written := range b.written {
		for slice := 0; slice == 0 || written && slice < b.Slices(); slice++ {
			for row := range 1 << b.slice(slice).Width {
				emit(b.write(lane, slice, row))
			}
		}
	}
}

func (b *Bank) setBit(entry, slice, row int, on bool) (changed bool) {
	bit := entry % b.LaneBits
	piece := &b.rows.Word(b.index(entry/b.LaneBits, slice, row))[bit/32]
	if changed = *piece>>(bit%32)&1 != 0 != on; changed {
		*piece ^= 1 << (bit % 32)
	}
	return changed
}

func (b *Bank) write(lane, slice, row int) memory.Write {
	index := b.index(lane, slice, row)
	return memory.Write{Memory: b.rows.Spec, Index: index, Word: slices.Clone(b.rows.Word(index))}
}
