package fsn

import "fsngen/internal/compile/memory"

// loadRoot emits an initial-array entry's subtrees, but for those that are there already, and
// then the entry itself in each node of the first stage.
func (t *Table) loadRoot(slot int, loaded map[*site]bool, emit func(memory.Write)) {
	root, address := t.fabric.roots[slot], t.fabric.rootAt[slot].start
	if root != nil {
		t.loadSite(0, root, address, loaded, emit)
	}
	for _, node := range t.layout.Nodes[0] {
		emit(node.writeInitial(slot, t.trie.hops[slot], t.trie.roots[slot], address))
	}
}

func (t *Table) loadSite(level int, s *site, address int, loaded map[*site]bool, emit func(memory.Write)) {
	l, word := t.layout, s.word
	if !loaded[s] {
		i := 0
		l.eachChild(level, &word, func(_ *node, address int) {
			t.loadSite(word.childLevel(level), s.children[i], address, loaded, emit)
			i++
		})
	}
	if s.next.stage != s.home.stage {
		nextNodes := int32(s.next.nodes) << l.NextNodes().LSB
		if word.nodeBase |= nextNodes; l.Levels[level+1].Split() {
			word.camBase |= nextNodes
		}
	}
	for node := range s.home.nodes.Each {
		own := l.Nodes[s.home.stage][node]
		if !loaded[s] {
			own.writeResults(level, &word, emit)
		}
		emit(own.writeNode(level, &word, address))
	}
}

// Migrations counts the subtrees that live with their parents, a stage early.
func (t *Table) Migrations() (count int) {
	var visit func(level int, s *site)
	visit = func(level int, s *site) {
		if t.layout.endsStage(level) && s.next == s.home && t.layout.StageOf(level) == s.home.stage {
			count += len(s.children)
			return
		}
		for _, child := range s.children {
			visit(s.source.childLevel(level), child)
		}
	}
	for _, root := range t.fabric.roots {
		if root != nil {
			visit(0, root)
		}
	}
	return count
}

func (t *Table) fabricUsage() (uses []Use) {
	for _, spec := range t.layout.Memories() {
		if s := t.fabric.spaces[spec]; s != nil {
			uses = append(uses, Use{Memory: spec, Words: s.count})
		}
	}
	return uses
}
