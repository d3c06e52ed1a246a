package fico

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

// ErrWouldHold says that a flow fits only if the table is encoded afresh, which holds lookups.
var ErrWouldHold = errors.New("it fits only if the table is encoded afresh, which holds lookups for a moment")

// unordered is the line of a rule that is about to be moved or deleted.
const unordered = -1

// usualWrites is what a rule in a hashed bank takes.
const usualWrites = 4

// Flows lists the table's flows, winners first. Those of tables that share it are mixed.
func (t *Table) Flows() []table.Flow {
	flows := make([]table.Flow, len(t.order))
	for i, r := range t.order {
		flows[i] = r.flow
	}
	return flows
}

// Len is the number of flows.
func (t *Table) Len() int { return len(t.order) }

// Number returns the number that answers give a flow with this one's key.
func (t *Table) Number(flow table.Flow) (int, bool) {
	if r := t.find(flow); r != nil {
		return r.number, true
	}
	return 0, false
}

func (t *Table) find(flow table.Flow) *rule {
	if t.byKey == nil {
		t.byKey = make(map[string]*rule, len(t.order))
		for _, r := range slices.Backward(t.order) {
			t.byKey[r.flow.Key()] = r
		}
	}
	return t.byKey[flow.Key()]
}

// Reline gives flows the lines that they have in a new file, before that file's changes are made.
// The flows given must keep their order; the others lose their lines.
func (t *Table) Reline(flows []table.Flow) {
	for _, r := range t.order {
		r.flow.Line = unordered
	}
	for _, flow := range flows {
		t.find(flow).flow = flow
	}
}

// position is where a flow belongs in the order. A flow with no line comes last of its priority.
func (t *Table) position(flow table.Flow, old *rule) int {
	at := slices.IndexFunc(t.order, func(r *rule) bool {
		return r != old && (r.flow.Priority < flow.Priority || r.flow.Priority == flow.Priority && flow.Line > 0 && r.flow.Line > flow.Line)
	})
	if at < 0 {
		return len(t.order)
	}
	return at
}

// Set adds a flow, or replaces the one with its key, and returns the writes that do so under
// traffic. It goes to a hashed bank that has room, or to the narrow bank if it encodes, or else to the
// full-width one. If that is full and mayHold is set, the table is encoded afresh. After an error the table is as it was.
func (t *Table) Set(flow table.Flow, mayHold bool) (writes []memory.Write, err error) {
	r, err := t.layout.newRule(flow)
	if err != nil {
		return nil, err
	}
	old := t.find(flow)
	at := t.position(flow, old)
	if old != nil && (flow.Line == 0 || at > 0 && t.order[at-1] == old) {
		flow.Line = cmp.Or(flow.Line, old.flow.Line)
		old.flow = flow
		return nil, nil
	}
	if r.number = t.freeNumber(); r.number < 0 {
		return nil, t.layout.full(map[bool]string{true: "TCAM", false: "classifier"}[len(t.hashed) == 0], t.layout.Rules()+1, t.layout.Rules())
	}
	writes = make([]memory.Write, 0, usualWrites)
	emit := func(w memory.Write) { writes = append(writes, w) }
	rankings := t.rankingsFor(r, at)
	enter := func() {
		t.order, t.numbered[r.number], t.nextNumber = slices.Insert(t.order, at, r), r, r.number+1
		t.rerank(rankings, emit)
	}
	switch seat, found, others := t.seatFor(r); {
	case rankings != nil && seat != nil:
		enter()
		t.sit(seat, found, emit)
		emit(memory.Fence)
		t.resettle(others, emit)
	case rankings != nil && t.fitsNarrow(r):
		t.encoder.acquire(r, emit)
		enter()
		t.enterTCAM(r, t.narrow, t.encoder.narrowPatterns(r), emit)
	case rankings != nil && t.wide.used()+r.wideEntries <= len(t.wide.entries):
		enter()
		t.enterTCAM(r, t.wide, t.layout.widePatterns(r), emit)
	default:
		err = t.encodeAfresh(r, at, old, mayHold, emit)
		return writes, err
	}
	// A flow that changes its place among equals is entered anew before it leaves.
	if old != nil {
		t.leave(old, emit)
	}
	t.byKey[flow.Key()] = r
	return writes, nil
}

func (t *Table) fitsNarrow(r *rule) bool {
	entries := t.encoder.entriesFor(r)
	return entries > 0 && t.narrow.used()+entries <= len(t.narrow.entries)
}

// Delete removes the flow with this one's key, if there is one.
func (t *Table) Delete(flow table.Flow) (writes []memory.Write) {
	if r := t.find(flow); r != nil {
		t.leave(r, func(w memory.Write) { writes = append(writes, w) })
		delete(t.byKey, flow.Key())
	}
	return writes
}

func (t *Table) freeNumber() int {
	for i := range t.numbered {
		if number := (t.nextNumber + i) % len(t.numbered); t.numbered[number] == nil {
			return number
		}
	}
	return -1
}

func (t *Table) enterTCAM(r *rule, b *bank, patterns []tcam.Pattern, emit func(memory.Write)) {
	r.bank = b
	for _, pattern := range patterns {
		inserter{b, t.layout.Columns, emit}.insert(entry{r, pattern})
	}
	emit(memory.Fence)
}

func (t *Table) leaveTCAM(r *rule, emit func(memory.Write)) {
	for _, at := range r.entries {
		r.bank.clear(at, emit)
	}
	if r.bank == t.narrow {
		t.encoder.release(r, emit)
	}
	r.bank, r.entries = nil, nil
}

func (t *Table) leave(r *rule, emit func(memory.Write)) {
	if r.seat != nil {
		t.unseat(r.seat, emit)
	}
	t.leaveTCAM(r, emit)
	emit(memory.Fence)
	t.order, t.numbered[r.number] = slices.DeleteFunc(t.order, func(other *rule) bool { return other == r }), nil
}

// encodeAfresh builds new dictionaries for all rules and the added one, and loads the table whole.
// Rules keep their numbers.
func (t *Table) encodeAfresh(added *rule, at int, replaced *rule, mayHold bool, emit func(memory.Write)) error {
	var rules []*rule
	for _, r := range slices.Insert(slices.Clone(t.order), at, added) {
		if r != replaced {
			rules = append(rules, &rule{flow: r.flow, conditions: r.conditions, wideEntries: r.wideEntries, number: r.number})
		}
	}
	fresh, err := place(t.layout, rules, nil)
	if err != nil {
		return err
	}
	if !mayHold {
		return fmt.Errorf("table %d's full-width bank is full: %w", t.layout.Table, ErrWouldHold)
	}
	*t = *fresh
	t.nextNumber = added.number + 1
	emit(memory.Hold)
	t.Load(emit)
	emit(memory.Release)
	return nil
}
