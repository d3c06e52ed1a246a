package emit

import (
	"fmt"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

const tcamStream = "tcam"

// BareTCAM is the hardware of a TCAM that has ports of its own.
func (t Target) BareTCAM(g tcam.Geometry, rows *memory.Spec) (h Hardware) {
	indexBits, clocks := memory.IndexBits(g.Entries), t.tcamClocks(g)+priorityClocks(g.Entries)
	// In one tile of a small part's block RAM, registers on the inputs would be a sixth of the logic, and the RAM has its own.
	direct := !t.traits.RAMOutputRegister && g.Style == memory.BlockRAM && g.Tiles() == 1
	if direct {
		clocks--
	}
	lookup := lookupView{
		Stream: t.sharingQueue(newStream(tcamStream, g.KeyBits, indexBits+1, t.userBits, clocks)), DirectKey: direct,
		writePort: writePort{[]*memory.Spec{rows}}, Module: "fsngen_bare_tcam", Doc: "The TCAM", KeyDoc: "the key",
		AnswerDoc: fmt.Sprintf("bit %d: an entry matched; bits %d:0: the lowest that did", indexBits, indexBits-1),
	}
	h.addModule(lookup.Module, "bare_tcam.v.tmpl", struct {
		tcam.Geometry
		Rows   *memory.Spec
		Lookup lookupView
	}{g, rows, lookup})
	h.lookups, h.tcams, h.luts = []lookupView{lookup}, []namedTCAM{{g, rows.Name}}, t.area().tcam(g)+priorityLUTs(g.Entries)
	return h
}

// tcamClocks is the clocks that fsngen_tcam takes.
func (t Target) tcamClocks(g tcam.Geometry) int {
	clocks, groups := min(g.Tiles()-1, 1), memory.CeilDiv(g.Slices(), 4)
	if g.Style == memory.BlockRAM {
		terms := g.Slices()
		// Where the RAM has no register behind it, that clock joins the slices in pairs.
		if !t.traits.RAMOutputRegister {
			terms = memory.CeilDiv(terms, 2)
		}
		clocks, groups = clocks+2, memory.CeilDiv(terms+1, 6)
	}
	for clocks++; groups > 1; groups = memory.CeilDiv(groups, 16) {
		clocks++
	}
	return clocks
}

// priorityClocks is the clocks that fsngen_priority takes.
func priorityClocks(requests int) int { return (memory.IndexBits(requests) + 1) / 2 }

// tcam is fsngen_tcam: the rows, an AND over the slices for each entry, and write enables for each tile.
func (m lutModel) tcam(g tcam.Geometry) float64 {
	if g.Turns > 0 {
		return m.tcam(g.Unfolded()) + float64(g.Entries) + muxLUTs(g.Turns)*float64(g.KeyBits/g.Turns)
	}
	entries, slices, tiles := float64(g.Entries), float64(g.Slices()), float64(g.Tiles())
	luts := 2 * tiles
	switch g.Style {
	case memory.BlockRAM:
		// Each slice's term has a second input, which says that its read collided with a write.
		luts += entries*(0.55*(slices+1)+andLUTs(g.Slices()+1, 6)) + tiles*slices*(2+collisionLUTs(1<<g.SliceBits))
	case memory.LUTRAM:
		luts += slices*float64(lutRAMCost*memory.CeilDiv(g.Entries, 4)) + slices*(tiles+float64(g.Lanes()))
		luts += entries * (float64((g.Slices()+2)/4) + andLUTs(g.Slices(), 4))
	case memory.Registers:
		luts += entries*(1.25*slices+andLUTs(g.Slices(), 4)) + 2.5*tiles*slices
	}
	return luts
}

// andLUTs is one bit of fsngen_and_tree after its first clock.
func andLUTs(terms, first int) (luts float64) {
	for left := memory.CeilDiv(terms, first); left > 1; left = memory.CeilDiv(left, 16) {
		luts += float64(left/16*5 + (left%16+1)/3)
	}
	return luts
}

func priorityLUTs(requests int) float64 { return 1.45 * float64(requests) }
