package device

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

type flowKind struct{}

func (flowKind) isIn(d *hdlgen.Design) bool     { return d.Flows != nil }
func (flowKind) layouts(d *hdlgen.Design) []any { return asAny(d.Flows.Layouts()) }
func (flowKind) of(c *contents) block           { return c.flows }
func (flowKind) takes(change Change) bool       { return change.Flow != nil }

func (flowKind) compile(c *contents, from *snapshot) (err error) {
	c.flows, err = newFlowBlock(c.design, from)
	return err
}

func (flowKind) apply(c *contents, change Change, mayHold bool) ([]memory.Write, error) {
	return c.flows.apply(*change.Flow, change.Delete, mayHold)
}

// flowBlock is the classifiers' tables.
type flowBlock struct {
	// tables has the same for every number, if they share a classifier. distinct has each once.
	tables   map[int]*fico.Table
	distinct []*fico.Table
	// names has no flows, only the numbers that the loaded file gave to named ports and tables.
	names table.FlowFile
}

func newFlowBlock(design *hdlgen.Design, from *snapshot) (b *flowBlock, err error) {
	b = &flowBlock{tables: map[int]*fico.Table{}, names: namesOf(&from.Flows)}
	for _, layout := range design.Flows.Layouts() {
		placed, err := fico.Compile(layout, flowsOf(layout.TableNumbers(), from.Flows.Flows), nil)
		if err != nil {
			return nil, err
		}
		b.distinct = append(b.distinct, placed)
		for _, number := range layout.TableNumbers() {
			b.tables[number] = placed
		}
	}
	for _, flow := range from.Flows.Flows {
		if b.tables[flow.Table] == nil {
			return nil, noTable(flow)
		}
	}
	return b, nil
}

// flowsOf keeps the flows of some tables, in their order.
func flowsOf(numbers []int, flows []table.Flow) []table.Flow {
	return slices.DeleteFunc(slices.Clone(flows), func(flow table.Flow) bool { return !slices.Contains(numbers, flow.Table) })
}

func namesOf(file *table.FlowFile) table.FlowFile {
	return table.FlowFile{Ports: maps.Clone(file.Ports), TableNames: maps.Clone(file.TableNames)}
}

func sameNames(a, b *table.FlowFile) bool {
	return maps.Equal(a.Ports, b.Ports) && maps.Equal(a.TableNames, b.TableNames)
}

func noTable(flow table.Flow) error {
	return &fico.FieldError{Flow: flow, Cause: fmt.Sprint("the design has no table ", flow.Table)}
}

func (b *flowBlock) apply(flow table.Flow, remove, mayHold bool) ([]memory.Write, error) {
	switch placed := b.tables[flow.Table]; {
	case placed == nil && remove:
		return nil, nil
	case placed == nil:
		return nil, noTable(flow)
	case remove:
		return placed.Delete(flow), nil
	default:
		if err := checkMatches(flow); err != nil {
			return nil, err
		}
		flow.Matches = slices.Clone(flow.Matches)
		return placed.Set(flow, mayHold)
	}
}

// checkMatches holds a flow that a program made to what the reader makes sure of.
func checkMatches(flow table.Flow) error {
	for i, m := range flow.Matches {
		if int(m.Field) >= table.FieldCount || i > 0 && m.Field <= flow.Matches[i-1].Field {
			return errors.New("its matches must be on known fields, in order, each once")
		}
		all := table.Ones(m.Field.Bits())
		valid := !m.Mask.IsZero() && m.Mask.AndNot(all).IsZero() && m.Value.AndNot(m.Mask).IsZero()
		if m.IsRange() {
			valid = m.Field.Bits() == 16 && m.Mask.IsZero() && m.Value.Compare(m.Last) <= 0 && m.Last.Compare(all) <= 0
		}
		if !valid {
			return fmt.Errorf("its match on %s has bits outside its mask or its field", m.Field)
		}
	}
	return nil
}

func (b *flowBlock) held() (flows int) {
	for _, placed := range b.distinct {
		flows += placed.Len()
	}
	return flows
}

func (b *flowBlock) reline(file table.FlowFile) {
	for _, placed := range b.distinct {
		placed.Reline(flowsOf(placed.TableNumbers(), file.Flows))
	}
	b.names = namesOf(&file)
}

func (b *flowBlock) load(emit func(memory.Write)) {
	for _, placed := range b.distinct {
		placed.Load(emit)
	}
}

func (b *flowBlock) save(to *snapshot) { to.Flows = b.all() }

func (b *flowBlock) all() table.FlowFile {
	file := b.names
	for _, placed := range b.distinct {
		file.Flows = append(file.Flows, placed.Flows()...)
	}
	slices.SortStableFunc(file.Flows, func(a, b table.Flow) int { return a.Table - b.Table })
	return file
}

// Flows lists the flows that the device holds, by table and winners first, with their meters and their ports' names.
func (d *Device) Flows() *table.FlowFile {
	if !d.Known() || d.contents.flows == nil {
		return &table.FlowFile{}
	}
	file := d.contents.flows.all()
	file.Meters = d.Meters()
	return &file
}

func (d *Device) flowTable(number int) *fico.Table {
	if !d.Known() || d.contents.flows == nil {
		return nil
	}
	return d.contents.flows.tables[number]
}

// Flow returns the flow that a number in a table's answer stands for.
func (d *Device) Flow(tableNumber, number int) (table.Flow, bool) {
	if placed := d.flowTable(tableNumber); placed != nil {
		if flow, _ := placed.Flow(number); flow != nil && flow.Table == tableNumber {
			return *flow, true
		}
	}
	return table.Flow{}, false
}

// FlowNumber undoes Flow.
func (d *Device) FlowNumber(flow table.Flow) (int, bool) {
	if placed := d.flowTable(flow.Table); placed != nil {
		return placed.Number(flow)
	}
	return 0, false
}
