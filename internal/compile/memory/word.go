// Package memory describes table memories: their words, their contents and their cost in block RAM.
package memory

import (
	"math/bits"

	"fsngen/table"
)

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

// PutValue is Put for a field of up to 128 bits.
func (w Word) PutValue(f Field, value table.Value) {
	w.Put(Field{Name: f.Name, LSB: f.LSB, Width: min(f.Width, 64)}, value.Lo)
	w.Put(Field{Name: f.Name, LSB: f.LSB + 64, Width: max(f.Width-64, 0)}, value.Hi)
}

// Get reads a field of up to 32 bits.
func (w Word) Get(f Field) uint32 {
	pair := uint64(w[f.LSB/32])
	if f.LSB/32+1 < len(w) {
		pair |= uint64(w[f.LSB/32+1]) << 32
	}
	return uint32(pair >> (f.LSB % 32) & (1<<f.Width - 1))
}

// GetValue reads a field of up to 128 bits.
func (w Word) GetValue(f Field) (value table.Value) {
	for at := 0; at < f.Width; at += 32 {
		value = value.Or(table.Number(uint64(w.Get(Field{LSB: f.LSB + at, Width: min(32, f.Width-at)}))).Shl(at))
	}
	return value
}

// AppendBytes appends the whole bytes that hold the word's lowest bits, lowest first.
func (w Word) AppendBytes(bytes []byte, bits int) []byte {
	for i := range (bits + 7) / 8 {
		bytes = append(bytes, byte(w[i/4]>>(i%4*8)))
	}
	return bytes
}

// WordOf undoes AppendBytes.
func WordOf(bytes []byte) Word {
	word := NewWord(8 * len(bytes))
	for i, b := range bytes {
		word[i/4] |= uint32(b) << (i % 4 * 8)
	}
	return word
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
