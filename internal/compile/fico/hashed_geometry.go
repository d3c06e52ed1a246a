package fico

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// Hashed is a bank in block RAM: hash tables, or ways, that store and compare whole rules. Each way
// hashes the key's bits under a mask of its own, which is contents.
type Hashed struct {
	// Slices make up the key, from bit 0. A rule that asks anything of other bits does not go here.
	Slices    []Slice `json:"slices"`
	Ways      int     `json:"ways"`
	IndexBits int     `json:"index_bits"`
	// Rules is how many it was sized for, which is fewer than it has words.
	Rules int `json:"rules"`
}

// Slice is some bits of a column.
type Slice struct {
	Column int         `json:"column"`
	Mask   table.Value `json:"mask"`
	Form   Form        `json:"form"`
}

// TableColumn stands for the table's number, in a shared classifier.
const TableColumn = -1

// Form is what a rule in a hashed bank may ask of a slice.
type Form string

// The forms. A bank whose slices are Shared is exact: a way's mask is that of all its rules.
const (
	Shared Form = "shared"
	Whole  Form = "whole"
	Prefix Form = "prefix"
	Range  Form = "range"
	Masked Form = "masked"
)

// Forms is in the order of the Verilog's numbers, each taking more of a word than the last.
var Forms = []Form{Shared, Whole, Prefix, Range, Masked}

const (
	maxWays = 64
	// portBits is the width of every field that may have a range.
	portBits = 16
)

// key is a value or a mask over a bank's slices.
type key [4]uint64

const maxKeyBits = 64 * len(key{})

func (k key) and(m key) key      { return key{k[0] & m[0], k[1] & m[1], k[2] & m[2], k[3] & m[3]} }
func (k key) covers(m key) bool  { return m[0]&^k[0]|m[1]&^k[1]|m[2]&^k[2]|m[3]&^k[3] == 0 }
func (k key) compare(m key) int  { return slices.Compare(k[:], m[:]) }
func (k key) parity(m *key) int  { return bits.OnesCount64(k[0]&m[0]^k[1]&m[1]^k[2]&m[2]^k[3]&m[3]) & 1 }
func (k key) isSet(bit int) bool { return k[bit/64]>>(bit%64)&1 != 0 }
func (k key) onesCount() (n int) {
	for _, piece := range k {
		n += bits.OnesCount64(piece)
	}
	return n
}

// put sets bits that are still zero.
func (k *key) put(lsb int, v table.Value) {
	for i, piece := range []uint64{v.Lo, v.Hi} {
		at := lsb/64 + i
		if low := piece << (lsb % 64); low != 0 {
			k[at] |= low
		}
		if high := piece >> (64 - lsb%64); high != 0 {
			k[at+1] |= high
		}
	}
}

// putInto stores the key's bits from one up in a field.
func (k key) putInto(word memory.Word, field memory.Field, from int) {
	for bit := range field.Width {
		if k.isSet(from + bit) {
			word.PutBit(field, bit)
		}
	}
}

func onesKey(count int) (k key) {
	for lsb := 0; lsb < count; lsb += 64 {
		k.put(lsb, table.Ones(min(64, count-lsb)))
	}
	return k
}

// Bits is the slice's width.
func (s Slice) Bits() int { return s.Mask.OnesCount() }

// BoundBits is what a word needs, beside the value, to say which values of the slice match.
func (s Slice) BoundBits() int {
	return map[Form]int{Whole: 1, Prefix: bits.Len(uint(s.Bits())), Range: s.Bits(), Masked: s.Bits()}[s.Form]
}

// IsExact says that each way's rules share its mask.
func (h Hashed) IsExact() bool { return h.Slices[0].Form == Shared }

// KeyBits is the width of its slices together.
func (h Hashed) KeyBits() (sum int) {
	for _, s := range h.Slices {
		sum += s.Bits()
	}
	return sum
}

// ImpliedBits is the key's low bits that a word need not store. Each feeds one bit of the hash
// alone, so two keys that share a hash and all other bits share these too.
func (h Hashed) ImpliedBits() int {
	if h.IsExact() && h.KeyBits() > h.IndexBits {
		return h.IndexBits
	}
	return 0
}

// Stirs break up the patterns that a hash of parities alone has on regular keys, such as a few addresses in every VLAN.
// Like the rows, they are not stored in designs, and must never change.
var Stirs = [1 << stirBits]uint16{
	0x0000, 0x9e37, 0x79b9, 0x7f4a, 0x7c15, 0xbf58, 0x476d, 0x1ce4, 0xe58e, 0x94d0, 0x49bb, 0x1331, 0x11eb, 0xd6e8, 0xfea6, 0x6659,
}

const stirBits = 4

// hashRows is a way's hash. Each row gives the parity of the key's bits under it. The last few choose a stir, which is XORed onto the others.
func (h Hashed) hashRows(way int) []key {
	random, rows, implied, all := rand.NewPCG(uint64(way), 0x66736e67), make([]key, h.IndexBits+stirBits), h.ImpliedBits(), onesKey(h.KeyBits())
	for n := range rows {
		rows[n] = key{random.Uint64() >> implied << implied, random.Uint64(), random.Uint64(), random.Uint64()}.and(all)
		if n < implied {
			rows[n][0] |= 1 << n
		}
	}
	return rows
}

// HashRows is a way's rows side by side, as the Verilog takes them, and their width.
func (h Hashed) HashRows(way int) (memory.Word, int) {
	width, rows := h.KeyBits(), h.hashRows(way)
	word := memory.NewWord(len(rows) * width)
	for n, row := range rows {
		row.putInto(word, memory.Field{LSB: n * width, Width: width}, 0)
	}
	return word, len(rows) * width
}

func (g Geometry) bitsOf(column int) int {
	if column == TableColumn {
		return g.tableBits()
	}
	return g.Columns[column].Bits()
}

func (g Geometry) validHashed(h Hashed) bool {
	sound := len(h.Slices) > 0 && h.Ways >= 2 && h.Ways <= maxWays && h.IndexBits >= 1 && h.IndexBits <= 16 && h.KeyBits() <= maxKeyBits &&
		h.Rules >= 1 && h.Rules <= h.Ways<<h.IndexBits
	return sound && !slices.ContainsFunc(h.Slices, func(s Slice) bool {
		return s.Column < TableColumn || s.Column >= len(g.Columns) || s.Mask.IsZero() || !s.Mask.AndNot(table.Ones(g.bitsOf(s.Column))).IsZero() ||
			!slices.Contains(Forms, s.Form) || s.Form == Shared != h.IsExact() || s.Form == Range && s.Mask != table.Ones(portBits)
	})
}

// HashedWords is a hashed bank's memories.
type HashedWords struct {
	Hashed
	Name                  string
	Words, Masks          *memory.Spec
	Rule, Strength, Value memory.Field
	// Places has each slice's in the key, and Bounds its bound in a word.
	Places, Bounds []memory.Field
}

// SliceName is that of the slice's column.
func (g Geometry) SliceName(s Slice) string {
	if s.Column == TableColumn {
		return "table_number"
	}
	return g.Columns[s.Column][0].String()
}

func (g Geometry) hashedWords(number int) HashedWords {
	h := g.Hashed[number]
	w, word, mask := HashedWords{Hashed: h, Name: fmt.Sprint("hashed", number)}, &memory.Layout{Name: "rule"}, &memory.Layout{Name: "mask"}
	w.Rule = word.Add("rule", memory.IndexBits(g.Rules()), "the rule's number; the index is {way, hash}")
	w.Strength = word.Add("strength", g.RankBits(), "its rank inverted, or 0 in an empty word")
	w.Value = word.Add("value", h.KeyBits()-h.ImpliedBits(), fmt.Sprintf("what it asks of the key, from bit %d up", h.ImpliedBits()))
	for _, s := range h.Slices {
		doc := map[Form]string{Whole: "1 if the rule matches on it", Prefix: "the prefix's length", Range: "the range's last value", Masked: "the mask"}[s.Form]
		w.Places, w.Bounds = append(w.Places, mask.Add(g.SliceName(s), s.Bits(), "")), append(w.Bounds, word.Add(g.SliceName(s)+"_bound", s.BoundBits(), doc))
	}
	name, doc := g.Name()+"_"+w.Name, fmt.Sprintf("%s's hashed bank %d", g.Title(), number)
	w.Words, w.Masks = memory.NewSpec(name, doc, h.Ways<<h.IndexBits, word), memory.NewSpec(name+"_masks", "the key bits that each way hashes, in "+doc, h.Ways, mask)
	w.Masks.Style = memory.Registers
	for way := range h.Ways {
		suffix := fmt.Sprintf("_%04d", way)
		w.Words.Banks = append(w.Words.Banks, memory.Bank{Suffix: suffix, First: way << h.IndexBits, Depth: 1 << h.IndexBits, Width: word.Width})
		w.Masks.Banks = append(w.Masks.Banks, memory.Bank{Suffix: suffix, First: way, Depth: 1, Width: mask.Width, Style: memory.Registers})
	}
	return w
}

// WayLUTs is about what a way takes: its hash, its comparators, the bypass of its RAM and its share of the contest.
func (w HashedWords) WayLUTs() int {
	keyBits, width := w.KeyBits(), w.Words.Width
	luts := keyBits + keyBits*(w.IndexBits+stirBits)/6 + width + w.Value.Width + 3*(w.Rule.Width+w.Strength.Width) + 30
	for _, s := range w.Slices {
		if s.Form == Prefix || s.Form == Range {
			luts += 2 * s.Bits()
		}
	}
	return luts
}
