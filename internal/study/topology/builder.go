package topology

import (
	"fmt"

	"fsngen/table"
)

// Limits on what is read.
const (
	MaxNodes = 1 << 20
	MaxEdges = 1 << 22
	// MaxPorts is the highest port number that Open vSwitch allows.
	MaxPorts = 0xfeff
	maxBytes = 256 << 20
	maxDepth = 1000
)

type edge struct {
	from, to string
	line     int
	// oneWay edges pair up with their reverses, each pair being one link.
	oneWay bool
}

// builder gathers what a reader finds. Edges wait until the end, since they may come before their nodes.
type builder struct {
	graph *Graph
	edges []edge
}

func newBuilder(name string) *builder {
	return &builder{graph: &Graph{Name: name, byID: map[string]int{}}}
}

func (b *builder) fault(line int, format string, args ...any) error {
	return &table.InputError{File: b.graph.Name, Line: line, Cause: fmt.Sprintf(format, args...)}
}

func (b *builder) warn(line int, format string, args ...any) {
	b.graph.Warnings = append(b.graph.Warnings, b.fault(line, format, args...).Error())
}

// limitDepth refuses nesting that would only cost memory.
func (b *builder) limitDepth(depth, line int) error {
	if depth > maxDepth {
		return b.fault(line, "nested more than %d deep; export the network again, flattened", maxDepth)
	}
	return nil
}

func (b *builder) addNode(node Node, line int) error {
	g := b.graph
	switch _, repeated := g.byID[node.ID]; {
	case node.ID == "":
		return b.fault(line, "a node has no id; give it one")
	case repeated:
		return b.fault(line, "node %.60q is declared twice; give each node its own id", node.ID)
	case len(g.Nodes) == MaxNodes:
		return b.fault(line, "more than %d nodes; split the network", MaxNodes)
	}
	g.byID[node.ID] = len(g.Nodes)
	g.Nodes = append(g.Nodes, node)
	return nil
}

// mention adds a node that needs no declaration, unless it is there.
func (b *builder) mention(id string, line int) error {
	if _, known := b.graph.byID[id]; known {
		return nil
	}
	return b.addNode(Node{ID: id}, line)
}

func (b *builder) addEdge(e edge) error {
	switch {
	case e.from == "" || e.to == "":
		return b.fault(e.line, "an edge lacks its source or its target; give both")
	case len(b.edges) == MaxEdges:
		return b.fault(e.line, "more than %d edges; split the network", MaxEdges)
	}
	b.edges = append(b.edges, e)
	return nil
}

func (b *builder) finish() (*Graph, error) {
	g := b.graph
	if len(g.Nodes) == 0 {
		return nil, b.fault(0, "has no nodes; give GraphML, GML, DOT, node-link JSON, or two node ids a line")
	}
	g.Ports, g.neighbours = make([][]Port, len(g.Nodes)), make([][]int, len(g.Nodes))
	unpaired, joined := map[[2]int]int{}, map[[2]int]bool{}
	for _, e := range b.edges {
		for _, id := range [2]string{e.from, e.to} {
			if _, known := g.byID[id]; !known {
				return nil, b.fault(e.line, "an edge names node %.60q, which is not declared; add the node or remove the edge", id)
			}
		}
		from, to := g.byID[e.from], g.byID[e.to]
		switch reverse := [2]int{to, from}; {
		case from == to:
			g.SelfLoops++
			continue
		case e.oneWay && unpaired[reverse] > 0:
			unpaired[reverse]--
			continue
		case e.oneWay:
			unpaired[[2]int{from, to}]++
		}
		if max(len(g.Ports[from]), len(g.Ports[to])) == MaxPorts {
			return nil, b.fault(e.line, "this edge gives a switch more than %d ports; split that node", MaxPorts)
		}
		g.Links++
		g.Ports[from] = append(g.Ports[from], Port{to, len(g.Ports[to]) + 1})
		g.Ports[to] = append(g.Ports[to], Port{from, len(g.Ports[from])})
		if pair := [2]int{min(from, to), max(from, to)}; !joined[pair] {
			joined[pair] = true
			g.neighbours[from], g.neighbours[to] = append(g.neighbours[from], to), append(g.neighbours[to], from)
		}
	}
	return g, nil
}
