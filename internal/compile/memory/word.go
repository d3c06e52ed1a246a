// Package memory describes table memories: their words, their contents and their cost in block RAM.
package memory

import "math/bits"

// Field is a run of bits in a word. A field of width 0 is absent and reads as zero.
type Field struct {
	Name       string
	LSB, Width int
	Doc        string
}

// Layout is one way to read a memory's word. A memory that holds several kinds of word has several.
type Layout struct {
	Name   string
	Fields []Field
	Width  int
}

// Add declares the next field, above those already there.
func (l *Layout) Add(name string, width int, doc string) Field {
	field := Field{Name: name, LSB: l.Width, Width: width, Doc: doc}
	if width > 0 {
		l.Fields = append(l.Fields, field)
		l.Width += width
	}
	return field
}

// Variant starts another layout with the fields that l has so far.
func (l *Layout) Variant(name string) *Layout {
	return &Layout{Name: name, Fields: append([]Field(nil), l.Fields...), Width: l.Width}
}

// Word is a memory word in 32-bit pieces, least significant first, as the bus carries it.
type Word []uint32

// NewWord returns a zero word of the given width.
func NewWord(width int) Word { return make(Word, Pieces(width)) }

// Pieces is the number of 32-bit pieces in a word of the given width.
func Pieces(width int) int { return (width + 31) / 32 }

// Put stores a value in a field that is still zero. A value too wide for it is a compiler bug.
func (w Word) Put(f Field, value uint64) {
	if bits.Len64(value) > f.Width {
		panic("memory: value too wide for field " + f.Name)
	}
	for at := f.LSB; value != 0; {
		w[at/32] |= uint32(value << (at % 32))
		taken := 32 - at%32
		value >>= taken
		at += taken
	}
}

// PutFlag sets a one-bit field if on is true.
func (w Word) PutFlag(f Field, on bool) {
	if on {
		w.Put(f, 1)
	}
}

// PutBit sets one bit of a field.
func (w Word) PutBit(f Field, bit int) {
	at := f.LSB + bit
	w[at/32] |= 1 << (at % 32)
}

// IndexBits is the width of an index into count things, and at least 1.
func IndexBits(count int) int { return max(1, bits.Len(uint(max(count, 1)-1))) }
