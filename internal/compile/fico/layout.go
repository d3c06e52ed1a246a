package fico

import (
	"fmt"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// Layout declares every word of a geometry, for the packer and the Verilog alike.
type Layout struct {
	Geometry
	// Header is a lookup's tdata, with a field for each of Fields.
	Header *memory.Layout
	// WideKey has a field for each column.
	WideKey                *memory.Layout
	Parts                  []PartWords
	NarrowWords, WideWords BankWords
	HashedWords            []HashedWords
	// TablePlace is that of the table's number in a shared classifier's narrow key.
	TablePlace memory.Field
}

// PartWords is one dictionary's memory, and the place of its code in the narrow key.
type PartWords struct {
	Part
	Name   string
	Subset int
	Place  memory.Field
	// Memory is nil for a raw part.
	Memory    *memory.Spec
	Key, Code memory.Field
}

// BankWords is a bank's rows and results.
type BankWords struct {
	Rows, Results *memory.Spec
	Rule, Rank    memory.Field
}

// Name is the classifier's stream, and the start of its memories' names.
func (g Geometry) Name() string {
	if g.SharedBy > 0 {
		return "tables"
	}
	return fmt.Sprint("table", g.Table)
}

// Title names the classifier's table, for people.
func (g Geometry) Title() string {
	if g.SharedBy > 0 {
		return "the shared table"
	}
	return fmt.Sprint("table ", g.Table)
}

// NewLayout lays out the words of a geometry.
func NewLayout(g Geometry) *Layout {
	l := &Layout{Geometry: g, Header: &memory.Layout{Name: "header"}, WideKey: &memory.Layout{}}
	for _, field := range g.Fields {
		l.Header.Add(field.String(), field.Bits(), "")
	}
	for _, column := range g.Columns {
		l.WideKey.Add(column[0].String(), column.Bits(), "")
	}
	var narrowKey memory.Layout
	for s, subset := range g.Subsets {
		for p, part := range subset.Parts {
			name := fmt.Sprintf("%s_%s%d", g.Columns[subset.Columns[0]][0], part.Method, p)
			words := partWords(part, g.Name()+"_"+name, fmt.Sprintf("table %d's %s dictionary for %s", g.Table, part.Method, g.SubsetName(subset)))
			words.Name, words.Subset, words.Place = name, s, narrowKey.Add(name, part.CodeBits, "")
			l.Parts = append(l.Parts, words)
		}
	}
	if g.SharedBy > 0 {
		l.Header.Add("table_number", g.tableBits(), "")
		l.Header.Add("starts", 1, "set on the clock before each new header")
		l.TablePlace = narrowKey.Add("table_number", g.tableBits(), "")
	}
	l.NarrowWords = l.bankWords(g.Narrow, "narrow")
	if g.Wide.Entries > 0 {
		l.WideWords = l.bankWords(g.Wide, "wide")
	}
	for number := range g.Hashed {
		l.HashedWords = append(l.HashedWords, g.hashedWords(number))
	}
	return l
}

// SubsetName lists a subset's fields.
func (g Geometry) SubsetName(subset Subset) string {
	name := g.Columns[subset.Columns[0]].String()
	for _, column := range subset.Columns[1:] {
		name += " + " + g.Columns[column].String()
	}
	return name
}

func partWords(part Part, name, doc string) PartWords {
	w, word := PartWords{Part: part}, &memory.Layout{Name: "entry"}
	switch part.Method {
	case Direct:
		w.Code = word.Add("code", part.CodeBits, "the code of the value that is this word's index")
		w.Memory = memory.NewSpec(name, doc, 1<<part.KeyBits(), word)
		w.Memory.Style = part.Styles[0]
	case Search:
		w.Code = word.Add("code", part.CodeBits, "the code from this value up to the next")
		w.Key = word.Add("first", part.KeyBits(), "where an interval begins; the words are a search tree, with word n above 2n and 2n + 1")
		w.Memory = memory.NewSpec(name, doc, 1<<part.IndexBits, word)
		for step, style := range part.Styles {
			w.Memory.Banks = append(w.Memory.Banks, memory.Bank{
				Suffix: fmt.Sprintf("_%04d", step), First: 1 << step &^ 1, Depth: max(2, 1<<step), Width: word.Width, Style: style,
			})
		}
	case Hash:
		w.Memory = part.Hash.Spec(name, doc, "the value's code")
	case Ternary:
		w.Memory = part.Bank.Spec(name, doc)
	}
	return w
}

func (l *Layout) bankWords(bank Bank, name string) BankWords {
	doc, word := fmt.Sprintf("%s's %s bank", l.Title(), name), &memory.Layout{Name: "result"}
	w := BankWords{Rows: bank.Spec(l.Name()+"_"+name, doc)}
	w.Rule = word.Add("rule", memory.IndexBits(l.Rules()), "the number of the rule in this entry")
	w.Rank = word.Add("rank", l.RankBits(), "if both banks match, the lower rank wins")
	w.Results = memory.NewSpec(l.Name()+"_"+name+"_results", doc+"'s results", max(2, bank.Entries), word)
	w.Results.Style = bank.Results
	return w
}

// Memories lists the table memories in pipeline order.
func (l *Layout) Memories() (specs []*memory.Spec) {
	for _, part := range l.Parts {
		if part.Memory != nil {
			specs = append(specs, part.Memory)
		}
	}
	specs = append(specs, l.NarrowWords.Rows, l.NarrowWords.Results)
	if l.Wide.Entries > 0 {
		specs = append(specs, l.WideWords.Rows, l.WideWords.Results)
	}
	for _, h := range l.HashedWords {
		specs = append(specs, h.Masks, h.Words)
	}
	return specs
}

// AppendHeader appends a header as a lookup's tdata, lowest byte first.
func (l *Layout) AppendHeader(keys []byte, header *table.Header) []byte {
	word := memory.NewWord(l.Header.Width)
	for i, field := range l.Fields {
		word.PutValue(l.Header.Fields[i], header[field])
	}
	return word.AppendBytes(keys, l.Header.Width)
}

// HeaderOf undoes AppendHeader.
func (l *Layout) HeaderOf(key []byte) *table.Header {
	header, word := &table.Header{}, memory.WordOf(key)
	for i, field := range l.Fields {
		header[field] = word.GetValue(l.Header.Fields[i])
	}
	return header
}

// RAMBits is the RAM that a dictionary spends. A ternary one spends TCAM instead.
func (w PartWords) RAMBits() int {
	if w.Memory == nil || w.Method == Ternary {
		return 0
	}
	return w.Memory.Bits()
}
