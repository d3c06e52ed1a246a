package fsn

import (
	"errors"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// Geometry fixes the hardware of one address family. Any table that fits it can be loaded.
type Geometry struct {
	Shape
	Packing
	HopBits int         `json:"hop_bits"`
	Levels  []LevelSize `json:"levels"`
	// Results is the depth of each FSN module's next-hop memory. Direct words need none.
	Results []int `json:"results"`
	// Long is the CAM for prefixes that are longer than the trie, if it ends early.
	Long *tcam.Geometry `json:"long,omitempty"`
	// Builds holds, by name, the memories that are not one piece of block RAM.
	Builds map[string]memory.Build `json:"builds,omitempty"`
	// LookupClocks, if not 0, makes the levels a loop that takes one lookup every so many clocks.
	LookupClocks int `json:"lookup_clocks,omitempty"`
	// Fabric is nil with one node a stage.
	Fabric *Fabric `json:"fabric,omitempty"`
}

// Packing is how routes become words.
type Packing struct {
	// Merged drops a subtree that gives all its addresses one answer, and keeps that answer in its parent.
	Merged bool `json:"merged,omitempty"`
	// Direct makes every word a list of slots, each of which holds an answer or says that it has a child. It needs Merged.
	Direct bool `json:"direct,omitempty"`
}

// IsPlain says that the geometry has only what format 1 of the design folder can describe.
func (g Geometry) IsPlain() bool {
	return g.Packing == Packing{} && g.Long == nil && g.Strides == nil && g.Builds == nil && !g.Loops()
}

// LevelSize is the capacity of one level.
type LevelSize struct {
	Nodes int `json:"nodes"`
	// CAMs is the depth of a narrow memory for CAM blocks. If it is 0 they share the nodes' memory.
	CAMs       int `json:"cams"`
	CAMEntries int `json:"cam_entries"`
}

// Split says whether CAM blocks have a memory of their own.
func (l LevelSize) Split() bool { return l.CAMs > 0 }

// PointerBits is the width of a pointer to either of the level's memories.
func (l LevelSize) PointerBits() int { return memory.IndexBits(max(l.Nodes, l.CAMs)) }

const maxDepth = 1 << 24

// Check refuses a geometry that this package could not have planned.
func (g Geometry) Check() error {
	stages, leastCAM, mostCAM := 0, 0, 0
	ok := g.isValid() && within(g.HopBits, 1, 30) && len(g.Levels) == g.LevelCount()
	if ok && !g.Direct {
		stages, leastCAM, mostCAM = g.StageCount(), 1, MaxCAMEntries
	}
	ok = ok && len(g.Results) == stages && (g.Merged || !g.Direct) && (g.Long != nil) == (g.TrieBits > 0) &&
		(g.Long == nil || g.Long.Check() == nil && g.Long.KeyBits == g.AddressBits && g.Long.Entries >= 2)
	for _, level := range g.Levels {
		ok = ok && within(level.Nodes, 2, maxDepth) && within(level.CAMs, 0, maxDepth*leastCAM) && within(level.CAMEntries, leastCAM, mostCAM)
	}
	for _, depth := range g.Results {
		ok = ok && within(depth, 2, maxDepth)
	}
	if ok = ok && (g.LookupClocks == 0 || g.loopIsValid()); ok && g.Builds != nil {
		for _, spec := range newWords(g).plainMemories() {
			ok = ok && g.Builds[spec.Name].Suits(spec)
		}
	}
	if !ok || g.Fabric != nil && (!g.IsPlain() || !g.fabricIsValid()) {
		return errors.New("the route lookup's sizes are out of range")
	}
	return nil
}

// isCAM says whether a node is stored as a CAM block.
func (g Geometry) isCAM(level int, n *node) bool {
	return !g.Direct && !n.spilled && len(n.children) == 0 && len(n.entries) <= g.Levels[level].CAMEntries
}

// inCAMMemory says whether a node lies in its level's narrow memory.
func (g Geometry) inCAMMemory(level int, n *node) bool {
	return g.Levels[level].Split() && g.isCAM(level, n)
}
