package memory

import "fmt"

// Shape is one way to configure a block RAM. Lane is how many bits share a write enable.
type Shape struct{ Depth, Width, Lane int }

// Target is the memory that an FPGA offers.
type Target struct {
	// Shapes lists the configurations, shallowest first.
	Shapes []Shape
	// BlockCost is what Yosys takes one block to be worth, in multiplexer inputs.
	BlockCost int
	// LUTsPerBlock prices a block in LUTs: the same share of the part.
	LUTsPerBlock int
	// LUTRAM says whether LUTs can be memories of 16 words by 4 bits.
	LUTRAM bool
	// LargestPiece is the most blocks that an address can reach in one clock, or 0 for any number.
	LargestPiece int
}

// Fit returns the blocks that Yosys spends on a memory, and the depth that those blocks hold.
// Yosys stacks rows of one shape, lets rows share a block lane by lane, and weighs blocks against
// the multiplexers between rows.
func (t Target) Fit(width, depth int) (blocks, fullDepth int) {
	bestCost := -1
	for _, shape := range t.Shapes {
		rows := CeilDiv(depth, shape.Depth)
		count := CeilDiv(CeilDiv(width, shape.Lane)*shape.Lane*rows, shape.Width)
		cost := count*t.BlockCost + (rows-1)*width
		if rows > 1 {
			cost += rows
		}
		if bestCost < 0 || cost < bestCost {
			bestCost, blocks, fullDepth = cost, count, rows*shape.Depth
		}
	}
	return blocks, fullDepth
}

// Blocks is the block RAM that the memories take together.
func (t Target) Blocks(specs []*Spec) int {
	total := 0
	for _, spec := range specs {
		for _, bank := range spec.Physical() {
			if bank.Style == BlockRAM {
				blocks, _ := t.Fit(bank.Width, bank.Depth)
				total += blocks
			}
		}
	}
	return total
}

// Grow returns the greatest depth that costs neither more blocks nor a wider address.
func (t Target) Grow(width, depth int) int {
	_, fullDepth := t.Fit(width, depth)
	return min(fullDepth, 1<<IndexBits(depth))
}

// WithHeadroom adds a percentage to a count, rounding up.
func WithHeadroom(count, percent int) int { return CeilDiv(count*(100+percent), 100) }

// CeilDiv divides, rounding up.
func CeilDiv(a, b int) int { return (a + b - 1) / b }

// FullError says that a table does not fit one of a design's memories.
type FullError struct {
	What, Unit string
	Need, Have int
	// Split is set if there are words enough, but not this many in a row.
	Split int
	// Most is how many any design can have, where that is limited.
	Most int
}

func (e *FullError) Error() string {
	if e.Most > 0 && e.Need > e.Most {
		return fmt.Sprintf("%s needs %d %s, and no design has more than %d; use fewer", e.What, e.Need, e.Unit, e.Most)
	}
	if e.Split > 0 {
		return fmt.Sprintf("%s needs %d %s in a row, and its %d free ones are scattered; load the table whole with --reload, "+
			"or generate again with a larger --headroom", e.What, e.Split, e.Unit, e.Have-e.Need+e.Split)
	}
	return fmt.Sprintf("%s needs %d %s and has %d; generate again with this table or a larger --headroom",
		e.What, e.Need, e.Unit, e.Have)
}
