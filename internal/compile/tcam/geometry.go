// Package tcam builds ternary CAMs out of RAM. The key is cut into slices; each slice addresses a
// memory whose row says which entries accept those bits; an entry matches if every slice agrees.
package tcam

import (
	"errors"
	"fmt"

	"fsngen/internal/compile/memory"
)

// Limits on a bank.
const (
	MaxKeyBits = 2048
	MaxEntries = 1 << 17
)

// Turns is the clocks between lookups in a bank that shares its RAMs among slices. With 8, it needs a fifth of the RAM.
const Turns = 8

const (
	laneBits = 32
	// A tile has its own copy of the key, so small tiles are fast; too many are slow to build.
	usualTileLanes, maxTileLanes, usualTiles = 2, 64, 32
)

// Geometry is the shape of one bank. A bank with no entries is absent.
type Geometry struct {
	KeyBits int          `json:"key_bits"`
	Entries int          `json:"entries"`
	Style   memory.Style `json:"style"`
	// SliceBits of the key address one memory. One bus word holds a row for LaneBits entries, and
	// TileLanes such lanes share a memory.
	SliceBits int `json:"slice_bits"`
	LaneBits  int `json:"lane_bits"`
	TileLanes int `json:"tile_lanes"`
	// Turns, if not 0, is how many slices share a block RAM. They are read in turn, so a lookup takes so many clocks.
	Turns int `json:"turns,omitempty"`
}

// Plan shapes a bank in the given style or, with none, in the one that costs the target least.
func Plan(keyBits, entries int, style *memory.Style, target memory.Target) Geometry {
	if style != nil {
		return shape(keyBits, entries, *style, target)
	}
	best := shape(keyBits, entries, memory.BlockRAM, target)
	for _, style := range target.Styles() {
		if g := shape(keyBits, entries, style, target); g.Price(target) < best.Price(target) {
			best = g
		}
	}
	return best
}

// PlanInTurns shapes a bank in block RAM that takes a lookup every Turns clocks.
func PlanInTurns(keyBits, entries int, target memory.Target) Geometry {
	g := shape(MaxKeyBits, entries, memory.BlockRAM, target)
	g.KeyBits, g.SliceBits, g.Turns = keyBits, g.SliceBits-memory.IndexBits(Turns), Turns
	return g
}

// Unfolded is the bank as its RAMs see it: the slices that share one, and their turn, are a single slice.
func (g Geometry) Unfolded() Geometry {
	if g.Turns > 0 {
		rowBits := g.SliceBits + memory.IndexBits(g.Turns)
		g.KeyBits, g.SliceBits, g.Turns = g.Slices()/g.Turns*rowBits, rowBits, 0
	}
	return g
}

func shape(keyBits, entries int, style memory.Style, target memory.Target) Geometry {
	g := Geometry{KeyBits: keyBits, Entries: entries, Style: style, SliceBits: 1, LaneBits: laneBits, TileLanes: 1}
	switch style {
	case memory.BlockRAM:
		block := target.Shapes[0]
		g.SliceBits, g.LaneBits = memory.IndexBits(block.Depth), block.Width*memory.CeilDiv(laneBits, block.Width)
	case memory.LUTRAM:
		g.SliceBits = 4
		g.TileLanes = min(max(usualTileLanes, memory.CeilDiv(entries, usualTiles*laneBits)), maxTileLanes)
	}
	g.SliceBits, g.LaneBits = min(g.SliceBits, keyBits), min(g.LaneBits, entries)
	g.TileLanes = min(g.TileLanes, g.Lanes())
	return g
}

// Check refuses a geometry that Plan could not have made.
func (g Geometry) Check() error {
	if g.KeyBits < 1 || g.KeyBits > MaxKeyBits || g.Entries < 1 || g.Entries > MaxEntries || g.SliceBits < 1 || g.SliceBits > 9 ||
		g.LaneBits < 1 || g.LaneBits > 64 || g.TileLanes < 1 || g.TileLanes > maxTileLanes ||
		g.Turns != 0 && g.Turns != Turns {
		return errors.New("a TCAM's sizes are out of range")
	}
	return nil
}

// Price is what the bank's memories and their AND gates cost, in LUTs or the same share of the part.
func (g Geometry) Price(target memory.Target) int {
	gates := g.Entries * g.Slices() / 3
	switch g.Style {
	case memory.Registers:
		return 2*g.KeyBits*(g.Entries+g.Tiles()) + 2*gates
	case memory.LUTRAM:
		return g.Slices()*target.Price(g.Style, g.Entries, 16) + gates
	}
	return g.Slices()*g.Lanes()*target.Price(g.Style, g.LaneBits, 1<<g.SliceBits) + gates
}

// Slices is the number of pieces that the key is cut into.
func (g Geometry) Slices() int {
	turns := max(g.Turns, 1)
	return memory.CeilDiv(g.KeyBits, g.SliceBits*turns) * turns
}

// Lanes is the number of bus words across one row.
func (g Geometry) Lanes() int { return memory.CeilDiv(g.Entries, g.LaneBits) }

// Tiles is the number of groups of lanes.
func (g Geometry) Tiles() int { return memory.CeilDiv(g.Lanes(), g.TileLanes) }

func (g Geometry) slice(slice int) memory.Field {
	lsb := slice * g.SliceBits
	if lsb >= g.KeyBits {
		return memory.Field{}
	}
	return memory.Field{LSB: lsb, Width: min(g.SliceBits, g.KeyBits-lsb)}
}

// rowsOf is the number of rows in a slice.
func (g Geometry) rowsOf(slice int) int {
	if g.Turns > 0 {
		return 1 << g.SliceBits
	}
	return 1 << g.slice(slice).Width
}

// index is a word's place in the window: {tile, lane within it, slice, row}.
func (g Geometry) index(lane, slice, row int) int {
	if g.Turns > 0 {
		return g.Unfolded().index(lane, slice/g.Turns, slice%g.Turns<<g.SliceBits|row)
	}
	place := lane/g.TileLanes<<memory.IndexBits(g.TileLanes) | lane%g.TileLanes
	return (place<<memory.IndexBits(g.Slices())|slice)<<g.SliceBits | row
}

// Spec describes the bank's window on the bus, and the memories behind it.
func (g Geometry) Spec(name, doc string) *memory.Spec {
	if g.Turns > 0 {
		doc += fmt.Sprintf(". Its key is cut into pieces of %d bits, and each slice holds the rows of %d pieces in turn", g.SliceBits, g.Turns)
		return g.Unfolded().Spec(name, doc)
	}
	row := &memory.Layout{Name: "row"}
	row.Add("entries", g.LaneBits, fmt.Sprintf(
		"bit n: entry %d × lane + n accepts the row's number as key bits %d × slice and up. "+
			"The index is {lane / %d, lane %% %[3]d in %d bits, slice in %d bits, row in %[2]d bits}",
		g.LaneBits, g.SliceBits, g.TileLanes, memory.IndexBits(g.TileLanes), memory.IndexBits(g.Slices())))
	spec := memory.NewSpec(name, doc, g.index(g.TileLanes<<memory.IndexBits(g.Tiles()), 0, 0), row)
	for tile := range g.Tiles() {
		lane := tile * g.TileLanes
		bank := memory.Bank{
			Suffix: fmt.Sprintf("_%04d", tile), First: g.index(lane, 0, 0), Depth: 2 * g.KeyBits, Style: g.Style,
			Width: min(g.TileLanes*g.LaneBits, g.Entries-lane*g.LaneBits), LaneStride: 1 << (memory.IndexBits(g.Slices()) + g.SliceBits),
		}
		if g.Style == memory.Registers {
			spec.Banks = append(spec.Banks, bank)
			continue
		}
		for slice := range g.Slices() {
			bank.Suffix, bank.First, bank.Depth = fmt.Sprintf("_%04d_%04d", tile, slice), g.index(lane, slice, 0), 1<<g.slice(slice).Width
			spec.Banks = append(spec.Banks, bank)
		}
	}
	return spec
}
