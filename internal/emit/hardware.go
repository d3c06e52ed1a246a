// Package emit turns the compilers' layouts into Verilog, and predicts its area.
//
// Each block has a method of Target that gives its Hardware. A Top joins those, and renders them.
package emit

import (
	"cmp"
	"slices"

	"fsngen/internal/compile/memory"
)

// Hardware is one block's part of a design: its ports, its modules and their area.
type Hardware struct {
	// Rank places the block's streams among the design's: lower comes first.
	Rank int
	// Buffers is the block RAMs that only the Verilog's timing decides, and that the host cannot reach.
	Buffers []LinkQueues

	lookups   []lookupView
	instances []blockView
	modules   []module
	tcams     []namedTCAM
	luts      float64
	// encloses says that the other blocks lie within this one, and have no ports of their own.
	encloses bool
}

// module is a Verilog module that a template makes. Its name begins with rtl.Prefix.
type module struct {
	name, template string
	view           any
}

func (h *Hardware) addModule(name, template string, view any) {
	h.modules = append(h.modules, module{name, template, view})
}

// BlockRAMs is what the block's tables and its streams' queues take.
func (h Hardware) BlockRAMs(t Target) (blocks int) {
	for _, lookup := range h.lookups {
		blocks += t.RAM.Blocks(lookup.Memories) + t.RAM.Blocks(t.Queues(lookup.Stream))
	}
	return blocks
}

// Top is a whole design: its blocks behind one control bus.
type Top struct {
	Target
	Bus     Bus
	Streams []Stream
	Ports   []Port

	memories []*memory.Spec
	joined   Hardware
}

// Connect gives blocks their ports, and gives their memories windows on the bus, in that order.
func (t Target) Connect(parts []Hardware, memories []*memory.Spec) (*Top, error) {
	bus, err := newBus(memories)
	top := &Top{Target: t, Bus: bus, Ports: []Port{{"clk", false, 1}, {"rst", false, 1}}, memories: memories, joined: join(parts)}
	for _, lookup := range top.joined.lookups {
		top.Streams = append(top.Streams, lookup.Stream)
		top.Bus.Direct = len(memories) == 1 && lookup.DirectKey
		if lookup.Module != "" || lookup.LookupClocks > 0 && !lookup.Frames {
			top.Ports = append(top.Ports, lookup.ports()...)
		}
	}
	for _, instance := range top.joined.instances {
		// A loop's streams are listed already, in the place that pipelines have.
		top.Ports = append(top.Ports, slices.DeleteFunc(slices.Clone(instance.Ports), func(p Port) bool { return slices.Contains(top.Ports, p) })...)
	}
	top.Ports = append(top.Ports, top.Bus.ports()...)
	return top, err
}

func join(parts []Hardware) (all Hardware) {
	for _, h := range parts {
		all.instances, all.modules, all.tcams = append(all.instances, h.instances...), append(all.modules, h.modules...), append(all.tcams, h.tcams...)
		all.luts += h.luts
	}
	for _, h := range slices.SortedStableFunc(slices.Values(parts), func(a, b Hardware) int { return cmp.Compare(a.Rank, b.Rank) }) {
		if all.lookups = append(all.lookups, h.lookups...); h.encloses {
			all.lookups, all.instances = h.lookups, h.instances
			break
		}
	}
	return all
}

// lookupView is a pair of stream ports. With a Module, that is a fixed-latency pipeline which the
// top module puts behind them; with none, a blockView has the ports.
type lookupView struct {
	Stream
	writePort
	Module, Doc string
	// KeyDoc and AnswerDoc say what the bits of tdata mean.
	KeyDoc, AnswerDoc string
	// KeyFields is the parts of a key that has several.
	KeyFields []memory.Field
	// DirectKey says that the pipeline takes its key straight from the port, a clock early.
	DirectKey bool
}

func (v lookupView) CoreClocks() int { return v.Latency - portClocks }

// KeyClocks is the clocks from the pipeline's key to its answer.
func (v lookupView) KeyClocks() int {
	if v.DirectKey {
		return v.CoreClocks() + 1
	}
	return v.CoreClocks()
}

// blockView is a module that has ports of the top module as its own.
type blockView struct {
	writePort
	Name, Module, Doc string
	Ports             []Port
	Counters          []*memory.Spec
	// Drains says that its latency varies, so that a fence must ask it.
	Drains bool
	// ClockKHz, unless 0, is the default of a parameter that tells it the clock's rate.
	ClockKHz int
}

func newBlockView(name, doc string, memories []*memory.Spec, ports []Port) blockView {
	v := blockView{Name: name, Module: "fsngen_" + name, Doc: doc, Ports: ports}
	v.Memories, v.Counters = divide(memories)
	return v
}

func (v blockView) ReadIndexBits() int { return indexBits(v.Counters) }

func divide(memories []*memory.Spec) (tables, counters []*memory.Spec) {
	for _, spec := range memories {
		if spec.Counts {
			counters = append(counters, spec)
		} else {
			tables = append(tables, spec)
		}
	}
	return tables, counters
}
