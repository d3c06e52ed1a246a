package emit

import (
	"fsngen/constraints"
	"fsngen/internal/compile/cuckoo"
	"fsngen/internal/compile/memory"
)

// Target is what shapes every block's Verilog, apart from its layout.
type Target struct {
	RAM      memory.Target
	traits   constraints.Traits
	userBits int
}

// NewTarget is for a family, and a tuser of so many bits.
func NewTarget(family constraints.Family, userBits int) Target {
	traits := family.Traits()
	costs := traits.RAMCosts
	ram := memory.Target{BlockCost: costs.YosysWeight, LUTsPerBlock: costs.LUTsPerBlock, LargestPiece: costs.LargestPiece, LUTRAM: traits.LUTRAM}
	for i, shape := range traits.RAMShapes {
		ram.Shapes = append(ram.Shapes, memory.Shape{Depth: shape.Depth, Width: shape.Width, Lane: costs.WriteLanes[i]})
	}
	return Target{ram, traits, userBits}
}

// blockClocks is the clocks that a read of block RAM takes. A RAM with an output register of its own gets a
// further register with no logic before it, which synthesis can move there.
func (t Target) blockClocks() int {
	if t.traits.RAMOutputRegister {
		return 3
	}
	return 2
}

// ramClocks is the clocks that a read of a plain memory takes.
func (t Target) ramClocks(spec *memory.Spec) int {
	if spec.RowDepth > 0 {
		// fsngen_deep_ram: one more in each row, a register at each end, and on the way down and up one for each fork into four
		return t.blockClocks() + 3 + 2*((memory.IndexBits(len(spec.Banks))+1)/2)
	}
	return t.styleClocks(spec.Style)
}

func (t Target) styleClocks(style memory.Style) int {
	if style == memory.BlockRAM {
		return t.blockClocks()
	}
	return 1
}

// hashClocks is the clocks that fsngen_hash takes.
func (t Target) hashClocks(shape cuckoo.Shape) int { return t.styleClocks(shape.Style) + 4 }
