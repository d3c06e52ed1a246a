package emit

import (
	"fmt"

	"fsngen/internal/compile/label"
)

// labelsView fills labels.v.tmpl.
type labelsView struct {
	*label.Layout
	Block                  blockView
	Stream                 Stream
	HashClocks, CoreClocks int
}

// Labels is the hardware of a label stage.
func (t Target) Labels(l *label.Layout) (h Hardware) {
	const popClocks, swapClocks = 3, 2
	v := labelsView{Layout: l, HashClocks: t.hashClocks(l.Swaps)}
	v.CoreClocks = t.ramClocks(l.Pushes) + popClocks + v.HashClocks + swapClocks
	v.Stream = newStream("labels", l.Key.Width, l.Answer.Width, t.userBits, v.CoreClocks)
	v.Block = newBlockView("labels", "The label stage", l.Memories(), v.Stream.ports())
	h.addModule(v.Block.Module, "labels.v.tmpl", v)
	h.instances, h.luts = []blockView{v.Block}, t.area().labels(l)
	h.lookups = append(h.lookups, lookupView{
		Stream: v.Stream, writePort: writePort{l.Memories()}, KeyFields: l.Key.Fields,
		KeyDoc: "the packet's MPLS entries, the top one lowest; or, if it is not labelled, its route",
		AnswerDoc: fmt.Sprintf("bits %s: unknown label (0), expired TTL (1), forwarded (2) or delivered (3); if forwarded, bits %s: the port, and %s: the new stack",
			bitRange(l.Verdict), bitRange(l.Port), bitRange(l.Stack)),
	})
	return h
}

// labels is the label stage, which chooses each bit of the stack at the push and at the pop.
func (m lutModel) labels(l *label.Layout) float64 {
	return m.ram(l.Pushes) + m.ram(l.Threshold) + m.ram(l.Table) + hashLUTs(l.Swaps) + 2*float64(l.Stack.Width) + 40 + m.counters(l.Counts)
}
