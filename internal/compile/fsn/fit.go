package fsn

import (
	"cmp"
	"slices"

	"fsngen/internal/compile/memory"
)

const (
	usualInitialBits, leastInitialBits, mostInitialBits = 12, 4, 16

	// The CAM for long prefixes costs logic for each entry, so past mostLong they get levels of their own.
	roomyLong, leastLong, mostLong = 64, 16, 128
	// leastDepth is two rows of LUT RAM: room for a block of children, and for its copy.
	leastDepth = 32
	// A table of more routes than this is tried in few shapes, since each takes a pass over it.
	manyRoutes = 50_000
)

// Fitting is what the pipelines of a design are planned within.
type Fitting struct {
	// InitialBits of 0 is left to Fit.
	InitialBits, Stride, Stages int
	// AnyStrides lets levels take other numbers of bits than Stride, and FewerStages lets the trie end before each stage has a level.
	AnyStrides, FewerStages bool
	// HopBits has headroom, and LeastHopBits none.
	HopBits, LeastHopBits int
	Headroom              int
	Target                memory.Target
	// Goal is the block RAM that the pipelines should take, Spare what they may, and Blocks what one takes with its queues.
	Goal, Spare int
	Blocks      func(*Layout) int
	// LookupClocks above 1 asks for a loop in place of the pipelines.
	LookupClocks int
}

// A tier is one way to plan a family. Each saves more RAM than the one before, and leaves less room for growth.
type tier int

const (
	// roomy is all in block RAM, with room for the table as if nothing could be aggregated.
	roomy tier = iota
	// aggregated measures headroom on the aggregated table.
	aggregated
	// compactIPv6 and compact put small levels in LUT RAM and rare lengths in a CAM, and choose the initial array's size.
	compactIPv6
	compact
	// dense gives next hops no spare numbers, and tries other strides and direct words.
	dense
)

// Fit plans a pipeline for each need, and returns them with the block RAM that they take. It takes the roomiest
// plan that meets the goal, or else the smallest. It turns to dense plans only if nothing else fits.
func (f Fitting) Fit(needs ...*Need) (best []Geometry, least int) {
	if f.LookupClocks > 1 {
		return f.fitLoop(needs)
	}
	for t := roomy; t == roomy || t < dense && least > f.Goal || t == dense && least > f.Spare; t++ {
		if t == compactIPv6 && len(needs) == 1 {
			continue
		}
		pipelines, blocks := []Geometry{}, 0
		for _, need := range needs {
			g := f.cheapest(need, t)
			pipelines, blocks = append(pipelines, g), blocks+f.Blocks(NewLayout(g))
		}
		// A small saving is not worth the room that it costs, unless it is needed.
		if best == nil || blocks < least && (blocks <= f.Goal || least > f.Spare || 8*blocks <= 7*least) {
			best, least = pipelines, blocks
		}
	}
	return best, least
}

// cheapest plans the shape that takes least of the part, among those that a tier allows.
func (f Fitting) cheapest(need *Need, t tier) Geometry {
	if t == compactIPv6 && need.addressBits == 32 {
		t = aggregated
	}
	o := Options{
		Shape:   Shape{AddressBits: need.addressBits, Stride: f.Stride, Stages: f.Stages},
		Packing: Packing{Merged: t >= aggregated}, HopBits: f.HopBits, Headroom: f.Headroom,
		MinDepth: need.Floor, MinLong: roomyLong, InRows: true, Target: f.Target, rough: len(need.samples[0].Routes) <= manyRoutes,
	}
	if t >= compactIPv6 {
		o.InLUTs, o.MinDepth, o.MinLong = true, max(need.Floor, leastDepth), leastLong
	}
	if t == dense {
		o.HopBits, o.MinDepth = f.LeastHopBits, leastDepth
	}
	best, least := o, 0
	for _, o.TrieBits = range trieEnds(need, t) {
		if o.TrieBits > 0 && need.longEntries(o) > mostLong {
			continue
		}
		for _, o.InitialBits = range f.initialSizes(need, t) {
			if !o.isValid() || o.TrieBits > 0 && o.LevelCount() < f.Stages && !f.FewerStages && t < dense {
				continue
			}
			if price := f.price(need.plan(o), t); least == 0 || price < least {
				best, least = o, price
			}
		}
	}
	if best.rough = false; t == dense {
		best = f.densest(need, best)
	}
	return need.plan(best)
}

// trieEnds lists the lengths at which the trie may end, with 0 for the address's own. Few routes are
// longer than /64, and the Internet has few past /48 or /24. A table of a few routes is smallest mostly in the CAM.
func trieEnds(need *Need, t tier) []int {
	switch {
	case need.addressBits == 128 && t >= compactIPv6:
		return []int{0, 64, 48}
	case need.addressBits == 128:
		return []int{0, 64}
	case t == dense || t == compact && need.Floor == 0:
		return []int{0, 24, 16}
	}
	return []int{0}
}

func (f Fitting) initialSizes(need *Need, t tier) (sizes []int) {
	if f.InitialBits != 0 || t < compactIPv6 || len(need.samples[0].Routes) > manyRoutes {
		return []int{cmp.Or(f.InitialBits, usualInitialBits)}
	}
	for bits := usualInitialBits; bits >= leastInitialBits; bits-- {
		sizes = append(sizes, bits)
	}
	return sizes
}

// price is a pipeline's share of the part, in LUTs. Where RAM has run out, only that counts.
func (f Fitting) price(g Geometry, t tier) int {
	l := NewLayout(g)
	luts := 0
	for _, spec := range l.plainMemories() {
		if spec.Style == memory.LUTRAM {
			luts += f.Target.Price(spec.Style, spec.Width, spec.Depth)
		}
	}
	if g.Long != nil && g.Long.Style != memory.BlockRAM {
		luts += g.Long.Price(f.Target)
	}
	// About what a level's popcounts, comparators and adders take
	for level := range g.Levels {
		luts += 100 + 20<<g.StrideAt(level)
	}
	if t == dense {
		luts /= 16
	}
	return f.Blocks(l)*f.Target.LUTsPerBlock + luts
}

// densest tries direct words and then bitmaps. With each it moves one boundary between levels by a bit at a
// time, and only until the pipeline fits, since wide levels make changes longer. A direct word grows with
// the next hop's width, so it pays only for a few next hops.
func (f Fitting) densest(need *Need, o Options) Options {
	const mostDirectHopBits, mostLevels = 2, 6
	blocks := func(o Options) int { return f.Blocks(NewLayout(need.plan(o))) }
	start, best, fewest := o.Shape, o, blocks(o)
	for _, o.Direct = range []bool{true, false} {
		if fewest <= f.Spare || o.Direct && o.HopBits > mostDirectHopBits {
			continue
		}
		o.Shape = start
		least := blocks(o)
		for improved := start.LevelCount() <= mostLevels; improved && least > f.Spare; {
			improved = false
			other := o
			for _, other.Shape = range f.neighbours(o.Shape) {
				if n := blocks(other); n < least {
					o, least, improved = other, n, true
				}
			}
		}
		if least < fewest {
			best, fewest = o, least
		}
	}
	return best
}

// neighbours lists the shapes in which one boundary lies a bit earlier or later.
func (f Fitting) neighbours(s Shape) (all []Shape) {
	for _, by := range []int{-1, 1} {
		if moved := s; !f.AnyStrides {
			if moved.InitialBits += by; f.InitialBits == 0 && moved.InitialBits <= mostInitialBits && moved.isValid() {
				all = append(all, moved)
			}
			continue
		}
		for level := range s.LevelCount() {
			moved := s
			moved.Strides = nil
			for own := range s.LevelCount() {
				moved.Strides = append(moved.Strides, s.StrideAt(own))
			}
			if moved.Strides[level] -= by; level > 0 {
				moved.Strides[level-1] += by
			} else if moved.InitialBits += by; f.InitialBits != 0 || moved.InitialBits > mostInitialBits {
				continue
			}
			if moved.isValid() && slices.Min(moved.Strides) >= MinStride {
				all = append(all, moved)
			}
		}
	}
	return all
}
