package emit

import (
	"fmt"

	"fsngen/internal/compile/memory"
)

// writePort is the table-write signals that a module with these memories takes.
type writePort struct{ Memories []*memory.Spec }

func (p writePort) IndexBits() int { return indexBits(p.Memories) }
func (p writePort) WordBits() int  { return wordBits(p.Memories) }

// controlView fills control.v.tmpl.
type controlView struct {
	Bus
	Module    string
	BusPorts  []Port
	Registers []Register
	// Windows is all of them; Tables are written and Counters read.
	Windows, Tables, Counters []windowView
	Staging                   []stagingView
	WindowBits, WordBits      int
	FenceClocks, FenceBits    int
	// CountClocks is how long a read waits for a counter.
	CountClocks int
	Magic       uint32
}

type windowView struct {
	Window
	Number int
	Spec   *memory.Spec
}

type stagingView struct {
	Name, Register string
	Width          int
}

func (d *Top) controlView() controlView {
	memories := d.memories
	tables, _ := divide(memories)
	v := controlView{
		Bus: d.Bus, Module: "fsngen_control", BusPorts: d.Bus.ports(), Magic: Magic, CountClocks: 4,
		WindowBits: d.Bus.AddressBits - d.Bus.IndexBits - 2, WordBits: wordBits(tables),
	}
	v.Registers = Registers(memories)
	for i, window := range d.Bus.Windows {
		v.Windows = append(v.Windows, windowView{window, i + 1, memories[i]})
		if memories[i].OnePort {
			v.CountClocks = 8
		}
		if window.Counts {
			v.Counters = append(v.Counters, v.Windows[i])
		} else {
			v.Tables = append(v.Tables, v.Windows[i])
		}
	}
	for piece := memory.Pieces(v.WordBits) - 1; piece > 0; piece-- {
		v.Staging = append(v.Staging, stagingView{fmt.Sprint("data", piece), fmt.Sprint("DATA", piece), min(32, v.WordBits-32*piece)})
	}
	for _, stream := range d.Streams {
		if v.FenceClocks = max(v.FenceClocks, 1); stream.Inputs == 0 {
			v.FenceClocks = max(v.FenceClocks, stream.Latency)
		}
	}
	v.FenceBits = memory.IndexBits(v.FenceClocks+1) + 1
	return v
}

// DataAddress is RegData, for the templates.
func (controlView) DataAddress() int { return RegData }
