package lsp

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
)

const maxDemands = 1 << 18

// demands returns the nodes of each route that source names: a count of random pairs, "all", or a file.
func (n *network) demands(source string, seed uint64) (routes [][]int, err error) {
	count, notNumber := strconv.Atoi(source)
	switch {
	case source == "all":
		routes, err = n.allPairs()
	case notNumber != nil && !errors.Is(notNumber, strconv.ErrRange):
		routes, err = n.readDemands(source)
	case count < 1 || count > maxDemands:
		err = fmt.Errorf("--demands %s is out of range; give 1 to %d, all, or a file", source, maxDemands)
	default:
		routes = n.randomPairs(count, seed)
	}
	n.routePairs(routes)
	return routes, err
}

func (n *network) allPairs() (pairs [][]int, err error) {
	for _, part := range n.Components() {
		if len(pairs)+len(part)*(len(part)-1) > maxDemands {
			return nil, fmt.Errorf("%s has more than %d pairs; give --demands a number or a file", n.Name, maxDemands)
		}
		for _, from := range part {
			for _, to := range part {
				if from != to {
					pairs = append(pairs, []int{from, to})
				}
			}
		}
	}
	return pairs, nil
}

// randomPairs draws each pair by itself, within one component.
func (n *network) randomPairs(count int, seed uint64) (pairs [][]int) {
	random, partOf := rand.New(rand.NewPCG(seed, 0)), n.partOf()
	for len(pairs) < count {
		from := random.IntN(len(n.Nodes))
		if to := partOf[from][random.IntN(len(partOf[from]))]; to != from {
			pairs = append(pairs, []int{from, to})
		}
	}
	return pairs
}

// partOf gives each node's component.
func (n *network) partOf() [][]int {
	parts := make([][]int, len(n.Nodes))
	for _, part := range n.Components() {
		for _, node := range part {
			parts[node] = part
		}
	}
	return parts
}

// routePairs replaces each pair with a shortest route. Those to one destination form a tree, the best case for MP2P.
func (n *network) routePairs(routes [][]int) {
	bound := map[int][]int{}
	for i, route := range routes {
		if len(route) == 2 {
			bound[route[1]] = append(bound[route[1]], i)
		}
	}
	search := n.NewSearch()
	for destination, indices := range bound {
		search.From(destination)
		for _, i := range indices {
			routes[i] = search.PathToRoot(routes[i][0])
		}
	}
}
