package fico

import (
	"errors"
	"net/netip"
	"slices"

	"fsngen/internal/compile/cuckoo"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

// Geometry fixes the hardware of one flow table's classifier. Any table that fits can be loaded.
type Geometry struct {
	Table int `json:"table"`
	// SharedBy, if not 0, says that tables 0 to SharedBy - 1 all use this classifier, its entries and its rule numbers.
	SharedBy int `json:"shared_by,omitempty"`
	// Fields is what a lookup carries, from bit 0 up.
	Fields  []table.Field `json:"fields"`
	Mapping netip.Prefix  `json:"rfc6052_prefix"`
	Columns []Column      `json:"columns"`
	Subsets []Subset      `json:"subsets"`
	// Narrow matches on the subsets' codes, and Wide on the columns themselves.
	Narrow Bank `json:"narrow"`
	Wide   Bank `json:"wide"`
	// Hashed banks match on the columns too. With any, ranks are HashedRankBits wide.
	Hashed         []Hashed `json:"hashed,omitempty"`
	HashedRankBits int      `json:"rank_bits,omitempty"`
}

// Bank is a TCAM with a memory that names the rule in each entry.
type Bank struct {
	tcam.Geometry
	Results memory.Style `json:"results"`
}

// Subset is a column, or two coexisting ones, and the parts that encode it side by side. Each
// condition that a rule puts on it is the business of one part.
type Subset struct {
	Columns []int  `json:"columns"`
	Parts   []Part `json:"parts"`
}

// Method is how a part turns a value into a code.
type Method string

// The methods.
const (
	// Raw passes bits through.
	Raw Method = "raw"
	// Direct reads an interval code from a table of every value.
	Direct Method = "direct"
	// Search finds an interval code by binary search.
	Search Method = "search"
	// Hash finds a number for an exact value, compares the stored key, and otherwise gives 0.
	Hash Method = "hash"
	// Ternary gives a bit for each of a few masks, from a small TCAM.
	Ternary Method = "ternary"
)

// Part is one dictionary of the pre-encoder.
type Part struct {
	Method Method `json:"method"`
	// Mask selects the subset's bits that the part reads.
	Mask     table.Value `json:"mask"`
	CodeBits int         `json:"code_bits"`
	// Layers divides an interval code among families of intervals that nest or lie apart.
	Layers []int `json:"layers,omitempty"`
	// IndexBits is the number of steps in a search.
	IndexBits int `json:"index_bits,omitempty"`
	// Styles has one for each step of a search, and one for a direct table.
	Styles []memory.Style `json:"styles,omitempty"`
	Bank   *tcam.Geometry `json:"bank,omitempty"`
	Hash   *cuckoo.Shape  `json:"hash,omitempty"`
}

// KeyBits is the number of bits that the part reads.
func (p Part) KeyBits() int { return p.Mask.OnesCount() }

// Rules is how many rules can be told apart in an answer.
func (g Geometry) Rules() int { return g.Room() + g.Wide.Entries }

// Room is what the classifier is meant to hold: all but the full-width bank, which is its reserve.
func (g Geometry) Room() int {
	room := g.Narrow.Entries
	for _, h := range g.Hashed {
		room += h.Rules
	}
	return room
}

// rankSpareBits leaves gaps between the ranks of rules, so that a new one rarely moves others.
const rankSpareBits = 4

// RankBits is the width of the rank that decides between the banks, or 0 if there is one bank.
func (g Geometry) RankBits() int {
	if g.Wide.Entries == 0 && len(g.Hashed) == 0 {
		return 0
	}
	return memory.IndexBits(g.ranks())
}

func (g Geometry) ranks() int {
	if len(g.Hashed) > 0 {
		return 1<<g.HashedRankBits - 1 // the last stands for no rule
	}
	return 1 << (memory.IndexBits(g.Rules()) + rankSpareBits)
}

// SubsetBits is the width of a subset's columns together.
func (g Geometry) SubsetBits(columns []int) (bits int) {
	for _, column := range columns {
		bits += g.Columns[column].Bits()
	}
	return bits
}

func (g Geometry) columnBits() (bits int) {
	for _, column := range g.Columns {
		bits += column.Bits()
	}
	return bits
}

func (g Geometry) codeBits() (bits int) {
	for _, subset := range g.Subsets {
		for _, part := range subset.Parts {
			bits += part.CodeBits
		}
	}
	return bits
}

// tableBits is the width of the table's number, which a shared classifier matches above the codes.
func (g Geometry) tableBits() int {
	if g.SharedBy == 0 {
		return 0
	}
	return memory.IndexBits(g.SharedBy)
}

func (g Geometry) narrowBits() int { return g.codeBits() + g.tableBits() }

// TableNumbers lists the tables that the classifier serves.
func (g Geometry) TableNumbers() []int {
	if g.SharedBy == 0 {
		return []int{g.Table}
	}
	numbers := make([]int, g.SharedBy)
	for n := range numbers {
		numbers[n] = n
	}
	return numbers
}

// MaxTables is the most that OpenFlow can number.
const MaxTables = 255

var errGeometry = errors.New("a classifier's sizes do not agree")

// Check refuses a geometry that Plan could not have made.
func (g Geometry) Check() error {
	if err := errors.Join(g.Narrow.Check(), CheckMappingPrefix(g.Mapping)); err != nil {
		return err
	}
	merged := slices.Sorted(slices.Values(slices.Concat(g.Columns...)))
	if !slices.Equal(merged, Column(g.Fields)) || slices.ContainsFunc(g.Columns, func(c Column) bool { return len(c) == 0 }) {
		return errGeometry
	}
	for _, subset := range g.Subsets {
		if slices.ContainsFunc(subset.Columns, func(c int) bool { return c < 0 || c >= len(g.Columns) }) ||
			slices.ContainsFunc(subset.Parts, func(p Part) bool { return !p.valid(g.SubsetBits(subset.Columns)) }) {
			return errGeometry
		}
	}
	if g.SharedBy < 0 || g.SharedBy > MaxTables || g.SharedBy > 0 && g.Wide.Entries > 0 {
		return errGeometry
	}
	if len(g.Hashed) > 0 && (g.HashedRankBits < 2 || g.HashedRankBits > 30) || slices.ContainsFunc(g.Hashed, func(h Hashed) bool { return !g.validHashed(h) }) {
		return errGeometry
	}
	if g.Narrow.KeyBits != g.narrowBits() || g.Wide.Entries != 0 && (g.Wide.Check() != nil || g.Wide.KeyBits != g.columnBits()) {
		return errGeometry
	}
	return nil
}

func (p Part) valid(subsetBits int) bool {
	layerBits := 0
	for _, bits := range p.Layers {
		layerBits += bits
	}
	indexed := p.IndexBits >= 1 && p.IndexBits <= 24
	switch p.Method {
	case Raw:
		return p.CodeBits == p.KeyBits()
	case Direct:
		return p.CodeBits == layerBits && p.KeyBits() <= maxDirectBits && len(p.Styles) == 1
	case Search:
		return p.CodeBits == layerBits && indexed && len(p.Styles) == p.IndexBits
	case Hash:
		return p.Hash != nil && p.Hash.Valid() && p.Hash.CodeBits == p.CodeBits && p.CodeBits <= 24 && p.Hash.KeyBits == p.KeyBits()
	}
	return p.Method == Ternary && p.Mask == table.Ones(subsetBits) && p.Bank != nil && p.Bank.Check() == nil && p.Bank.Entries == p.CodeBits
}
