// Package lsp covers a network with reusable label-switched paths, and writes routes as stacks of their segments.
package lsp

import (
	"slices"

	"fsngen/internal/study/topology"
)

const none = -1

// link is one direction of a link. It leaves from by port.
type link struct {
	from, to, port, reverse int
	failed                  bool
}

// path lists links, each starting where the last one ends. It visits no node twice.
type path []int

// network numbers a graph's directed links: those out of node n are first[n] to first[n+1]-1.
type network struct {
	*topology.Graph
	links []link
	first []int
}

func newNetwork(g *topology.Graph) *network {
	n := &network{Graph: g, first: make([]int, len(g.Nodes)+1)}
	for node, ports := range g.Ports {
		n.first[node+1] = n.first[node] + len(ports)
	}
	for node, ports := range g.Ports {
		for i, port := range ports {
			n.links = append(n.links, link{from: node, to: port.Peer, port: i + 1, reverse: n.first[port.Peer] + port.PeerPort - 1})
		}
	}
	return n
}

// between returns the first working link from one node to another, or none.
func (n *network) between(from, to int) int {
	for l := n.first[from]; l < n.first[from+1]; l++ {
		if n.links[l].to == to && !n.links[l].failed {
			return l
		}
	}
	return none
}

// along returns working links that visit the nodes in turn, or nil.
func (n *network) along(nodes []int) path {
	var p path
	for i := 1; i < len(nodes); i++ {
		l := n.between(nodes[i-1], nodes[i])
		if l == none {
			return nil
		}
		p = append(p, l)
	}
	return p
}

func (n *network) nodesOf(p path) []int {
	nodes := []int{n.links[p[0]].from}
	for _, l := range p {
		nodes = append(nodes, n.links[l].to)
	}
	return nodes
}

func (n *network) idsOf(nodes []int) []string {
	ids := make([]string, len(nodes))
	for i, node := range nodes {
		ids[i] = n.Nodes[node].ID
	}
	return ids
}

// loopFree says whether b can follow a without visiting a node twice.
func (n *network) loopFree(a, b path) bool {
	visited := n.nodesOf(a)
	return !slices.ContainsFunc(b, func(l int) bool { return slices.Contains(visited, n.links[l].to) })
}

// detour returns the nodes of a shortest way over working links, or nil.
func (n *network) detour(from, to int) []int {
	toward := map[int]int{to: to}
	for queue := []int{to}; len(queue) > 0; queue = queue[1:] {
		for _, l := range n.links[n.first[queue[0]]:n.first[queue[0]+1]] {
			if _, seen := toward[l.to]; !seen && !l.failed {
				toward[l.to], queue = l.from, append(queue, l.to)
			}
		}
	}
	if _, reached := toward[from]; !reached {
		return nil
	}
	nodes := []int{from}
	for from != to {
		from = toward[from]
		nodes = append(nodes, from)
	}
	return nodes
}

// lowerBound is a path count that no cover beats: a path stays in one component, leaves each of
// its nodes at most once, and starts at no more than one leaf.
func (n *network) lowerBound() (bound int) {
	for _, part := range n.Components() {
		links, widest, leaves := 0, 0, 0
		for _, node := range part {
			degree := len(n.Ports[node])
			links, widest = links+degree, max(widest, degree)
			if degree == 1 {
				leaves++
			}
		}
		if longest := len(part) - 1; longest > 0 {
			bound += max(widest, leaves, (links+longest-1)/longest)
		}
	}
	return bound
}

// trim cuts from the paths' ends the links that other paths cover, since each costs an entry.
func (n *network) trim(paths []path) (trimmed []path) {
	uses := make([]int, len(n.links))
	for _, l := range slices.Concat(paths...) {
		uses[l]++
	}
	for _, p := range paths {
		for ; len(p) > 0 && uses[p[0]] > 1; p = p[1:] {
			uses[p[0]]--
		}
		for ; len(p) > 0 && uses[p[len(p)-1]] > 1; p = p[:len(p)-1] {
			uses[p[len(p)-1]]--
		}
		if len(p) > 0 {
			trimmed = append(trimmed, p)
		}
	}
	return trimmed
}
