package fsn

import "math"

// census counts what a trie puts in each level, whichever way its CAM blocks are then stored.
type census []levelCensus

type levelCensus struct {
	// most is the number of nodes that the level's place in the address allows.
	nodes, prefixes, most int
	// ends[n] is the number of childless nodes with n prefixes.
	ends [MaxCAMEntries + 1]int
}

func (t trie) census(shape Shape) census {
	counts := make(census, shape.LevelCount())
	for level := range counts {
		counts[level].most = 1 << min(shape.Start(level), 30)
	}
	for _, root := range t.roots {
		if root != nil {
			counts.add(0, root)
		}
	}
	return counts
}

func (c census) add(level int, n *node) {
	c[level].nodes++
	c[level].prefixes += len(n.entries)
	if !n.spilled && len(n.children) == 0 && len(n.entries) <= MaxCAMEntries {
		c[level].ends[len(n.entries)]++
	}
	for _, child := range n.children {
		c.add(n.childLevel(level), child)
	}
}

// times is the census of so many such tables side by side. A level that is full holds more in each node.
func (c census) times(factor float64) census {
	scale := func(count *int, by float64) { *count = int(math.Ceil(float64(*count) * by)) }
	for level := range c {
		counts := &c[level]
		crowded := float64(counts.nodes)*factor > float64(counts.most)
		scale(&counts.prefixes, factor)
		if scale(&counts.nodes, factor); crowded {
			counts.nodes, counts.ends = counts.most, [MaxCAMEntries + 1]int{}
		}
		for i := range counts.ends {
			counts.ends[i] = int(float64(counts.ends[i]) * factor)
		}
	}
	return c
}

// demand is the words that a trie takes in each memory of a geometry.
type demand struct{ nodes, cams, results []int }

func (c census) demand(g Geometry) demand {
	d := demand{nodes: make([]int, len(c)), cams: make([]int, len(c)), results: make([]int, g.StageCount())}
	for level, counts := range c {
		blocks, inBlocks := 0, 0
		for prefixes := 1; prefixes <= g.Levels[level].CAMEntries; prefixes++ {
			blocks += counts.ends[prefixes]
			inBlocks += counts.ends[prefixes] * prefixes
		}
		if g.Levels[level].Split() {
			d.cams[level] = blocks
		}
		d.nodes[level] = counts.nodes - d.cams[level]
		d.results[g.StageOf(level)] += counts.prefixes - inBlocks
	}
	return d
}
