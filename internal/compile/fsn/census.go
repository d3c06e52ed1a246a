package fsn

// census counts what a trie puts in each level, whichever way its CAM blocks are then stored.
type census []levelCensus

type levelCensus struct {
	nodes, prefixes int
	// ends[n] is the number of childless nodes with n prefixes.
	ends [MaxCAMEntries + 1]int
}

func (t trie) census(shape Shape) census {
	counts := make(census, shape.LevelCount())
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
