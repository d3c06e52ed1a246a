// Package cuckoo keeps the contents of fsngen_hash: a table of exact keys, each with a code, that
// is read in one pass and changed without a lookup ever missing a key.
package cuckoo

import (
	"fmt"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// Shape fixes the hardware of one table.
type Shape struct {
	KeyBits   int          `json:"key_bits"`
	CodeBits  int          `json:"code_bits"`
	Ways      int          `json:"ways"`
	IndexBits int          `json:"index_bits"`
	Seed      uint64       `json:"seed"`
	Style     memory.Style `json:"style"`
}

// Seeds is how many hash functions are worth trying on keys that will not all go in.
const Seeds = 8

// safeLoad is how full, in percent, a table of so many ways can be.
var safeLoad = map[int]int{2: 42, 3: 80, 4: 90}

// Plan returns the cheapest shape that holds so many keys.
func Plan(keyBits, codeBits, keys int, target memory.Target) (best Shape) {
	for ways := 2; ways <= 4; ways++ {
		s := Shape{KeyBits: keyBits, CodeBits: codeBits, Ways: ways}
		s.IndexBits = max(4, memory.IndexBits(memory.CeilDiv(100*keys, ways*safeLoad[ways])))
		s.Style, _ = target.Cheapest(keyBits+codeBits, 1<<s.IndexBits)
		if ways == 2 || s.Price(target) < best.Price(target) {
			best = s
		}
	}
	return best
}

// Price is the table's memories, hashes and comparators, in LUTs or the same share of the part.
func (s Shape) Price(target memory.Target) int {
	return s.Ways * (target.Price(s.Style, s.KeyBits+s.CodeBits, 1<<s.IndexBits) + s.KeyBits*(s.IndexBits+6)/6)
}

// Valid says whether Plan could have made the shape.
func (s Shape) Valid() bool {
	return s.KeyBits >= 1 && s.KeyBits <= 128 && s.CodeBits >= 1 && s.CodeBits <= 64 && safeLoad[s.Ways] > 0 && s.IndexBits >= 1 && s.IndexBits <= 24
}

// Rows returns the hash functions, way after way: bit n of a hash is the parity of the key's bits
// under row n. Designs store only the seed, so this must never change.
func (s Shape) Rows() []table.Value {
	state := s.Seed
	splitMix := func() uint64 {
		state += 0x9e3779b97f4a7c15
		z := (state ^ state>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		return z ^ z>>31
	}
	rows := make([]table.Value, s.Ways*s.IndexBits)
	for i := range rows {
		rows[i] = table.Value{Hi: splitMix(), Lo: splitMix()}.And(table.Ones(s.KeyBits))
	}
	return rows
}

// Spec describes the table's window on the bus, and the memories behind it.
func (s Shape) Spec(name, doc, codeDoc string) *memory.Spec {
	word := &memory.Layout{Name: "entry"}
	word.Add("code", s.CodeBits, codeDoc+", or 0 in an empty word; the index is {way, hash}")
	word.Add("key", s.KeyBits, "the value")
	spec := memory.NewSpec(name, doc, s.Ways<<s.IndexBits, word)
	for way := range s.Ways {
		spec.Banks = append(spec.Banks, memory.Bank{
			Suffix: fmt.Sprintf("_%04d", way), First: way << s.IndexBits, Depth: 1 << s.IndexBits, Width: word.Width, Style: s.Style,
		})
	}
	return spec
}
