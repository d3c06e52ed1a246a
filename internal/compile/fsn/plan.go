package fsn

import (
	"slices"

	"fsngen/internal/compile/memory"
)

// Options says what a geometry is planned for.
type Options struct {
	Shape
	HopBits int
	// Headroom is spare capacity in percent. With any at all, memories are sized as if no route
	// could be aggregated away, since one changed next hop can undo that for many.
	Headroom int
	// MinDepth is the least depth of any memory.
	MinDepth int
	Target   memory.Target
}

// Plan sizes each memory for sorted routes, in the fewest blocks of the target's RAM.
func Plan(routes []Route, options Options) Geometry {
	p := planner{Options: options}
	p.tables = append(p.tables, builder{Shape: p.Shape}.trie(routes).census(p.Shape))
	if p.Headroom > 0 {
		p.tables = append(p.tables, builder{Shape: p.Shape, verbatim: true}.trie(routes).census(p.Shape))
	}
	storage := p.cheapestStorage()
	tight := p.size(storage, p.MinDepth, p.MinDepth)

	// A small table leaves most of each block empty. That room is free if wider pointers are too.
	for nodes := p.Target.Shapes[0].Depth; nodes > max(p.MinDepth, 1<<p.Stride); nodes /= 2 {
		for _, results := range []int{4 * nodes, nodes} {
			if roomy := p.size(storage, nodes, results); p.blocks(roomy) <= p.blocks(tight) {
				return p.fillBlocks(roomy)
			}
		}
	}
	return p.fillBlocks(tight)
}

type planner struct {
	Options
	tables []census
}

// cheapestStorage chooses how each level keeps its CAM blocks. A choice widens the level above,
// so each is judged by the whole pipeline's cost, until none helps.
func (p planner) cheapestStorage() []LevelSize {
	storage := slices.Repeat([]LevelSize{{CAMEntries: MaxCAMEntries}}, p.LevelCount())
	cost := func() int { return p.blocks(p.size(storage, p.MinDepth, p.MinDepth)) }
	least := cost()
	for improved := true; improved; {
		improved = false
		for level := range storage {
			for choice := range 2 * MaxCAMEntries {
				kept := storage[level]
				storage[level] = LevelSize{CAMs: choice / MaxCAMEntries, CAMEntries: MaxCAMEntries - choice%MaxCAMEntries}
				if blocks := cost(); blocks < least {
					least, improved = blocks, true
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
	g := Geometry{Shape: p.Shape, HopBits: p.HopBits, Levels: slices.Clone(storage), Results: make([]int, p.StageCount())}
	depth := func(words, largestBlock, least int) int {
		return max(memory.WithHeadroom(words, p.Headroom), words+largestBlock, least)
	}
	for _, table := range p.tables {
		need := table.demand(g)
		for level := range g.Levels {
			size := &g.Levels[level]
			size.Nodes = max(size.Nodes, depth(need.nodes[level], 1<<p.Stride, minNodes))
			if size.Split() {
				size.CAMs = max(size.CAMs, depth(need.cams[level], 1<<p.Stride, minNodes))
			}
		}
		for stage, words := range need.results {
			g.Results[stage] = max(g.Results[stage], depth(words, PrefixBits(p.Stride), minResults))
		}
	}
	return g
}

func (p planner) blocks(g Geometry) int { return p.Target.Blocks(NewLayout(g).Memories()) }

func (p planner) fillBlocks(g Geometry) Geometry {
	layout := NewLayout(g)
	grow := func(spec *memory.Spec) int { return p.Target.Grow(spec.Width, spec.Depth) }
	for level, words := range layout.Words {
		g.Levels[level].Nodes = grow(words.Nodes)
		if g.Levels[level].Split() {
			g.Levels[level].CAMs = grow(words.CAMs)
		}
	}
	for stage, words := range layout.Hops {
		g.Results[stage] = grow(words.Memory)
	}
	return g
}
