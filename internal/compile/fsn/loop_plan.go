package fsn

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/compile/memory"
)

// A loop for more routes than this is tried only in shapes where a level ends at the commonest prefix length.
const fewLoopRoutes = 4000

// CheckClocks refuses a loop that cannot read each level of a family within LookupClocks.
func (f Fitting) CheckClocks(addressBits int) error {
	widest := Shape{AddressBits: addressBits, InitialBits: cmp.Or(f.InitialBits, mostInitialBits), Stride: slices.Max(f.loopStrides())}
	if f.LookupClocks <= 1 || f.LookupClocks >= widest.LevelCount() {
		return nil
	}
	return fmt.Errorf("--lookup-clocks %d is too few: with a stride of %d and %d initial bits, an %s lookup reads the memory %d times; give --lookup-clocks %[5]d or more",
		f.LookupClocks, widest.Stride, widest.InitialBits, strings.Replace(widest.Family(), "ip", "IP", 1), widest.LevelCount())
}

func (f Fitting) loopStrides() (strides []int) {
	for stride := MinStride; stride <= MaxStride; stride++ {
		if f.AnyStrides || stride == f.Stride {
			strides = append(strides, stride)
		}
	}
	return strides
}

// fitLoop is Fit for a loop that has passed CheckClocks. Next hops lose their spare numbers only if nothing else fits.
func (f Fitting) fitLoop(needs []*Need) ([]Geometry, int) {
	best := f.cheapestLoop(needs)
	if f.HopBits = f.LeastHopBits; f.loopBlocks(best) > f.Spare {
		if dense := f.cheapestLoop(needs); f.loopBlocks(dense) < f.loopBlocks(best) {
			best = dense
		}
	}
	return best, f.loopBlocks(best)
}

// loopBlocks is the block RAM of a loop's memories and of each family's queue.
func (f Fitting) loopBlocks(families []Geometry) (blocks int) {
	for _, l := range newLayouts(families) {
		blocks += f.Blocks(l)
	}
	return blocks
}

// loopSize is the memories that the families of a loop share.
type loopSize struct {
	LevelSize
	results int
}

// cheapestLoop tries each stride, with each size of initial array and each way to keep CAM blocks.
func (f Fitting) cheapestLoop(needs []*Need) []Geometry {
	var best []Shape
	var bestSize loopSize
	least := 0
	for _, stride := range f.loopStrides() {
		for _, shapes := range f.loopShapes(needs, stride) {
			for choice := range 2 * MaxCAMEntries {
				size := f.sizeLoop(needs, shapes, LevelSize{CAMs: choice / MaxCAMEntries, CAMEntries: MaxCAMEntries - choice%MaxCAMEntries})
				// About what the popcounts take, and a little for each level, so that of equals the quicker wins
				price := f.loopPrice(shapes, size) + 10<<stride + 2*size.CAMEntries
				for _, shape := range shapes {
					price += 4 * shape.LevelCount()
				}
				if best == nil || price < least {
					best, bestSize, least = shapes, size, price
				}
			}
		}
	}
	return f.fillLoop(best, bestSize)
}

// loopShapes lists the ways to give each family a shape of that stride which is walked in time.
func (f Fitting) loopShapes(needs []*Need, stride int) [][]Shape {
	all := [][]Shape{nil}
	for _, need := range needs {
		var longer [][]Shape
		for _, shape := range f.familyShapes(need, stride) {
			for _, others := range all {
				longer = append(longer, append(slices.Clip(others), shape))
			}
		}
		all = longer
	}
	return all
}

func (f Fitting) familyShapes(need *Need, stride int) (shapes []Shape) {
	routes, commonest := 0, map[int]int{32: 24, 128: 48}[need.addressBits]
	for _, sample := range need.samples {
		routes += len(sample.Routes)
	}
	for bits := cmp.Or(f.InitialBits, leastInitialBits); bits <= cmp.Or(f.InitialBits, mostInitialBits); bits++ {
		s := Shape{AddressBits: need.addressBits, InitialBits: bits, Stride: stride, Stages: 1}
		worthTrying := routes <= fewLoopRoutes && bits <= usualInitialBits || (commonest-bits)%stride == 0 && bits <= leastInitialBits+2*stride
		if s.LevelCount() <= f.LookupClocks && (shapes == nil || worthTrying) {
			shapes = append(shapes, s)
		}
	}
	return shapes
}

// sizeLoop makes room for a table of each family at once, and for one more change.
func (f Fitting) sizeLoop(needs []*Need, shapes []Shape, storage LevelSize) loopSize {
	var nodes, cams, results, floor, levels int
	for i, need := range needs {
		g := f.loopGeometry(shapes[i], loopSize{LevelSize: storage})
		var demands []demand
		for _, table := range need.censuses(g.builder()) {
			demands = append(demands, table.demand(g))
		}
		nodes += sumOfMost(demands, func(d demand) []int { return d.nodes })
		if need.Floor > 0 {
			// Nearly every route of a sample of the Internet is alone in a CAM block, so each gets one.
			cams += need.longerThan(0)
		} else {
			cams += sumOfMost(demands, func(d demand) []int { return d.cams })
		}
		results += max(need.Results, sumOfMost(demands, func(d demand) []int { return d.results }))
		floor, levels = max(floor, need.Floor), max(levels, g.LevelCount())
	}
	depth := func(words, change int) int {
		return max(memory.WithHeadroom(words, f.Headroom), words+change, floor, f.Target.Shapes[0].Depth)
	}
	stride := shapes[0].Stride
	if storage.Nodes = depth(nodes, 1<<stride+levels); storage.Split() {
		storage.CAMs = depth(cams, 1<<stride)
	}
	return loopSize{storage, depth(results, PrefixBits(stride))}
}

// sumOfMost adds up what each level takes in the table that is worst for it, since a real table may be like a different sample in each.
func sumOfMost(demands []demand, levels func(demand) []int) (sum int) {
	for level := range levels(demands[0]) {
		most := 0
		for _, d := range demands {
			most = max(most, levels(d)[level])
		}
		sum += most
	}
	return sum
}

func (f Fitting) loopGeometry(shape Shape, size loopSize) Geometry {
	return Geometry{
		Shape: shape, Packing: Packing{Merged: true}, HopBits: f.HopBits, LookupClocks: f.LookupClocks,
		Levels: slices.Repeat([]LevelSize{size.LevelSize}, shape.LevelCount()), Results: []int{size.results},
	}
}

// eachLoopMemory visits a loop's memories, with the cheapest way to make each. depth is nil for an initial array.
func (f Fitting) eachLoopMemory(shapes []Shape, size *loopSize, visit func(spec *memory.Spec, depth *int, build memory.Build, price int)) {
	for i, shape := range shapes {
		l := newWords(f.loopGeometry(shape, *size))
		depths := map[*memory.Spec]*int{l.Words[0].CAMs: &size.CAMs, l.Hops[0].Memory: &size.results}
		depths[l.Words[0].Nodes], l.guest = &size.Nodes, i > 0
		for _, spec := range l.Memories() {
			build, price := f.Target.BuildFor(spec.Width, spec.Depth, depths[spec] == nil)
			visit(spec, depths[spec], build, price)
		}
	}
}

func (f Fitting) loopPrice(shapes []Shape, size loopSize) (sum int) {
	f.eachLoopMemory(shapes, &size, func(_ *memory.Spec, _ *int, _ memory.Build, price int) { sum += price })
	return sum
}

// fillLoop doubles each memory for as long as that is free, settles how it is built, and deepens it to fill its RAM.
func (f Fitting) fillLoop(shapes []Shape, size loopSize) (families []Geometry) {
	price := f.loopPrice(shapes, size)
	for _, depth := range []*int{&size.Nodes, &size.CAMs, &size.results} {
		for was := 0; *depth > was; {
			was = *depth
			if *depth = 1 << memory.IndexBits(was+1); f.loopPrice(shapes, size) > price {
				*depth = was
			}
		}
	}
	builds := map[string]memory.Build{}
	f.eachLoopMemory(shapes, &size, func(spec *memory.Spec, depth *int, build memory.Build, _ int) {
		if depth != nil {
			*depth = f.Target.Filled(build, spec.Width, spec.Depth)
		}
		if build != (memory.Build{}) {
			builds[spec.Name] = build
		}
	})
	for _, shape := range shapes {
		g := f.loopGeometry(shape, size)
		if len(builds) > 0 {
			g.Builds = builds
		}
		families = append(families, g)
	}
	return families
}
