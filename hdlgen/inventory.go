package hdlgen

import (
	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
)

// Memory is a table or a set of counters: its addresses, its words, and its cost on the design's board.
type Memory struct {
	Window
	// Spec describes the words.
	//
	// Deprecated: It serves fsngen's own packages. The datasheet gives the same words.
	Spec      *memory.Spec
	BlockRAMs int
}

// Memories lists what lies behind each window of the bus, in order.
func (d *Design) Memories() (all []Memory) {
	for i, spec := range d.memories() {
		all = append(all, Memory{d.Bus.Windows[i], spec, d.target().RAM.Blocks([]*memory.Spec{spec})})
	}
	return all
}

// Registers lists the design's registers by address.
func (d *Design) Registers() []Register { return emit.Registers(d.memories()) }
