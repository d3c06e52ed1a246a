package lsp

import "slices"

// tunneller folds MP2P's entries into asymmetric merged tunnels. A tunnel is a tree under one more stacked label:
// packets join it anywhere, and all leave at its root.
type tunneller struct {
	scheme
	// feeders lists the entries that hand over to each entry.
	feeders [][]int
	// standIn is the stack that takes a folded entry's place: the tunnel's label, over the one to leave with.
	standIn map[int][]int
	// pinned entries are looked up at a tunnel's exit, and so must stay.
	pinned map[int]bool
}

// amt builds, greedily, the tunnel that saves most entries, until none saves any.
func amt(routes [][]int) scheme {
	t := tunneller{scheme: mp2p(routes), standIn: map[int][]int{}, pinned: map[int]bool{}}
	t.feeders = make([][]int, len(t.entries))
	all := make([]int, len(t.entries))
	for i, e := range t.entries {
		all[i] = i
		for _, next := range e.then {
			t.feeders[next] = append(t.feeders[next], i)
		}
	}
	roots := t.byLink(all)
	// Savings only fall, so a root is judged again only when its last saving leads.
	savings := slices.Repeat([]int{len(all)}, len(roots))
	for len(roots) > 0 && slices.Max(savings) > 0 {
		i := slices.Index(savings, slices.Max(savings))
		roots[i] = slices.DeleteFunc(roots[i], t.cannotEndTunnel)
		if savings[i] = t.saving(roots[i]); savings[i] > 0 && savings[i] == slices.Max(savings) {
			for _, member := range roots[i] {
				for _, exit := range t.entries[member].then {
					t.pinned[exit] = true
				}
			}
			t.fold(roots[i], nil)
		}
	}
	for i := range t.entries {
		t.entries[i].then = t.resolve(t.entries[i].then)
		if t.standIn[i] != nil {
			t.entries[i].node = none
		}
	}
	for i := range t.stacks {
		t.stacks[i] = t.resolve(t.stacks[i])
	}
	return t.scheme
}

func (t *tunneller) resolve(labels []int) []int {
	if len(labels) > 0 && t.standIn[labels[0]] != nil {
		return t.standIn[labels[0]]
	}
	return labels
}

func (t *tunneller) taken(e int) bool { return t.pinned[e] || t.standIn[e] != nil }

func (t *tunneller) cannotEndTunnel(e int) bool {
	return t.taken(e) || len(t.entries[e].then) > 0 && t.standIn[t.entries[e].then[0]] != nil
}

// byLink groups the free entries that share a link, leaving out those that share it with none.
func (t *tunneller) byLink(entries []int) (groups [][]int) {
	index := map[[2]int]int{}
	for _, e := range entries {
		if t.taken(e) {
			continue
		}
		hop := [2]int{t.entries[e].node, t.entries[e].peer}
		if _, found := index[hop]; !found {
			index[hop], groups = len(groups), append(groups, nil)
		}
		groups[index[hop]] = append(groups[index[hop]], e)
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return len(group) < 2 })
}

func (t *tunneller) branches(group []int) [][]int {
	var feeders []int
	for _, e := range group {
		feeders = append(feeders, t.feeders[e]...)
	}
	return t.byLink(feeders)
}

func (t *tunneller) saving(group []int) int {
	saved := max(0, len(group)-1)
	for _, branch := range t.branches(group) {
		saved += t.saving(branch)
	}
	return saved
}

// fold replaces a group with one tunnel entry, which hands over to onward; at the root that is nil.
func (t *tunneller) fold(group, onward []int) {
	shared := []int{t.add(entry{t.entries[group[0]].node, t.entries[group[0]].peer, onward})}
	for _, e := range group {
		exit := t.entries[e].then
		if onward != nil {
			exit = t.standIn[exit[0]][1:]
		}
		t.standIn[e] = slices.Concat(shared, exit)
	}
	for _, branch := range t.branches(group) {
		t.fold(branch, shared)
	}
}
