package device

import (
	"fmt"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

type tcamKind struct{}

func (tcamKind) isIn(d *hdlgen.Design) bool     { return d.TCAM != nil }
func (tcamKind) layouts(_ *hdlgen.Design) []any { return nil }
func (tcamKind) of(c *contents) block           { return c.tcam }
func (tcamKind) takes(change Change) bool       { return change.Entry != nil }

func (tcamKind) compile(c *contents, from *snapshot) (err error) {
	c.tcam = newTCAMBlock(c.design, from)
	return nil
}

func (tcamKind) apply(c *contents, change Change, _ bool) ([]memory.Write, error) {
	return c.tcam.apply(*change.Entry, change.Delete)
}

// tcamBlock is the bare TCAM. An empty entry has no Mask.
type tcamBlock struct {
	bank    *tcam.Bank
	entries []Entry
}

func newTCAMBlock(design *hdlgen.Design, from *snapshot) *tcamBlock {
	b := &tcamBlock{bank: tcam.NewBank(design.TCAM.Geometry, design.TCAM.Rows()), entries: make([]Entry, design.TCAM.Entries)}
	for _, entry := range from.Entries {
		_, _ = b.apply(entry, false) // a snapshot holds only entries that were accepted
	}
	return b
}

func (b *tcamBlock) apply(entry Entry, remove bool) (writes []memory.Write, err error) {
	emit, keyBytes := func(w memory.Write) { writes = append(writes, w) }, (b.bank.KeyBits+7)/8
	switch {
	case entry.Index < 0 || entry.Index >= len(b.entries):
		return nil, &memory.FullError{What: "the TCAM", Unit: "entries", Need: entry.Index + 1, Have: len(b.entries)}
	case remove:
		b.bank.Clear(entry.Index, emit)
		b.entries[entry.Index] = Entry{}
	case len(entry.Value) != keyBytes || len(entry.Mask) != keyBytes:
		return nil, fmt.Errorf("its value and mask must each have %d bytes", keyBytes)
	case b.entries[entry.Index].Mask != nil:
		return nil, fmt.Errorf("entry %d is in use; delete it first", entry.Index)
	default:
		b.bank.Set(entry.Index, tcam.Pattern{Value: memory.WordOf(entry.Value), Mask: memory.WordOf(entry.Mask)}, emit)
		b.entries[entry.Index] = Entry{entry.Index, slices.Clone(entry.Value), slices.Clone(entry.Mask)}
	}
	return writes, nil
}

func (b *tcamBlock) load(emit func(memory.Write)) { b.bank.Load(emit) }
func (b *tcamBlock) save(to *snapshot)            { to.Entries = b.all() }

func (b *tcamBlock) all() []Entry {
	return slices.DeleteFunc(slices.Clone(b.entries), func(e Entry) bool { return e.Mask == nil })
}

// Entries lists the entries of the bare TCAM that are in use.
func (d *Device) Entries() []Entry {
	if !d.Known() || d.contents.tcam == nil {
		return nil
	}
	return d.contents.tcam.all()
}
