package emit

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

// classifierView fills classifier.v.tmpl. Its clocks count from the key.
type classifierView struct {
	*fico.Layout
	Lookup       lookupView
	Columns      []columnView
	WideKeyParts string
	Parts        []partView
	Banks        []bankView
	HashedBanks  []hashedView

	ColumnClock, KeyClock, ResultClock int
}

// columnView is named after its widest field; the others are its guests.
type columnView struct {
	Name   string
	Bits   int
	Guests []guestView
}

type guestView struct {
	Name              string
	Bits              int
	Present, Embedded string
}

type partView struct {
	fico.PartWords
	// StyleLiterals is a search's parameter.
	Input, StyleLiterals string
	Clock                int
}

type bankView struct {
	tcam.Geometry
	fico.BankWords
	Name              string
	Clock, TCAMClocks int
}

// Classifiers is the hardware of flow tables, one classifier for each.
func (t Target) Classifiers(layouts ...*fico.Layout) (h Hardware) {
	for _, l := range layouts {
		view := t.classifierView(l)
		h.addModule(view.Lookup.Module, "classifier.v.tmpl", view)
		h.lookups, h.luts = append(h.lookups, view.Lookup), h.luts+t.area().classifier(l)
		for _, part := range l.Parts {
			if part.Method == fico.Ternary {
				h.tcams = append(h.tcams, namedTCAM{*part.Bank, part.Memory.Name})
			}
		}
		for _, bank := range view.Banks {
			h.tcams = append(h.tcams, namedTCAM{bank.Unfolded(), bank.Rows.Name})
		}
	}
	return h
}

func (t Target) classifierView(l *fico.Layout) classifierView {
	v := classifierView{Layout: l}
	var columnNames []string
	for _, column := range l.Columns {
		c := columnView{Name: column[0].String(), Bits: column.Bits()}
		for _, guest := range column[1:] {
			v.ColumnClock = 2
			c.Guests = append(c.Guests, guestView{guest.String(), guest.Bits(), presence(guest),
				embedded(guest.String()+"_c1", column.Embed(guest, l.Mapping), c.Bits)})
		}
		v.Columns, columnNames = append(v.Columns, c), append(columnNames, c.Name+"_column")
	}
	v.WideKeyParts = concatenation(columnNames)

	for _, part := range l.Parts {
		p := t.partView(l, part)
		p.Clock += v.ColumnClock
		v.Parts, v.KeyClock = append(v.Parts, p), max(v.KeyClock, p.Clock)
	}
	addBank := func(name string, bank fico.Bank, words fico.BankWords, clock int) {
		rows := t.tcamClocks(bank.Unfolded())
		if bank.Turns > 0 {
			clock += bank.Turns + 1
		}
		clock += rows + priorityClocks(bank.Entries) + t.ramClocks(words.Results)
		v.Banks, v.ResultClock = append(v.Banks, bankView{bank.Geometry, words, name, clock, rows}), max(v.ResultClock, clock)
	}
	addBank("narrow", l.Narrow, l.NarrowWords, v.KeyClock)
	if l.Wide.Entries > 0 {
		addBank("wide", l.Wide, l.WideWords, v.ColumnClock)
	}

	// Choosing between two banks takes a clock more than answering from one.
	choiceClocks := len(v.Banks)
	for _, words := range l.HashedWords {
		h := t.hashedView(l, words, v.ColumnClock)
		v.HashedBanks, v.ResultClock = append(v.HashedBanks, h), max(v.ResultClock, h.Clock)
		choiceClocks = 2 + strongestClocks(len(v.Banks)+len(v.HashedBanks))
	}

	ruleBits := l.NarrowWords.Rule.Width
	v.Lookup = lookupView{
		Stream:    newStream(l.Name(), l.Header.Width, ruleBits+1, t.userBits, v.ResultClock+choiceClocks),
		writePort: writePort{l.Memories()}, Module: "fsngen_" + l.Name(), Doc: fmt.Sprint("The classifier of flow table ", l.Table),
		KeyDoc: "the header's fields; one that the packet lacks may hold anything", KeyFields: l.Header.Fields,
		AnswerDoc: fmt.Sprintf("bit %d: a rule matched; bits %d:0: its number, which at boot counts the table's flows in file order from 0",
			ruleBits, ruleBits-1),
	}
	if l.SharedBy > 0 {
		v.Lookup.Doc = "The classifier of all flow tables"
	}
	return v
}

// partView's Clock is the clocks that the part takes.
func (t Target) partView(l *fico.Layout, part fico.PartWords) partView {
	v := partView{PartWords: part}
	var pieces []string
	mask := part.Mask
	for _, column := range slices.Backward(l.Subsets[part.Subset].Columns) {
		bits := l.Columns[column].Bits()
		for _, run := range fico.Runs(mask.And(table.Ones(bits))) {
			pieces = append(pieces, someBits(l.Columns[column][0].String()+"_column", run.LSB, run.Width))
		}
		mask = mask.Shr(bits)
	}
	v.Input = concatenation(pieces)

	var styles []string
	switch part.Method {
	case fico.Direct:
		v.Clock = t.ramClocks(part.Memory)
	case fico.Ternary:
		v.Clock = t.tcamClocks(*part.Bank)
	case fico.Hash:
		v.Clock = t.hashClocks(*part.Hash)
	case fico.Search:
		v.Clock = 1
		for _, style := range part.Styles {
			v.Clock += t.styleClocks(style) + 1
			styles = append(styles, fmt.Sprintf("2'd%d", style))
		}
		v.StyleLiterals = concatenation(styles)
	}
	return v
}

// someBits selects a run of a value's bits that the planner chose, which is no field and has no name.
func someBits(value string, lsb, width int) string {
	return fmt.Sprintf("%s[%s]", value, bitRange(memory.Field{LSB: lsb, Width: width}))
}

// presence is the Verilog condition under which a header has a field.
func presence(f table.Field) string {
	var all []string
	for _, need := range f.Prerequisites() {
		var either []string
		for _, value := range need.Values {
			either = append(either, fmt.Sprintf("%s == %s", need.Field, literal(table.Number(value), need.Field.Bits())))
		}
		all = append(all, "("+strings.Join(either, " || ")+")")
	}
	return strings.Join(all, " && ")
}

// embedded is the Verilog for a field in its place within a column.
func embedded(name string, e fico.Embedding, columnBits int) string {
	var pieces []string
	at, taken := 0, 0
	fixedUpTo := func(end int) {
		if end > at {
			pieces = append(pieces, literal(e.Fixed.Shr(at).And(table.Ones(end-at)), end-at))
		}
	}
	for _, run := range fico.Runs(e.Place) {
		fixedUpTo(run.LSB)
		pieces = append(pieces, someBits(name, taken, run.Width))
		at, taken = run.LSB+run.Width, taken+run.Width
	}
	fixedUpTo(columnBits)
	return concatenation(pieces)
}
