package lsp

import (
	"math/rand/v2"
	"slices"
)

// grower draws random paths that seek out the links that no path uses.
type grower struct {
	*network
	random *rand.Rand
	uses   []int
	// steps counts work, so that a search's budget gives the same result on any machine.
	steps int

	// A node is on the path, or seen by a search, while it holds that one's stamp.
	onPath, seen           []int
	pathStamp, searchStamp int
	cameBy, queue          []int
}

func (n *network) newGrower() *grower {
	nodes := len(n.Nodes)
	return &grower{network: n, random: rand.New(rand.NewPCG(1, 1)), uses: make([]int, len(n.links)),
		onPath: make([]int, nodes), seen: make([]int, nodes), cameBy: make([]int, nodes)}
}

// grow extends one link at both ends until neither can reach an unused link.
func (g *grower) grow(seed int) path {
	g.pathStamp++
	g.onPath[g.links[seed].from], g.onPath[g.links[seed].to] = g.pathStamp, g.pathStamp
	// Both arms point away from the seed.
	arms := [2]path{{seed}, {g.links[seed].reverse}}
	for open := []int{0, 1}; len(open) > 0; {
		i := g.random.IntN(len(open))
		arm := &arms[open[i]]
		more := g.reach(g.links[(*arm)[len(*arm)-1]].to, open[i] == 1)
		if more == nil {
			open = slices.Delete(open, i, i+1)
		}
		for _, l := range more {
			*arm, g.onPath[g.links[l].to] = append(*arm, l), g.pathStamp
		}
	}
	var p path
	for _, l := range slices.Backward(arms[1][1:]) {
		p = append(p, g.links[l].reverse)
	}
	return append(p, arms[0]...)
}

// reach returns a shortest way from end, off the path, whose last link is unused; or whose reverse is, going backward.
func (g *grower) reach(end int, backward bool) path {
	g.searchStamp++
	g.queue = append(g.queue[:0], end)
	for i := 0; i < len(g.queue); i++ {
		node := g.queue[i]
		degree := len(g.Ports[node])
		offset := g.random.IntN(degree)
		for port := range degree {
			g.steps++
			l := g.first[node] + (port+offset)%degree
			peer, wanted := g.links[l].to, l
			if backward {
				wanted = g.links[l].reverse
			}
			if g.onPath[peer] == g.pathStamp {
				continue
			}
			if g.uses[wanted] == 0 {
				if way := g.wayBack(l, end); way != nil {
					return way
				}
			}
			if g.seen[peer] != g.searchStamp {
				g.seen[peer], g.cameBy[peer], g.queue = g.searchStamp, l, append(g.queue, peer)
			}
		}
	}
	return nil
}

// wayBack lists the search's links from end to last, or nil if last would close a loop.
func (g *grower) wayBack(last, end int) path {
	way := path{last}
	for node := g.links[last].from; node != end; node = g.links[g.cameBy[node]].from {
		if node == g.links[last].to {
			return nil
		}
		way = append(way, g.cameBy[node])
	}
	slices.Reverse(way)
	return way
}
