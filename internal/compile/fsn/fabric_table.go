package fsn

import (
	"math/bits"
	"slices"

	"fsngen/internal/compile/memory"
)

// fabricState is where a table's subtrees lie in a fabric.
type fabricState struct {
	roots  []*site
	rootAt []region
	spaces map[*memory.Spec]*space
	// load estimates the lookups and the words that each node of each stage has been given.
	load [][MaxNodes]int
	// reach is the port groups that each node of each stage leads to.
	reach [][MaxNodes]NodeSet
	// routes is the size of the table as first placed, against which a subtree counts as hot.
	routes int
}

// home is some nodes of one stage.
type home struct {
	stage int
	nodes NodeSet
}

// site is a subtree, placed. Its word and its results lie at home, and its children's words in next.
type site struct {
	source     *node
	inherited  Hop
	home, next home
	// word is the source with this site's addresses.
	word     node
	children []*site
	regions  []region
	load     int
}

func (f *fabricState) space(spec *memory.Spec) *space {
	if f.spaces[spec] == nil {
		f.spaces[spec] = &space{}
	}
	return f.spaces[spec]
}

// mapper is one change to a fabric's placement. The whole path is copied, and the switch is made in
// the initial arrays, so a subtree can move to other nodes in the same step.
type mapper struct {
	*change
	endless bool
	kept    map[*site]bool
	// searched is, while nothing is freed, where each kind of block was last found.
	searched map[search]int
}

type search struct {
	first *memory.Spec
	nodes NodeSet
	words int
}

func newFabricTable(l *Layout, built trie, endless bool) (*Table, error) {
	f := &fabricState{
		roots: make([]*site, len(built.roots)), rootAt: make([]region, len(built.roots)), spaces: map[*memory.Spec]*space{},
		load: make([][MaxNodes]int, l.StageCount()), reach: make([][MaxNodes]NodeSet, l.StageCount()),
	}
	for stage := range f.reach {
		for node := range l.Fabric.Nodes {
			f.reach[stage][node] = l.Fabric.Reach(l.StageCount(), stage, node)
		}
	}
	for _, root := range built.roots {
		if root != nil {
			f.routes += int(root.routes)
		}
	}
	t := &Table{layout: l, trie: built, fabric: f}
	m := mapper{change: &change{Table: t, fresh: true}, endless: endless, searched: map[search]int{}}
	for slot, root := range built.roots {
		f.roots[slot], f.rootAt[slot] = m.placeRoot(root, built.hops[slot], nil)
	}
	return t, m.err
}

func (m mapper) firstStage() home { return home{0, m.layout.Fabric.All()} }

func (m mapper) placeRoot(root *node, hop Hop, old *site) (*site, region) {
	if root == nil {
		return nil, region{}
	}
	at := m.take(m.firstStage(), 1, "nodes", func(l *Layout) *memory.Spec { return l.home(0, root) })
	return m.place(0, root, hop, m.firstStage(), old), at
}

func (m mapper) replaceRoot(slot int, hop Hop, root *node) {
	f, oldRoot, oldHop := m.fabric, m.trie.roots[slot], m.trie.hops[slot]
	old, oldAt := f.roots[slot], f.rootAt[slot]
	if root == oldRoot && hop == oldHop {
		return
	}
	m.kept = map[*site]bool{}
	m.undo = append(m.undo, func() {
		m.trie.roots[slot], m.trie.hops[slot], f.roots[slot], f.rootAt[slot] = oldRoot, oldHop, old, oldAt
	})
	m.trie.roots[slot], m.trie.hops[slot] = root, hop
	if f.roots[slot], f.rootAt[slot] = m.placeRoot(root, hop, old); m.err != nil {
		return
	}
	m.loadRoot(slot, m.kept, m.emit)
	m.give(oldAt)
	m.release(old)
}

func (m mapper) take(in home, words int, unit string, memoryOf func(*Layout) *memory.Spec) region {
	r := region{words: words}
	var spaces []*space
	for node := range in.nodes.Each {
		spec := memoryOf(m.layout.Nodes[in.stage][node])
		r.memories, spaces = append(r.memories, spec), append(spaces, m.fabric.space(spec))
	}
	kind := search{r.memories[0], in.nodes, words}
	if r.start = firstFit(spaces, words, m.searched[kind]); m.fresh {
		m.searched[kind] = r.start
	}
	if depth := r.memories[0].Depth; r.start+words > depth && !m.endless && m.err == nil {
		m.err = &memory.FullError{What: r.memories[0].Doc, Unit: unit, Need: r.start + words, Have: depth}
	}
	m.mark(r, true)
	return r
}

func (m mapper) mark(r region, used bool) {
	for _, spec := range r.memories {
		m.fabric.space(spec).mark(r.start, r.words, used)
		if !m.fresh {
			m.undo = append(m.undo, func() { m.fabric.space(spec).mark(r.start, r.words, !used) })
		}
	}
}

func (m mapper) give(r region) {
	if r.words > 0 {
		m.fence()
		m.mark(r, false)
	}
}

func (m mapper) release(old *site) {
	if old == nil || m.kept[old] {
		return
	}
	for _, r := range old.regions {
		m.give(r)
	}
	m.addLoad(old.next, -old.load)
	for _, child := range old.children {
		m.release(child)
	}
}

func (m mapper) addLoad(to home, load int) {
	for node := range to.nodes.Each {
		m.fabric.load[to.stage][node] += load
		if !m.fresh {
			m.undo = append(m.undo, func() { m.fabric.load[to.stage][node] -= load })
		}
	}
}

func (m mapper) place(level int, n *node, inherited Hop, at home, old *site) *site {
	if old != nil && old.source == n && old.inherited == inherited && old.home == at {
		m.kept[old] = true
		return old
	}
	l, below := m.layout, n.childLevel(level)
	s := &site{source: n, inherited: inherited, home: at, next: at, word: *n}
	claim := func(in home, words int32, unit string, memoryOf func(*Layout) *memory.Spec) int32 {
		if words == 0 {
			return 0
		}
		s.regions = append(s.regions, m.take(in, int(words), unit, memoryOf))
		return int32(s.regions[len(s.regions)-1].start)
	}
	hops := l.childHops(level, n, inherited)
	if len(n.children) > 0 && l.endsStage(level) && l.StageOf(level) == at.stage {
		m.chooseNext(s, hops, old)
	}
	blocks := l.blocks(level, n)
	s.word.resultBase = claim(at, blocks[0].words, "results", func(l *Layout) *memory.Spec { return l.Hops[l.StageOf(level)].Memory })
	s.word.nodeBase = claim(s.next, blocks[1].words, "nodes", func(l *Layout) *memory.Spec { return l.Words[below].Nodes })
	s.word.camBase = claim(s.next, blocks[2].words, "CAM blocks", func(l *Layout) *memory.Spec { return l.Words[below].CAMs })

	slots := n.slots
	for i, child := range n.children {
		s.children = append(s.children, m.place(below, child, hops[i], s.next, old.childLike(n, slots)))
		slots &= slots - 1
	}
	return s
}

// childLike is the old site in the place of the child of n that has the lowest of some slots.
func (old *site) childLike(n *node, slots uint64) *site {
	switch {
	case old == nil || old.source.skipLevels != n.skipLevels || old.source.skipBits != n.skipBits:
		return nil
	case n.skipLevels > 0:
		return old.children[0]
	case old.source.slots&slots&-slots == 0:
		return nil
	}
	return old.children[bits.OnesCount64(old.source.slots&(slots&-slots-1))]
}

// childHops is the answer that each child inherits.
func (l *Layout) childHops(level int, n *node, inherited Hop) []Hop {
	hops, stride, slots := slices.Repeat([]Hop{inherited}, len(n.children)), l.StrideAt(level), n.slots
	for i := range hops {
		for _, e := range n.entries {
			if (1<<stride|bits.TrailingZeros64(slots))>>(stride-e.length()) == int(e.position) {
				hops[i] = e.hop
			}
		}
		slots &= slots - 1
	}
	return hops
}

// groups is the port groups of the prefixes in and under a node.
func (f *Fabric) groups(n *node) (groups NodeSet) {
	for _, e := range n.entries {
		groups |= 1 << f.Group(f.Port(e.hop))
	}
	for _, child := range n.children {
		groups |= f.groups(child)
	}
	return groups
}

// A subtree with more than this share of one node's lookups is copied, so that its load can be split.
const hotShare = 16

// chooseNext is the paper's mapping. A site's children may live only on nodes that reach all their
// ports, and each copy of the site needs a link to one of them; if that cannot be, they migrate to
// the site's own nodes. Among the nodes that will do, the least loaded is taken.
func (m mapper) chooseNext(s *site, inherited []Hop, old *site) {
	f, stage := m.layout.Fabric, s.home.stage+1
	var groups, able, chosen NodeSet
	routes := 0
	for i, child := range s.source.children {
		groups |= f.groups(child) | 1<<f.Group(f.Port(inherited[i]))
		routes += int(child.routes)
	}
	for node := range f.Nodes {
		if groups&^m.fabric.reach[stage][node] == 0 {
			able |= 1 << node
		}
	}
	for node := range s.home.nodes.Each {
		options := able & f.Next(s.home.stage, node)
		switch {
		case options == 0:
			return
		case old != nil && old.next.stage == stage && options&old.next.nodes != 0:
			chosen |= options & old.next.nodes
		case routes*hotShare*f.Nodes > m.fabric.routes:
			chosen |= options
		case options&chosen == 0:
			chosen |= 1 << slices.MinFunc(slices.Collect(options.Each), func(a, b int) int { return m.fabric.load[stage][a] - m.fabric.load[stage][b] })
		}
	}
	s.next, s.load = home{stage, chosen}, routes/chosen.Len()+len(s.source.children)
	m.addLoad(s.next, s.load)
}
