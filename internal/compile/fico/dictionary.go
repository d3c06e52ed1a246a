package fico

import (
	"slices"

	"fsngen/internal/compile/frozen"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

// dictionary is the contents of one part. It turns conditions on a subset into masks on its code.
type dictionary interface {
	// fill takes what it can of the conditions, the most used of which come first.
	fill(conditions []condition)
	// encode returns the masks that between them match exactly the codes of the values that meet a
	// condition, or nil if the dictionary does not hold it.
	encode(c condition) []condition
	load(emit func(memory.Write))

	// hasRoom says whether add can take a condition that is not held.
	hasRoom(c condition) bool
	// add and remove keep every other held condition true of the same values, after each write.
	add(c condition, emit func(memory.Write))
	remove(c condition, emit func(memory.Write))
}

func init() {
	frozen.Register(rawDictionary{}, &intervalDictionary{}, &hashDictionary{}, &ternaryDictionary{})
}

func newDictionary(words PartWords, subsetBits int) dictionary {
	switch words.Method {
	case Direct, Search:
		return &intervalDictionary{PartWords: words}
	case Hash:
		return newHashDictionary(words)
	case Ternary:
		return &ternaryDictionary{PartWords: words, bank: tcam.NewBank(*words.Bank, words.Memory), held: make([]condition, words.CodeBits)}
	}
	return rawDictionary{words.Mask, subsetBits}
}

// offer fills a dictionary, and returns the conditions that it did not take.
func offer(d dictionary, conditions []condition) []condition {
	d.fill(conditions)
	return slices.DeleteFunc(slices.Clone(conditions), func(c condition) bool { return d.encode(c) != nil })
}

// rawDictionary passes some bits through, and so holds every condition that looks only at them.
type rawDictionary struct {
	mask  table.Value
	width int
}

func (rawDictionary) fill([]condition)                     {}
func (rawDictionary) load(func(memory.Write))              {}
func (rawDictionary) hasRoom(condition) bool               { return false }
func (rawDictionary) add(condition, func(memory.Write))    {}
func (rawDictionary) remove(condition, func(memory.Write)) {}

func (d rawDictionary) encode(c condition) []condition {
	codes := c.masks(d.width)
	for i, code := range codes {
		if !code.mask.AndNot(d.mask).IsZero() {
			return nil
		}
		codes[i] = condition{value: extract(code.value, d.mask), mask: extract(code.mask, d.mask)}
	}
	return codes
}

// ternaryDictionary gives each of a few masks a bit of the code, from a TCAM with no priority.
type ternaryDictionary struct {
	PartWords
	bank *tcam.Bank
	held []condition
}

func (d *ternaryDictionary) fill(conditions []condition) {
	for _, c := range conditions {
		if d.hasRoom(c) {
			d.add(c, nil)
		}
	}
}

func (d *ternaryDictionary) hasRoom(c condition) bool {
	return !c.isRange() && slices.Contains(d.held, condition{})
}

func (d *ternaryDictionary) remove(c condition, emit func(memory.Write)) {
	entry := slices.Index(d.held, c)
	d.bank.Clear(entry, emit)
	d.held[entry] = condition{}
}

func (d *ternaryDictionary) add(c condition, emit func(memory.Write)) {
	entry := slices.Index(d.held, condition{})
	pattern, whole := tcam.NewPattern(d.KeyBits()), memory.Field{Width: d.KeyBits()}
	pattern.Value.PutValue(whole, c.value)
	pattern.Mask.PutValue(whole, c.mask)
	d.bank.Set(entry, pattern, emit)
	d.held[entry] = c
}

func (d *ternaryDictionary) encode(c condition) []condition {
	if entry := slices.Index(d.held, c); entry >= 0 {
		return []condition{{value: table.Number(1 << entry), mask: table.Number(1 << entry)}}
	}
	return nil
}

func (d *ternaryDictionary) load(emit func(memory.Write)) { d.bank.Load(emit) }
