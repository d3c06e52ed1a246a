package fsn

import (
	"errors"

	"fsngen/internal/compile/memory"
)

// Geometry fixes the hardware of one address family. Any table that fits it can be loaded.
type Geometry struct {
	Shape
	HopBits int         `json:"hop_bits"`
	Levels  []LevelSize `json:"levels"`
	// Results is the depth of each FSN module's next-hop memory.
	Results []int `json:"results"`
	// Fabric is nil with one node a stage.
	Fabric *Fabric `json:"fabric,omitempty"`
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
	within := func(value, low, high int) bool { return low <= value && value <= high }
	ok := (g.AddressBits == 32 || g.AddressBits == 128) && within(g.Stride, MinStride, MaxStride) &&
		within(g.InitialBits, MinInitialBits, MaxInitialBits) && within(g.Stages, MinStages, MaxStages) &&
		within(g.HopBits, 1, 30) && len(g.Levels) == g.LevelCount() && len(g.Results) == g.StageCount()
	for _, level := range g.Levels {
		ok = ok && within(level.Nodes, 2, maxDepth) && within(level.CAMs, 0, maxDepth) &&
			within(level.CAMEntries, 1, MaxCAMEntries)
	}
	for _, depth := range g.Results {
		ok = ok && within(depth, 2, maxDepth)
	}
	if !ok || g.Fabric != nil && !g.fabricIsValid() {
		return errors.New("the route lookup's sizes are out of range")
	}
	return nil
}

// isCAM says whether a node is stored as a CAM block.
func (g Geometry) isCAM(level int, n *node) bool {
	return !n.spilled && len(n.children) == 0 && len(n.entries) <= g.Levels[level].CAMEntries
}

// inCAMMemory says whether a node lies in its level's narrow memory.
func (g Geometry) inCAMMemory(level int, n *node) bool {
	return g.Levels[level].Split() && g.isCAM(level, n)
}
