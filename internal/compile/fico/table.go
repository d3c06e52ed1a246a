package fico

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

// Table is one table's flows, encoded and placed in a layout's memories.
type Table struct {
	layout       *Layout
	encoder      *encoder
	narrow, wide *bank
	hashed       []*hashedBank
	// order holds the rules, winners first.
	order []*rule
	// byKey is built when it is first needed.
	byKey map[string]*rule `frozen:"-"`
	// numbered holds the rule that each answer stands for, or nil.
	numbered []*rule
	// nextNumber goes round, so that a deleted rule's number rests as long as it can.
	nextNumber int
}

// bank is the contents of a TCAM and its results. Where two entries overlap, the winner comes first.
type bank struct {
	BankWords
	rows    *tcam.Bank
	entries []entry
}

// entry is empty if it has no rule.
type entry struct {
	rule    *rule
	pattern tcam.Pattern
}

// Compile places flows and numbers them in the order given, or returns a *memory.FullError or a
// *FieldError. With a scatter source, numbers and entries are chosen at random.
func Compile(l *Layout, flows []table.Flow, scatter *rand.Rand) (*Table, error) {
	rules, err := l.newRules(flows)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(rules, compareRules)
	if scatter != nil && len(rules) <= l.Rules() {
		for i, number := range scatter.Perm(l.Rules())[:len(rules)] {
			rules[i].number = number
		}
	}
	return place(l, rules, scatter)
}

// place encodes numbered rules, which come winners first.
func place(l *Layout, rules []*rule, scatter *rand.Rand) (*Table, error) {
	t := &Table{layout: l, order: rules, numbered: make([]*rule, l.Rules()), nextNumber: len(rules)}
	if len(l.Hashed) > 0 && len(rules) > l.Rules() {
		return nil, &memory.FullError{What: l.Title(), Unit: "rules", Need: len(rules), Have: l.Rules()}
	}
	inTCAM := t.fillHashed(scatter)
	t.encoder = newEncoder(l, inTCAM)
	narrow, wide := t.encoder.divide(inTCAM)
	// Rules that encode may spill too, the last first.
	for len(narrow) > l.Narrow.Entries && len(wide) < l.Wide.Entries {
		last := narrow[len(narrow)-1].rule
		narrow = slices.DeleteFunc(narrow, func(e entry) bool { return e.rule == last })
		for _, pattern := range l.widePatterns(last) {
			wide = append(wide, entry{last, pattern})
		}
	}
	if len(narrow) > l.Narrow.Entries {
		return nil, l.full("TCAM", len(narrow)+len(wide), l.Narrow.Entries+l.Wide.Entries)
	}
	if len(wide) > l.Wide.Entries {
		return nil, l.full("full-width bank", len(wide), l.Wide.Entries)
	}
	if err := l.spreadRanks(rules); err != nil {
		return nil, err
	}
	for _, r := range rules {
		t.numbered[r.number] = r
	}
	slices.SortStableFunc(wide, func(a, b entry) int { return a.rule.rank - b.rule.rank })
	t.narrow, t.wide = newBank(l.Narrow, l.NarrowWords, narrow, scatter), newBank(l.Wide, l.WideWords, wide, scatter)
	for _, r := range rules {
		if r.bank == t.narrow {
			t.encoder.acquire(r, nil)
		}
	}
	return t, nil
}

// fillHashed returns the rules that are left to the TCAM.
func (t *Table) fillHashed(scatter *rand.Rand) []*rule {
	if len(t.layout.Hashed) == 0 {
		return t.order
	}
	left := t.layout.seek(t.order)
	for number, h := range t.layout.Hashed {
		b := newHashedBank(h, number)
		if scatter != nil {
			b.firstWay = scatter.IntN(h.Ways)
		}
		b.fill(left)
		for _, s := range b.seats {
			if s != nil {
				s.rule.seat = s
			}
		}
		t.hashed, left = append(t.hashed, b), slices.DeleteFunc(left, func(r sought) bool { return r.seat != nil })
	}
	return slices.DeleteFunc(slices.Clone(t.order), func(r *rule) bool { return r.seat != nil })
}

func (l *Layout) full(bank string, need, have int) error {
	return &memory.FullError{What: fmt.Sprintf("%s's %s", l.Title(), bank), Unit: "entries", Need: need, Have: have}
}

// divide lists the entries of each bank, in the order of the rules.
func (e *encoder) divide(rules []*rule) (narrow, wide []entry) {
	for _, r := range rules {
		entries, patterns := &narrow, e.narrowPatterns(r)
		if patterns == nil {
			entries, patterns = &wide, e.layout.widePatterns(r)
		}
		for _, pattern := range patterns {
			*entries = append(*entries, entry{r, pattern})
		}
	}
	return narrow, wide
}

// newBank spreads entries evenly, so that a new one has a gap nearby.
func newBank(size Bank, words BankWords, entries []entry, scatter *rand.Rand) *bank {
	b := &bank{BankWords: words, entries: make([]entry, size.Entries)}
	if size.Entries == 0 {
		return b
	}
	b.rows = tcam.NewBank(size.Geometry, words.Rows)
	first, room := 0, size.Entries
	if scatter != nil {
		// A small table keeps together, since each lane that it touches must be written whole.
		room = min(room, 2*len(entries))
		first = min(size.Entries-room, scatter.IntN(2*(size.Entries-room)+1))
	}
	for i, e := range entries {
		at := first + ((i+1)*room-1)/len(entries)
		b.entries[at], e.rule.bank, e.rule.entries = e, b, append(e.rule.entries, at)
		b.rows.Set(at, e.pattern, nil)
	}
	return b
}

func (b *bank) result(at int) memory.Write {
	word, r := memory.NewWord(b.Results.Width), b.entries[at].rule
	word.Put(b.Rule, uint64(r.number))
	if b.Rank.Width > 0 {
		word.Put(b.Rank, uint64(r.rank))
	}
	return memory.Write{Memory: b.Results, Index: at, Word: word}
}

// Load emits the writes that put the table into hardware, whatever that held before.
func (t *Table) Load(emit func(memory.Write)) {
	for _, d := range t.encoder.dictionaries {
		d.load(emit)
	}
	for _, b := range []*bank{t.narrow, t.wide} {
		for at, e := range b.entries {
			if e.rule != nil {
				emit(b.result(at))
			}
		}
		if b.rows != nil {
			b.rows.Load(emit)
		}
	}
	for _, b := range t.hashed {
		b.load(t.layout, emit)
	}
}

// Flow returns the flow that an answer's number stands for, and whether it is in the full-width bank.
func (t *Table) Flow(number int) (flow *table.Flow, wide bool) {
	if number < 0 || number >= len(t.numbered) || t.numbered[number] == nil {
		return nil, false
	}
	return &t.numbered[number].flow, t.numbered[number].bank == t.wide
}

// IsHashed says that the rule with an answer's number is in a hashed bank.
func (t *Table) IsHashed(number int) bool { return t.numbered[number].seat != nil }

// TableNumbers lists the tables whose flows it holds.
func (t *Table) TableNumbers() []int { return t.layout.TableNumbers() }

// Usage is how much of its hardware a table takes.
type Usage struct {
	NarrowEntries, WideEntries int
	// HashedRules has those of each hashed bank.
	HashedRules []int
	// TCAMBits is occupied entries times their width, over both banks and the encoder's own.
	TCAMBits int
}

// Entries is those of every bank.
func (u Usage) Entries() int {
	sum := u.NarrowEntries + u.WideEntries
	for _, rules := range u.HashedRules {
		sum += rules
	}
	return sum
}

// Usage counts the entries in use.
func (t *Table) Usage() Usage {
	u := Usage{NarrowEntries: t.narrow.used(), WideEntries: t.wide.used()}
	for _, b := range t.hashed {
		u.HashedRules = append(u.HashedRules, b.held())
	}
	u.TCAMBits = u.NarrowEntries*t.layout.Narrow.KeyBits + u.WideEntries*t.layout.Wide.KeyBits
	for _, d := range t.encoder.dictionaries {
		if ternary, ok := d.(*ternaryDictionary); ok {
			for _, c := range ternary.held {
				if c != (condition{}) {
					u.TCAMBits += ternary.KeyBits()
				}
			}
		}
	}
	return u
}

func (b *bank) used() (count int) {
	for _, e := range b.entries {
		if e.rule != nil {
			count++
		}
	}
	return count
}
