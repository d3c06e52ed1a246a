package fsn

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
)

// Layout declares every word of a geometry. The packer, the Verilog, the C header and the
// datasheet all take their bit positions from it.
type Layout struct {
	Geometry
	// Name begins the names of its modules.
	Name string
	// Nodes holds, in a fabric, the memories of each node of each stage.
	Nodes     [][]*Layout
	Initial   InitialWords
	Words     []LevelWords
	Hops      []ResultWords
	LongWords LongWords
	// shared says that two families take turns in a loop, and guest that this is the second.
	shared, guest bool
}

// InitialWords is the initial array.
type InitialWords struct {
	Memory                           *memory.Spec
	HasChild, InCAM, Child, Hit, Hop memory.Field
}

// LevelWords is one level. Fields that the level has no use for have width 0.
type LevelWords struct {
	// Nodes holds bitmap words and skips. CAMs is the same memory, unless the level is split.
	Nodes, CAMs   *memory.Spec
	IsCAM, IsSkip memory.Field

	NodeBase, NodeChildren, CAMBase, CAMChildren memory.Field
	ResultBase, Prefixes                         memory.Field

	SkipTarget, SkipToCAM, SkipLength, SkipBits memory.Field

	CAMCodes, CAMHops []memory.Field

	// Slots is all of a direct word but its NodeBase.
	Slots memory.Field
}

// ResultWords is the next-hop memory of one FSN module.
type ResultWords struct {
	Memory *memory.Spec
	Hop    memory.Field
}

// NewLayout lays out the words of a geometry.
func NewLayout(g Geometry) *Layout {
	l := newWords(g)
	for _, spec := range l.plainMemories() {
		g.Builds[spec.Name].Apply(spec)
	}
	if g.Fabric != nil {
		l.addNodes()
	}
	return l
}

func newWords(g Geometry) *Layout {
	l := &Layout{Geometry: g, Name: g.Family()}
	l.Initial, l.LongWords = l.initialWords(), l.longWords()
	if g.Loops() {
		l.addLoopWords()
		return l
	}
	for level := range g.Levels {
		l.Words = append(l.Words, l.levelWords(level))
	}
	for stage, depth := range g.Results {
		name := fmt.Sprintf("%s_stage%d_results", g.Family(), stage+1)
		doc := fmt.Sprintf("%s stage %d", g.Family(), stage+1)
		l.Hops = append(l.Hops, l.resultWords(name, doc, depth))
	}
	return l
}

func (l *Layout) resultWords(name, doc string, depth int) ResultWords {
	word := &memory.Layout{Name: "result"}
	hop := word.Add("hop", l.HopBits, "next hop's number")
	return ResultWords{memory.NewSpec(name, doc, depth, word), hop}
}

// Memories lists the table memories in pipeline order.
func (l *Layout) Memories() (specs []*memory.Spec) {
	if l.Loops() {
		return l.loopMemories()
	}
	for stage := range l.StageCount() {
		if l.Nodes == nil {
			specs = append(specs, l.stageMemories(stage)...)
			continue
		}
		for _, node := range l.Nodes[stage] {
			specs = append(specs, node.hosted(stage)...)
		}
	}
	if l.Long != nil {
		specs = append(specs, l.LongWords.Rows, l.LongWords.Results)
	}
	return specs
}

// plainMemories leaves out the CAM's rows, which have a geometry of their own.
func (l *Layout) plainMemories() []*memory.Spec {
	return slices.DeleteFunc(l.Memories(), func(spec *memory.Spec) bool { return spec == l.LongWords.Rows })
}

func (l *Layout) stageMemories(stage int) (specs []*memory.Spec) {
	if stage == 0 {
		specs = append(specs, l.Initial.Memory)
	}
	for level, words := range l.Words {
		if l.StageOf(level) == stage {
			specs = slices.Compact(append(specs, words.Nodes, words.CAMs))
		}
	}
	if l.Direct {
		return specs
	}
	return append(specs, l.Hops[stage].Memory)
}

func (l *Layout) initialWords() InitialWords {
	var w InitialWords
	word := &memory.Layout{Name: "entry"}
	w.HasChild = word.Add("has_child", 1, "level 1 has a subtree for these bits")
	w.InCAM = word.Add("in_cam", flagWidth(l.Levels[0].Split()), "it lies in the CAM memory")
	w.Child = word.Add("child", l.Levels[0].PointerBits(), "its address")
	w.Hit = word.Add("hit", 1, "a prefix covers these bits")
	w.Hop = word.Add("hop", l.HopBits, "its next hop")
	doc := fmt.Sprintf("%s initial array (bits 0-%d)", l.Family(), l.InitialBits-1)
	w.Memory = memory.NewSpec(l.Family()+"_initial", doc, 1<<l.InitialBits, word)
	return w
}

func (l *Layout) levelWords(level int) LevelWords {
	var w LevelWords
	size, stride := l.Levels[level], l.StrideAt(level)
	name := fmt.Sprintf("%s_level%d", l.Family(), level+1)
	doc := fmt.Sprintf("%s level %d (bits %d-%d)", l.Family(), level+1, l.Start(level), l.Start(level)+stride-1)
	if l.Direct {
		w.Nodes = memory.NewSpec(name+"_nodes", doc, size.Nodes, l.directWord(level, &w))
		w.CAMs = w.Nodes
		return w
	}
	kind := &memory.Layout{}
	w.IsCAM = kind.Add("is_cam", flagWidth(!size.Split()), "1 in a CAM block")
	w.IsSkip = kind.Add("is_skip", flagWidth(l.SkipAt(level) > 0), "1 in a skip")

	layouts := []*memory.Layout{l.bitmapWord(level, &w, kind.Variant("bitmap"))}
	if l.SkipAt(level) > 0 {
		layouts = append(layouts, l.skipWord(level, &w, kind.Variant("skip")))
	}
	cam := kind.Variant("cam")
	if size.Split() {
		cam = &memory.Layout{Name: "cam"}
	}
	for i := range size.CAMEntries {
		w.CAMCodes = append(w.CAMCodes, cam.Add(fmt.Sprint("code", i), stride+1,
			"prefix bits, a 1, then zeros; 0 if unused; longer prefixes come later"))
		w.CAMHops = append(w.CAMHops, cam.Add(fmt.Sprint("hop", i), l.HopBits, "its next hop"))
	}

	if size.Split() {
		w.Nodes = memory.NewSpec(name+"_nodes", doc, size.Nodes, layouts...)
		w.CAMs = memory.NewSpec(name+"_cams", doc, size.CAMs, cam)
	} else {
		w.Nodes = memory.NewSpec(name+"_nodes", doc, size.Nodes, append(layouts, cam)...)
		w.CAMs = w.Nodes
	}
	return w
}

func (l *Layout) bitmapWord(level int, w *LevelWords, word *memory.Layout) *memory.Layout {
	stride := l.StrideAt(level)
	nodeBits, camBits, slots := 0, 0, 0
	if level+1 < len(l.Levels) {
		next := l.Levels[level+1]
		nodeBits, slots = memory.IndexBits(next.Nodes), 1<<stride
		camBits = flagWidth(next.Split()) * memory.IndexBits(next.CAMs)
		if nodes := l.NextNodes(); l.Fabric != nil && l.endsStage(level) {
			nodeBits = nodes.LSB + nodes.Width
			camBits = flagWidth(next.Split()) * nodeBits
		}
	}
	w.NodeBase = word.Add("node_base", nodeBits, "address of the first child node")
	w.ResultBase = word.Add("result_base", memory.IndexBits(l.Results[l.StageOf(level)]),
		"address of the first prefix's next hop")
	w.Prefixes = word.Add("prefixes", PrefixBits(stride), "bit 2^length - 2 + value: that prefix is present")
	// These are zero in most words, and at the top they need not be staged again for each.
	w.NodeChildren = word.Add("node_children", slots, "bit n: slot n has a child node")
	w.CAMChildren = word.Add("cam_children", slots*min(camBits, 1), "bit n: slot n has a child CAM block")
	w.CAMBase = word.Add("cam_base", camBits, "address of the first child CAM block")
	return word
}

// directChild is what a slot of a direct word holds if it has a child.
const directChild = 1

func (l *Layout) directWord(level int, w *LevelWords) *memory.Layout {
	word := &memory.Layout{Name: "direct"}
	w.Slots = word.Add("slots", (l.HopBits+1)<<l.StrideAt(level),
		fmt.Sprintf("%d bits for each slot, slot 0 lowest: 0 for no route, %d for a child, or a 1 above the next hop", l.HopBits+1, directChild))
	if level+1 < len(l.Levels) {
		w.NodeBase = word.Add("node_base", memory.IndexBits(l.Levels[level+1].Nodes), "address of the first child node")
	}
	return word
}

func (l *Layout) skipWord(level int, w *LevelWords, word *memory.Layout) *memory.Layout {
	reach, pointerBits, anySplit := l.SkipAt(level), 0, false
	for _, target := range l.Levels[level+2 : level+reach+1] {
		pointerBits = max(pointerBits, target.PointerBits())
		anySplit = anySplit || target.Split()
	}
	w.SkipTarget = word.Add("target", pointerBits, "address of the subtree after the skipped levels")
	w.SkipToCAM = word.Add("to_cam", flagWidth(anySplit), "it lies in a CAM memory")
	w.SkipLength = word.Add("length", reach-1, "one-hot; bit n: it lies n + 2 levels on")
	w.SkipBits = word.Add("bits", reach*l.Stride, "the skipped address bits, from the top down")
	return word
}

func flagWidth(present bool) int {
	if present {
		return 1
	}
	return 0
}
