package topology

// Unreachable is the distance to a node that a search did not reach.
const Unreachable = -1

// Search is a breadth-first search whose memory serves many runs. Each run replaces the results.
type Search struct {
	// Hops is each node's distance from the root; Toward is its next node on a shortest way to the root.
	Hops, Toward []int
	// Order lists the nodes reached, nearest first.
	Order []int

	graph *Graph
}

// NewSearch prepares searches of g.
func (g *Graph) NewSearch() *Search {
	n := len(g.Nodes)
	s := &Search{Hops: make([]int, n), Toward: make([]int, n), Order: make([]int, 0, n), graph: g}
	for node := range n {
		s.Hops[node] = Unreachable
	}
	return s
}

// From searches from root, never entering a node to avoid.
func (s *Search) From(root int, avoid ...int) *Search {
	hops, toward := s.Hops, s.Toward
	for _, node := range s.Order {
		hops[node] = Unreachable
	}
	for _, node := range avoid {
		hops[node] = 0 // looks visited
	}
	order := append(s.Order[:0], root)
	hops[root], toward[root] = 0, root
	for i := 0; i < len(order); i++ {
		node := order[i]
		for _, peer := range s.graph.neighbours[node] {
			if hops[peer] == Unreachable {
				hops[peer], toward[peer] = hops[node]+1, node
				order = append(order, peer)
			}
		}
	}
	for _, node := range avoid {
		if node != root {
			hops[node] = Unreachable
		}
	}
	s.Order = order
	return s
}

// PathToRoot lists a shortest path from node to the root, both included, or nil if there is none.
func (s *Search) PathToRoot(node int) []int {
	if s.Hops[node] == Unreachable {
		return nil
	}
	path := make([]int, s.Hops[node]+1)
	for i := range path {
		path[i], node = node, s.Toward[node]
	}
	return path
}

// Components lists the nodes of each connected part, in the order of the parts' first nodes.
func (g *Graph) Components() [][]int {
	var parts [][]int
	search, placed := g.NewSearch(), make([]bool, len(g.Nodes))
	for node := range g.Nodes {
		if placed[node] {
			continue
		}
		part := append([]int(nil), search.From(node).Order...)
		for _, member := range part {
			placed[member] = true
		}
		parts = append(parts, part)
	}
	return parts
}
