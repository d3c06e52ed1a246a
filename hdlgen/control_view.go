package hdlgen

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
	Module                 string
	BusPorts               []Port
	Registers              []register
	Windows                []windowView
	Staging                []stagingView
	WindowBits, WordBits   int
	FenceClocks, FenceBits int
	Magic                  uint32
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

func (d *Design) controlView() controlView {
	memories := d.memories()
	v := controlView{
		Bus: d.Bus, Module: "fsngen_control", BusPorts: d.Bus.ports(), Magic: Magic,
		WindowBits: d.Bus.AddressBits - d.Bus.IndexBits - 2, WordBits: wordBits(memories),
	}
	v.Registers = registers(v.WordBits)
	for i, window := range d.Bus.Windows {
		v.Windows = append(v.Windows, windowView{window, i + 1, memories[i]})
	}
	for piece := memory.Pieces(v.WordBits) - 1; piece > 0; piece-- {
		v.Staging = append(v.Staging, stagingView{fmt.Sprint("data", piece), fmt.Sprint("DATA", piece), min(32, v.WordBits-32*piece)})
	}
	for _, stream := range d.Streams {
		v.FenceClocks = max(v.FenceClocks, stream.Latency)
	}
	v.FenceBits = memory.IndexBits(v.FenceClocks+1) + 1
	return v
}

// lookupView is a fixed-latency pipeline behind a pair of stream ports.
type lookupView struct {
	Stream
	writePort
	Module, Doc string
	// KeyDoc and AnswerDoc say what the bits of tdata mean.
	KeyDoc, AnswerDoc string
	// KeyFields is the parts of a key that has several.
	KeyFields []memory.Field
}

func (v lookupView) CoreClocks() int { return v.Latency - portClocks }

// topView fills top.v.tmpl, the datasheet and the C header.
type topView struct {
	*Design
	Bus      controlView
	Lookups  []lookupView
	UserBits int
}

// SpareIndex says whether the registers need more index bits than any table does.
func (v topView) SpareIndex() bool { return indexBits(v.memories()) < v.Bus.IndexBits }

// DataAddress is RegData, for the templates.
func (controlView) DataAddress() int { return RegData }
