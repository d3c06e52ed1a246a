// Package fts plans and studies flow table sharing, in which a full switch hands new flows to its neighbours.
package fts

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"fsngen/internal/study/topology"
)

const (
	// maxSwitches bounds planning, which searches the whole network a few times for each switch.
	maxSwitches = 1 << 16
	// maxCandidates is how many of a switch's best-connected neighbours are scored.
	maxCandidates = 16
	// nearlyBest is the margin, in mean hops, within which neighbours share the load equally.
	nearlyBest = 0.1

	preferredWeight = 32
	reserveWeight   = 1
)

// Weights holds each switch's bucket weights, indexed by port less one.
type Weights [][]int

// Blind is the paper's setting: weight 1 on every port.
func Blind(g *topology.Graph) Weights {
	weights := make(Weights, len(g.Nodes))
	for node, ports := range g.Ports {
		weights[node] = slices.Repeat([]int{1}, len(ports))
	}
	return weights
}

// Plan weights each switch's neighbours by how near they are to the rest of the network when that switch
// is avoided. It sees only the topology.
func Plan(ctx context.Context, g *topology.Graph) (Weights, error) {
	if len(g.Nodes) > maxSwitches {
		return nil, fmt.Errorf("%s has %d switches, and at most %d can be planned; split the network", g.Name, len(g.Nodes), maxSwitches)
	}
	weights, search := make(Weights, len(g.Nodes)), g.NewSearch()
	for node, ports := range g.Ports {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		byPeer := weighNeighbours(g, search, node)
		weights[node] = make([]int, len(ports))
		used := 0
		// A link to each chosen peer first, so that a wide bundle to one cannot crowd out the others.
		for peer, weight := range byPeer {
			weights[node][g.PortTo(node, peer)-1] = weight
			used++
		}
		for i, port := range ports {
			if weights[node][i] == 0 && byPeer[port.Peer] > 0 && used < HardwarePorts {
				weights[node][i] = byPeer[port.Peer]
				used++
			}
		}
	}
	return weights, nil
}

func weighNeighbours(g *topology.Graph, search *topology.Search, node int) map[int]int {
	peers := slices.Clone(g.Neighbours(node))
	if len(peers) == 1 {
		return map[int]int{peers[0]: preferredWeight}
	}
	slices.SortStableFunc(peers, func(a, b int) int { return len(g.Neighbours(b)) - len(g.Neighbours(a)) })
	peers = peers[:min(len(peers), maxCandidates)]
	cost := map[int]float64{}
	for _, peer := range peers {
		cost[peer] = meanHops(search.From(peer, node))
	}
	slices.SortStableFunc(peers, func(a, b int) int { return cmp.Compare(cost[a], cost[b]) })
	weights := map[int]int{}
	for rank, peer := range peers {
		if cost[peer] <= cost[peers[0]]+nearlyBest {
			weights[peer] = preferredWeight
		} else if rank == 1 {
			weights[peer] = reserveWeight // for packets that came from the best
		}
	}
	return weights
}

// meanHops counts a node that was not reached as farther than any path.
func meanHops(search *topology.Search) float64 {
	nodes := float64(len(search.Hops))
	total := (nodes - float64(len(search.Order))) * nodes
	for _, node := range search.Order {
		total += float64(search.Hops[node])
	}
	return total / nodes
}
