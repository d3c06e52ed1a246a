package memory

import "fmt"

// Build is how a plain memory is made, where that is not one piece of block RAM.
type Build struct {
	Style Style `json:"style,omitempty"`
	// RowDepth, if not 0, cuts block RAM into rows of so many words, with registers before and behind each.
	RowDepth int `json:"row_depth,omitempty"`
}

const (
	// A row's address and write data go to all of its blocks within a clock.
	mostBlocksInRow = 9
	maxRows         = 1 << 12
)

// Suits says whether the memory can be made that way.
func (b Build) Suits(spec *Spec) bool {
	return b.RowDepth == 0 || b.Style == BlockRAM && b.RowDepth >= 2 && b.RowDepth&(b.RowDepth-1) == 0 &&
		b.RowDepth < spec.Depth && CeilDiv(spec.Depth, b.RowDepth) <= maxRows && spec.Depth%b.RowDepth != 1
}

// Apply makes the memory that way.
func (b Build) Apply(spec *Spec) {
	spec.Style, spec.RowDepth, spec.Banks = b.Style, b.RowDepth, nil
	for first := 0; b.RowDepth > 0 && first < spec.Depth; first += b.RowDepth {
		spec.Banks = append(spec.Banks, Bank{
			Suffix: fmt.Sprintf("_%04d", len(spec.Banks)), First: first, Depth: min(b.RowDepth, spec.Depth-first), Width: spec.Width,
		})
	}
}

// BuildFor chooses how a memory is made, and returns its price in LUTs. Only with mayUseLUTs can it be LUT RAM.
func (t Target) BuildFor(width, depth int, mayUseLUTs bool) (build Build, price int) {
	least, _ := t.Fit(width, depth)
	if inLUTs := t.Price(LUTRAM, width, depth); mayUseLUTs && t.LUTRAM && depth <= maxLUTRAMDepth && inLUTs < least*t.LUTsPerBlock {
		return Build{Style: LUTRAM}, inLUTs
	}
	if t.LargestPiece > 0 && least > t.LargestPiece {
		for i, shape := range t.Shapes {
			across, rows := CeilDiv(width, shape.Width), depth/shape.Depth
			if depth <= shape.Depth || rows >= maxRows || i > 0 && across > mostBlocksInRow && build.RowDepth > 0 {
				break
			}
			// Yosys would stack shallower blocks if that took fewer, and put a slow multiplexer behind them.
			if stacked, _ := t.Fit(width, shape.Depth); stacked < across {
				continue
			}
			last, _ := t.Fit(width, depth%shape.Depth)
			if blocks := across*rows + last; build.RowDepth == 0 || blocks <= least {
				build.RowDepth, least = shape.Depth, blocks
			}
		}
	}
	return build, least * t.LUTsPerBlock
}

// Filled returns the greatest depth that costs a memory of that build neither more RAM nor a wider address.
func (t Target) Filled(build Build, width, depth int) int {
	switch {
	case build.Style == LUTRAM:
		return min(CeilDiv(depth, 16)*16, 1<<IndexBits(depth))
	case build.RowDepth > 0 && depth%build.RowDepth > 0:
		_, last := t.Fit(width, depth%build.RowDepth)
		return depth - depth%build.RowDepth + min(last, build.RowDepth)
	case build.RowDepth > 0:
		return depth
	}
	return t.Grow(width, depth)
}
