package fsn

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
)

// Fabric spreads a geometry over several nodes a stage. The geometry's own sizes then only say how
// wide pointers are; every node has the same words, so that a pointer means the same everywhere.
type Fabric struct {
	Topology
	// Ordered keeps the descriptors from one input to one port in order.
	Ordered bool `json:"ordered"`
	// Sizes is the depth of each memory in each stage's nodes, in the order of Layout.Memories.
	Sizes [][]int `json:"sizes"`
}

// LastHosted is the last FSN stage whose levels a stage's nodes have. A node has those of all
// later stages if subtrees may have to migrate to it.
func (g Geometry) LastHosted(stage int) int {
	if last := g.StageCount() - 1; stage < last && g.Fabric.Reach(last+1, stage+1, 0) != g.Fabric.All() {
		return last
	}
	return stage
}

// NextNodes is the part of a pointer into the next stage that names the nodes that hold its
// subtree: the child routing table's set of usable nodes. It is empty if the subtree has migrated.
func (g Geometry) NextNodes() (field memory.Field) {
	for _, level := range g.Levels {
		field.LSB = max(field.LSB, level.PointerBits())
	}
	if g.Fabric != nil {
		field.Width = g.Fabric.Nodes
	}
	return field
}

// endsStage says whether a level's children belong to the next stage.
func (s Shape) endsStage(level int) bool {
	return level+1 < s.LevelCount() && s.StageOf(level+1) != s.StageOf(level)
}

// hosted lists the memories that a stage's nodes have.
func (l *Layout) hosted(stage int) (specs []*memory.Spec) {
	for own := stage; own <= l.LastHosted(stage); own++ {
		specs = append(specs, l.stageMemories(own)...)
	}
	return specs
}

// addNodes lays out each node's memories.
func (l *Layout) addNodes() {
	for stage := range l.StageCount() {
		var row []*Layout
		for node := range l.Fabric.Nodes {
			own := newWords(l.Geometry)
			own.Name = fmt.Sprintf("%s_node%d_%d", l.Family(), stage+1, node)
			for i, spec := range own.hosted(stage) {
				spec.Name = own.Name + spec.Name[len(l.Family()):]
				if spec.Doc += fmt.Sprintf(" in node %d of stage %d", node, stage+1); i < len(l.Fabric.Sizes[stage]) {
					spec.Depth = l.Fabric.Sizes[stage][i]
				}
			}
			row = append(row, own)
		}
		l.Nodes = append(l.Nodes, row)
	}
}

func (g Geometry) fabricIsValid() bool {
	f := g.Fabric
	if !slices.Contains([]int{2, 4, 8}, f.Nodes) || !slices.Contains([]int{2, 4, 8}, f.Radix) || f.Radix > f.Nodes ||
		f.Ports < f.Nodes || f.Ports > MaxPorts || len(f.Sizes) != g.StageCount() || f.Reach(g.StageCount(), 0, 0) != f.All() {
		return false
	}
	words := newWords(g)
	for stage, sizes := range f.Sizes {
		if !slices.EqualFunc(sizes, words.hosted(stage), func(depth int, widest *memory.Spec) bool { return 2 <= depth && depth <= widest.Depth }) {
			return false
		}
	}
	return true
}

// PlanFabric sizes a fabric for sorted routes, by placing them in memories with no end.
func PlanFabric(routes []Route, options Options, fabric Fabric) (Geometry, error) {
	g := Plan(routes, options)
	if fabric.Reach(g.StageCount(), 0, 0) != fabric.All() {
		return g, fmt.Errorf("%d stages of radix %d cannot lead from every input to every port; raise --stages or --radix", g.StageCount(), fabric.Radix)
	}
	g.Fabric, fabric.Sizes = &fabric, make([][]int, g.StageCount())
	trial := NewLayout(g)
	need := make([][]int, g.StageCount())
	for _, verbatim := range slices.Compact([]bool{false, options.Headroom > 0}) {
		placed, _ := newFabricTable(trial, builder{Shape: g.Shape, verbatim: verbatim, withinStages: true}.trie(routes), true)
		for stage, row := range trial.Nodes {
			need[stage] = append(need[stage], make([]int, len(row[0].hosted(stage))-len(need[stage]))...)
			for _, node := range row {
				for i, spec := range node.hosted(stage) {
					need[stage][i] = max(need[stage][i], placed.fabric.space(spec).top)
				}
			}
		}
	}

	// Each pointer is as wide as the deepest memory that it can point into.
	widest := newWords(g)
	for _, spec := range widest.Memories()[1:] {
		spec.Depth = 0
	}
	for stage := range need {
		for i, spec := range widest.hosted(stage) {
			depth := 1 << g.InitialBits
			if spec != widest.Initial.Memory {
				// A change copies every block on its path, and a migration a whole subtree.
				depth = max(memory.WithHeadroom(need[stage][i], options.Headroom), need[stage][i]+2*PrefixBits(g.Stride), options.MinDepth)
				depth = options.Target.Grow(spec.Width, max(depth, options.Target.Shapes[0].Depth))
			}
			fabric.Sizes[stage], spec.Depth = append(fabric.Sizes[stage], depth), max(spec.Depth, depth)
		}
	}
	for level, words := range widest.Words {
		if g.Levels[level].Nodes = words.Nodes.Depth; g.Levels[level].Split() {
			g.Levels[level].CAMs = words.CAMs.Depth
		}
	}
	for stage, words := range widest.Hops {
		g.Results[stage] = words.Memory.Depth
	}
	return g, nil
}
