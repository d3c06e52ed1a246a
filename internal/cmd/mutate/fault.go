package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/cmd/mutate/score"
)

// choiceFile, in a design folder, holds the number of the one fault that acts; 0 is none.
const choiceFile = "planted.hex"

// fault is one change to one module's source, and so to all of its instances.
type fault struct {
	design *specimen
	module *module
	span
	// change says in words what verilog does in place of the span.
	change, verilog string
	isStatement     bool

	// number is from 1 once the fault is planted.
	number int
	// outcome is set once verify has been tried.
	outcome *score.Outcome
}

func (f *fault) line() int { return f.module.tokens[f.first].line }

func (f *fault) lineText() string {
	before, after := f.module.source[:f.module.tokens[f.first].offset], f.module.source[f.module.tokens[f.first].offset:]
	after, _, _ = strings.Cut(after, "\n")
	return strings.Join(strings.Fields(before[strings.LastIndexByte(before, '\n')+1:]+after), " ")
}

func (f *fault) identity() score.Identity {
	return score.Identity{Design: f.design.name, Module: f.module.name, Text: f.lineText(), Change: f.change}
}

// tellApart numbers the faults of a module that read the same.
func (m *module) tellApart() {
	seen := map[[2]string]int{}
	for _, f := range m.faults {
		key := [2]string{f.lineText(), f.change}
		if seen[key]++; seen[key] > 1 {
			f.change += fmt.Sprintf(" (occurrence %d)", seen[key])
		}
	}
}

// own returns those of the faults that are in this module.
func (m *module) own(faults []*fault) []*fault {
	return slices.DeleteFunc(slices.Clone(faults), func(f *fault) bool { return f.module != m })
}

// plant returns a module's source with each fault behind a switch, on the same lines as before.
// The module top reads the switches' setting from the file choice.
func (m *module) plant(faults []*fault, top, choice string) string {
	type insertion struct {
		offset, order int
		text          string
	}
	var insertions []insertion
	if m.name == top {
		insertions = append(insertions, insertion{m.tokens[m.body-1].offset + 1, 0,
			fmt.Sprintf(" reg [31:0] planted [0:0]; initial $readmemh(%q, planted);", choice)})
	}
	// Where switches meet, the longer opens first and closes last.
	faults = slices.SortedFunc(slices.Values(faults), func(a, b *fault) int { return cmp.Compare(a.end-a.first, b.end-b.first) })
	for i, f := range faults {
		chosen := fmt.Sprintf("%s.planted[0] == %d", top, f.number)
		before, after := fmt.Sprintf("(%s ? (%s) : (", chosen, f.verilog), "))"
		if f.isStatement {
			before, after = fmt.Sprintf("begin if (%s) begin : fault%d %s end else ", chosen, f.number, f.verilog), " end "
		}
		last := m.tokens[f.end-1]
		insertions = append(insertions, insertion{m.tokens[f.first].offset, 2*len(faults) - i, before}, insertion{last.offset + len(last.text), i, after})
	}
	slices.SortFunc(insertions, func(a, b insertion) int {
		return cmp.Or(cmp.Compare(a.offset, b.offset), cmp.Compare(a.order, b.order))
	})
	var text strings.Builder
	copied := 0
	for _, in := range insertions {
		text.WriteString(m.source[copied:in.offset] + in.text)
		copied = in.offset
	}
	return text.String() + m.source[copied:]
}
