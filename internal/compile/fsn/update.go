package fsn

import (
	"encoding/binary"
	"net/netip"
	"slices"

	"fsngen/internal/compile/memory"
)

// Hop returns the next hop of exactly this prefix, or NoHop. The route's own hop is ignored.
func (t *Table) Hop(route Route) Hop {
	if int(route.length) > t.layout.End() {
		if at := t.cam.find(route); at >= 0 {
			return t.cam.entries[at].hop
		}
		return NoHop
	}
	routes := *t.listOf(route)
	if at, found := slices.BinarySearchFunc(routes, route, compareRoutes); found {
		return routes[at].hop
	}
	return NoHop
}

func (t *Table) listOf(route Route) *[]Route {
	if int(route.length) <= t.layout.InitialBits {
		return &t.short
	}
	return &t.long[route.key.bits(0, t.layout.InitialBits)]
}

// Set adds or replaces a route or, if its hop is NoHop, deletes it. It returns the writes that make
// the change under traffic: each address goes from its old answer to its new one in one write.
// After a *memory.FullError the table is as it was.
func (t *Table) Set(route Route) ([]memory.Write, error) {
	old := route
	if old.hop = t.Hop(route); old.hop == route.hop {
		return nil, nil
	}
	if int(route.length) > t.layout.End() {
		return t.cam.set(route)
	}
	t.store(route)
	c := change{Table: t}
	b, replaceRoot := t.layout.builder(), c.replaceRoot
	if b.changed, b.spills = &route, t.spills; t.fabric != nil {
		b.spills, replaceRoot = nil, mapper{change: &c}.replaceRoot
	}
	first := route.key.bits(0, t.layout.InitialBits)
	for i, hop := range t.initialHops(route, first) {
		slot := first + i
		if t.listOf(route) == &t.short && hop == t.trie.hops[slot] {
			continue
		}
		var root *node
		if len(t.long[slot]) > 0 {
			root = b.subtree(0, t.long[slot], hop, cursor{node: t.trie.roots[slot]})
		}
		if replaceRoot(slot, hop, root); c.err != nil {
			for _, undo := range slices.Backward(c.undo) {
				undo()
			}
			t.store(old)
			return nil, c.err
		}
	}
	c.fence()
	return c.writes, nil
}

// spills keeps a small subtree among the nodes in two cases. If it was there, moving it would copy
// all its siblings, which is not worth it while nodes are plenty. If it is new and the CAM memory
// is the fuller one, what is left of that is needed for copying the blocks that are there.
func (t *Table) spills(level int, replaces *node) bool {
	cams, nodes := t.pools[t.layout.Words[level].CAMs], t.pools[t.layout.Words[level].Nodes]
	if cams == nodes || replaces != nil && t.layout.isCAM(level, replaces) {
		return false
	}
	nearlyFull := func(p *memory.Pool) bool { return 8*p.Used() > 7*p.Depth() }
	return replaces != nil && !nearlyFull(nodes) || nearlyFull(cams) && cams.Used()*nodes.Depth() > nodes.Used()*cams.Depth()
}

func (t *Table) store(route Route) {
	routes := t.listOf(route)
	switch at, found := slices.BinarySearchFunc(*routes, route, compareRoutes); {
	case route.hop == NoHop:
		*routes = slices.Delete(*routes, at, at+1)
	case found:
		(*routes)[at] = route
	default:
		*routes = slices.Insert(*routes, at, route)
	}
}

// initialHops returns what the initial array should hold under a route, from its first entry.
func (t *Table) initialHops(route Route, first int) []Hop {
	spare := t.layout.InitialBits - int(route.length)
	if spare < 0 {
		return t.trie.hops[first : first+1]
	}
	hops := slices.Repeat([]Hop{NoHop}, 1<<spare)
	for _, short := range t.short {
		from := short.key.bits(0, t.layout.InitialBits) - first
		if to := min(from+1<<(t.layout.InitialBits-int(short.length)), len(hops)); max(from, 0) < to {
			fill(hops[max(from, 0):to], short.hop)
		}
	}
	return hops
}

// Each visits every route, as it was given.
func (t *Table) Each(visit func(netip.Prefix, Hop)) {
	lists := append([][]Route{t.short}, t.long...)
	if t.cam != nil {
		lists = append(lists, t.cam.routes())
	}
	for _, routes := range lists {
		for _, route := range routes {
			raw := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(make([]byte, 0, 16), route.key.hi), route.key.lo)
			addr, _ := netip.AddrFromSlice(raw[:t.layout.AddressBits/8])
			visit(netip.PrefixFrom(addr, int(route.length)), route.hop)
		}
	}
}
