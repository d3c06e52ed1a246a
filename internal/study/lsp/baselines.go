package lsp

import "slices"

// entry sends a packet from node to peer, and replaces its top label with the labels of then, top first.
type entry struct {
	node, peer int
	then       []int
}

// scheme is a baseline's tables. A label is an index into entries, and each route has a stack to start with.
type scheme struct {
	entries []entry
	stacks  [][]int
}

// Cost is what a way of forwarding needs, under one rule: an entry for each label that a node can send on.
type Cost struct {
	Entries     int `json:"entries"`
	BusiestNode int `json:"busiest_node"`
	// IngressEntries give routes their first stacks, and are not among Entries.
	IngressEntries int `json:"ingress_entries"`
	// MeanStack is of each route's deepest stack; MeanCarried is of the labels on each hop.
	MeanStack   float64 `json:"mean_stack"`
	MeanCarried float64 `json:"mean_carried"`
	Undelivered int     `json:"undelivered"`

	perNode []int
}

func mean(sum, count int) float64 { return float64(sum) / float64(max(count, 1)) }

func (s *scheme) add(e entry) int {
	s.entries = append(s.entries, e)
	return len(s.entries) - 1
}

// pathPerRoute shares nothing.
func pathPerRoute(routes [][]int) (s scheme) {
	for _, route := range routes {
		var next []int
		for i := len(route) - 1; i > 0; i-- {
			next = []int{s.add(entry{route[i-1], route[i], next})}
		}
		s.stacks = append(s.stacks, next)
	}
	return s
}

// mp2p gives routes one label from wherever the rest of their way is the same.
func mp2p(routes [][]int) (s scheme) {
	known := map[[3]int]int{}
	for _, route := range routes {
		var then []int
		for i, next := len(route)-1, none; i > 0; i-- {
			key := [3]int{route[i-1], route[i], next}
			if _, found := known[key]; !found {
				known[key] = s.add(entry{route[i-1], route[i], then})
			}
			next = known[key]
			then = []int{next}
		}
		s.stacks = append(s.stacks, then)
	}
	return s
}

// sourceRouting has a label for each working link, and stacks one for each hop.
func (n *network) sourceRouting(routes [][]int) (s scheme) {
	labels := make([]int, len(n.links))
	for i, l := range n.links {
		if !l.failed {
			labels[i] = s.add(entry{node: l.from, peer: l.to})
		}
	}
	for _, route := range routes {
		var stack []int
		for _, l := range n.along(route) {
			stack = append(stack, labels[l])
		}
		s.stacks = append(s.stacks, stack)
	}
	return s
}

// cost counts the entries, and walks every route through them.
func (s scheme) cost(routes [][]int, nodes int) Cost {
	c := Cost{IngressEntries: len(routes), perNode: make([]int, nodes)}
	for _, e := range s.entries {
		if e.node != none {
			c.Entries++
			c.perNode[e.node]++
		}
	}
	depths, carried, hops := 0, 0, 0
	for i, route := range routes {
		stack, deepest := s.stacks[i], 0
		for ; len(route) > 1 && len(stack) > 0; route = route[1:] {
			e := s.entries[stack[0]]
			if e.node != route[0] || e.peer != route[1] {
				break
			}
			deepest, carried, hops = max(deepest, len(stack)), carried+len(stack), hops+1
			stack = slices.Concat(e.then, stack[1:])
		}
		if depths += deepest; len(route) > 1 || len(stack) > 0 {
			c.Undelivered++
		}
	}
	c.BusiestNode, c.MeanStack, c.MeanCarried = slices.Max(c.perNode), mean(depths, len(routes)), mean(carried, hops)
	return c
}

// Baselines holds one figure for each way of forwarding that path reuse is compared with.
type Baselines[T any] struct {
	PerRoute      T `json:"per_route"`
	MP2P          T `json:"mp2p"`
	AMT           T `json:"amt"`
	SourceRouting T `json:"source_routing"`
}

func (n *network) baselines(routes [][]int) Baselines[Cost] {
	cost := func(s scheme) Cost { return s.cost(routes, len(n.Nodes)) }
	return Baselines[Cost]{cost(pathPerRoute(routes)), cost(mp2p(routes)), cost(amt(routes)), cost(n.sourceRouting(routes))}
}
