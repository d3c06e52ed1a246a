// Package topology reads networks of switches, and answers the graph questions that planners share.
package topology

import "fmt"

// Node is a switch. ID and Label are the file's own text.
type Node struct{ ID, Label string }

// Port is one end of a link: the node at the other end, and the port number there.
type Port struct{ Peer, PeerPort int }

// Graph is an undirected multigraph. Nodes are known by their index, in the order of the file.
type Graph struct {
	Name, Format string
	Nodes        []Node
	// Ports[n][i] is port i+1 of node n. Ports follow the order of the links, and parallel links have one each.
	Ports [][]Port
	// SelfLoops were in the file, but lead nowhere and so have no ports.
	Links, SelfLoops int
	// Warnings say what was passed over or is in doubt. Each starts with its place in the file.
	Warnings []string

	neighbours [][]int
	byID       map[string]int
}

// Neighbours lists a node's peers once each, in port order. The caller must not change the slice.
func (g *Graph) Neighbours(node int) []int { return g.neighbours[node] }

// PortTo is the lowest port of node that leads to peer, or 0.
func (g *Graph) PortTo(node, peer int) int {
	for i, port := range g.Ports[node] {
		if port.Peer == peer {
			return i + 1
		}
	}
	return 0
}

// Find returns the index of the node with that id.
func (g *Graph) Find(id string) (node int, found bool) {
	node, found = g.byID[id]
	return node, found
}

// FileNames gives each node a name that is safe as a file name, and unique even where case is ignored.
func (g *Graph) FileNames() []string {
	const longest = 48
	names, taken := make([]string, len(g.Nodes)), map[string]bool{}
	for i, node := range g.Nodes {
		safe := []byte(node.ID[:min(len(node.ID), longest)])
		for j, c := range safe {
			if 'A' <= c && c <= 'Z' {
				safe[j] = c - 'A' + 'a'
			} else if (c < 'a' || c > 'z') && (c < '0' || c > '9') {
				safe[j] = '_'
			}
		}
		// The prefix avoids Windows' reserved names; only a suffix can hold a second dash.
		names[i] = "s-" + string(safe)
		if taken[names[i]] {
			names[i] += fmt.Sprint("-", i)
		}
		taken[names[i]] = true
	}
	return names
}
