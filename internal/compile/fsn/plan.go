package fsn

import (
	"fmt"
	"math"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// Options says what a geometry is planned for.
type Options struct {
	Shape
	Packing
	HopBits int
	// Headroom is spare capacity in percent. Unless the packing is Merged, any at all sizes the memories as if
	// no route could be aggregated away, since one changed next hop can undo that for many.
	Headroom int
	// MinDepth is the least depth of any memory, and MinLong the least size of the CAM for long prefixes.
	MinDepth, MinLong int
	// InLUTs lets small memories be LUT RAM, and InRows cuts large ones into rows.
	InLUTs, InRows bool
	Target         memory.Target
	// rough keeps CAM blocks with the nodes, which is quick, and near enough to compare shapes.
	rough bool
}

// Plan sizes each memory for sorted routes, in the least of the target's RAM.
func Plan(routes []Route, options Options) Geometry {
	return NewNeed(options.AddressBits, Sample{routes, 1}).plan(options)
}

// Need is the tables of one address family that a geometry must hold, one at a time.
type Need struct {
	addressBits int
	samples     []Sample
	// Floor is the least depth of any memory. With one, the trie holds every length that IPv4 has.
	Floor int
	// Results is the least number of results in a loop. Subnets that are numbered in a row take one each.
	Results int
	counted map[string][]census
}

// NewNeed is for the family with that address width. It is not for use by several goroutines.
func NewNeed(addressBits int, samples ...Sample) *Need {
	return &Need{addressBits: addressBits, samples: samples, counted: map[string][]census{}}
}

func (n *Need) censuses(b builder) []census {
	name := fmt.Sprint(b.Shape, b.Packing, b.verbatim)
	if n.counted[name] == nil {
		for _, sample := range n.samples {
			inTrie, _ := b.divide(sample.Routes)
			n.counted[name] = append(n.counted[name], b.trie(inTrie).census(b.Shape).times(sample.Times))
		}
	}
	return n.counted[name]
}

// longerThan is the most routes past a length in any of the tables.
func (n *Need) longerThan(length int) (most int) {
	for _, sample := range n.samples {
		count := 0
		for _, route := range sample.Routes {
			if int(route.length) > length {
				count++
			}
		}
		most = max(most, int(math.Ceil(float64(count)*sample.Times)))
	}
	return most
}

// longEntries is the size of the CAM that the options call for.
func (n *Need) longEntries(options Options) int {
	const step = 8
	return memory.CeilDiv(max(memory.WithHeadroom(n.longerThan(options.End()), options.Headroom)+1, options.MinLong), step) * step
}

func (n *Need) plan(options Options) Geometry {
	p := planner{Options: options, tables: n.censuses(builder{Shape: options.Shape, Packing: options.Packing})}
	if p.Headroom > 0 && !p.Merged {
		p.tables = slices.Concat(p.tables, n.censuses(builder{Shape: p.Shape, verbatim: true}))
	}
	if !p.InRows {
		p.Target.LargestPiece = 0
	}
	if p.End() < p.AddressBits {
		p.long = new(tcam.Plan(p.AddressBits, n.longEntries(options), nil, p.Target))
	}
	storage := p.cheapestStorage()
	tight := p.size(storage, p.MinDepth, p.MinDepth)
	if p.rough {
		return p.fillBlocks(tight)
	}

	// A small table leaves most of each block empty. That room is free if wider pointers are too.
	for nodes, price := p.Target.Shapes[0].Depth, p.price(tight); nodes > max(p.MinDepth, 1<<p.Stride); nodes /= 2 {
		for _, results := range []int{4 * nodes, nodes} {
			if roomy := p.size(storage, nodes, results); p.price(roomy) <= price {
				return p.fillBlocks(p.enlarge(roomy))
			}
		}
	}
	return p.fillBlocks(p.enlarge(tight))
}

// enlarge doubles one memory after another for as long as that is free. A plain geometry is left as it is,
// so that the same table keeps the register map that it was released with.
func (p planner) enlarge(g Geometry) Geometry {
	var depths []*int
	for level := range g.Levels {
		depths = append(depths, &g.Levels[level].Nodes, &g.Levels[level].CAMs)
	}
	for stage := range g.Results {
		depths = append(depths, &g.Results[stage])
	}
	for grown, price := !g.IsPlain(), p.price(g); grown; {
		grown = false
		for _, depth := range depths {
			if *depth == 0 || *depth >= 4*p.Target.Shapes[0].Depth {
				continue
			}
			was := *depth
			if *depth = 1 << memory.IndexBits(was+1); p.price(g) <= price {
				grown = true
			} else {
				*depth = was
			}
		}
	}
	return g
}

type planner struct {
	Options
	tables []census
	long   *tcam.Geometry
}

// cheapestStorage chooses how each level keeps its CAM blocks. A choice widens the level above,
// so each is judged by the whole pipeline's cost, until none helps.
func (p planner) cheapestStorage() []LevelSize {
	if p.Direct {
		return make([]LevelSize, p.LevelCount())
	}
	storage := slices.Repeat([]LevelSize{{CAMEntries: MaxCAMEntries}}, p.LevelCount())
	cost := func() int { return p.price(p.size(storage, p.MinDepth, p.MinDepth)) }
	least := cost()
	for improved := !p.rough; improved; {
		improved = false
		for level := range storage {
			for choice := range 2 * MaxCAMEntries {
				kept := storage[level]
				storage[level] = LevelSize{CAMs: choice / MaxCAMEntries, CAMEntries: MaxCAMEntries - choice%MaxCAMEntries}
				if price := cost(); price < least {
					least, improved = price, true
				} else {
					storage[level] = kept
				}
			}
		}
	}
	return storage
}

// size gives each memory its depth. Each keeps room for at least one more of its largest block,
// since a change copies a block before it frees the old one.
func (p planner) size(storage []LevelSize, minNodes, minResults int) Geometry {
	g := Geometry{Shape: p.Shape, Packing: p.Packing, HopBits: p.HopBits, Levels: slices.Clone(storage), Long: p.long}
	if !p.Direct {
		g.Results = make([]int, p.StageCount())
	}
	depth := func(words, largestBlock, least int) int {
		return max(memory.WithHeadroom(words, p.Headroom), words+largestBlock, least)
	}
	widest := slices.Max(append([]int{p.Stride}, p.Strides...))
	for _, table := range p.tables {
		need := table.demand(g)
		for level := range g.Levels {
			size := &g.Levels[level]
			size.Nodes = max(size.Nodes, depth(need.nodes[level], 1<<widest, minNodes))
			if size.Split() {
				size.CAMs = max(size.CAMs, depth(need.cams[level], 1<<widest, minNodes))
			}
		}
		for stage := range g.Results {
			g.Results[stage] = max(g.Results[stage], depth(need.results[stage], PrefixBits(widest), minResults))
		}
	}
	return g
}

// price is what a geometry's memories cost, in LUTs or the same share of the part.
func (p planner) price(g Geometry) (sum int) {
	for _, spec := range newWords(g).plainMemories() {
		_, price := p.buildFor(g, spec)
		sum += price
	}
	if g.Long != nil {
		sum += g.Long.Price(p.Target)
	}
	return sum
}

func (p planner) buildFor(g Geometry, spec *memory.Spec) (memory.Build, int) {
	return p.Target.BuildFor(spec.Width, spec.Depth, p.InLUTs || g.Long != nil && spec.Name == g.Family()+"_long_results")
}

// fillBlocks settles how each memory is built, and deepens it to fill the RAM that it takes anyway.
func (p planner) fillBlocks(g Geometry) Geometry {
	layout, depths := newWords(g), map[*memory.Spec]int{}
	for _, spec := range layout.plainMemories() {
		build, _ := p.buildFor(g, spec)
		if depths[spec] = p.Target.Filled(build, spec.Width, spec.Depth); build != (memory.Build{}) {
			if g.Builds == nil {
				g.Builds = map[string]memory.Build{}
			}
			g.Builds[spec.Name] = build
		}
	}
	for level, words := range layout.Words {
		if g.Levels[level].Nodes = depths[words.Nodes]; g.Levels[level].Split() {
			g.Levels[level].CAMs = depths[words.CAMs]
		}
	}
	for stage, words := range layout.Hops {
		g.Results[stage] = depths[words.Memory]
	}
	return g
}
