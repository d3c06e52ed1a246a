package lsp

import (
	"context"
	"slices"
)

// paperCover is the paper's Algorithm 1: again and again, take the path that covers most uncovered links.
func (n *network) paperCover(ctx context.Context) ([]path, error) {
	var paths []path
	covered := make([]bool, len(n.links))
	// Gains tend only to fall, so a source is searched again only when its last gain leads.
	gains := slices.Repeat([]int{len(n.Nodes)}, len(n.Nodes))
	for slices.Contains(covered, false) && ctx.Err() == nil {
		source := slices.Index(gains, slices.Max(gains))
		var p path
		if p, gains[source] = n.richestFrom(source, covered); gains[source] > 0 && gains[source] == slices.Max(gains) {
			paths = append(paths, p)
			for _, l := range p {
				covered[l] = true
			}
		}
	}
	return paths, ctx.Err()
}

// richestFrom keeps one route to each node, and relaxes links until no route gains.
func (n *network) richestFrom(source int, covered []bool) (path, int) {
	routes, gains := make([]path, len(n.Nodes)), slices.Repeat([]int{none}, len(n.Nodes))
	gains[source] = 0
	for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		for l := n.first[node]; l < n.first[node+1]; l++ {
			peer, gain := n.links[l].to, gains[node]
			if !covered[l] {
				gain++
			}
			if gain > gains[peer] && !slices.ContainsFunc(routes[node], func(taken int) bool { return n.links[taken].from == peer }) {
				routes[peer], gains[peer], queue = append(slices.Clip(routes[node]), l), gain, append(queue, peer)
			}
		}
	}
	best := slices.Index(gains, slices.Max(gains))
	return routes[best], gains[best]
}
