package fsn

import "net/netip"

// Coverage counts the paths that lookups take through a table's words.
type Coverage struct {
	InitialHits int `json:"initial_hits"`
	// Levels counts the lookups that read a word of each level.
	Levels       []int `json:"levels"`
	BitmapHits   int   `json:"bitmap_hits"`
	CAMHits      int   `json:"cam_hits"`
	SkipsTaken   int   `json:"skips_taken"`
	SkipsRefused int   `json:"skips_refused"`
	Misses       int   `json:"misses"`
	// LongHits counts those that the CAM for long prefixes answers.
	LongHits int `json:"long_hits,omitempty"`
}

// Walk follows an address through the table as the hardware does, and counts its path.
func (t *Table) Walk(addr netip.Addr, c *Coverage) Hop {
	l, k := t.layout, keyOf(addr)
	if c.Levels == nil {
		c.Levels = make([]int, len(l.Levels))
	}
	slot := k.bits(0, l.InitialBits)
	hop, decidedBy := t.trie.hops[slot], &c.InitialHits
	for level, n := 0, t.trie.roots[slot]; n != nil; {
		c.Levels[level]++
		if n.skipLevels > 0 {
			if k.bits(l.Start(level), int(n.skipLevels)*l.Stride) != int(n.skipBits) {
				c.SkipsRefused++
				break
			}
			c.SkipsTaken++
			level, n = n.childLevel(level), n.children[0]
			continue
		}
		stride := l.StrideAt(level)
		slot = k.bits(l.Start(level), stride)
		for _, e := range n.entries {
			if (1<<stride|slot)>>(stride-e.length()) == int(e.position) {
				hop, decidedBy = e.hop, &c.BitmapHits
				if l.isCAM(level, n) {
					decidedBy = &c.CAMHits
				}
			}
		}
		level, n = level+1, n.childAt(slot)
	}
	if t.cam != nil && t.cam.lookup(k) != NoHop {
		hop, decidedBy = t.cam.lookup(k), &c.LongHits
	}
	if hop == NoHop {
		decidedBy = &c.Misses
	}
	*decidedBy++
	return hop
}
