package lsp

import (
	"context"
	"slices"
	"time"
)

const (
	maxCandidates     = 30_000
	listingSteps      = 20_000_000
	sampledCandidates = 2000
)

// Exact is what the solver found.
type Exact struct {
	// Proved says that no cover has fewer paths.
	Proved bool `json:"proved"`
	// Complete says that the solver chose among every maximal path, and not among a sample.
	Complete       bool `json:"complete"`
	Candidates     int  `json:"candidates"`
	HeuristicPaths int  `json:"heuristic_paths"`
}

// exactCover looks for a cover smaller than known. Any loop-free path lies within a maximal one, so set cover over
// those has the true optimum, and needs no constraints for continuity, repeated nodes or detached cycles.
func (n *network) exactCover(ctx context.Context, known []path, limit time.Duration) ([]path, *Exact, error) {
	candidates, complete := n.maximalPaths()
	if !complete {
		candidates = slices.Clone(known)
		for g := n.newGrower(); len(candidates) < len(known)+sampledCandidates; {
			candidates = append(candidates, g.grow(g.random.IntN(len(n.links))))
		}
	}
	chosen, finished, err := solveCover(ctx, candidates, len(n.links), len(known)-1, limit)
	exact := &Exact{Complete: complete, Candidates: len(candidates), HeuristicPaths: len(known)}
	if chosen != nil {
		known = n.trim(chosen)
	}
	exact.Proved = complete && finished || len(known) == n.lowerBound()
	return known, exact, err
}

// maximalPaths lists the paths that neither end can extend, unless they are too many.
func (n *network) maximalPaths() (paths []path, complete bool) {
	visited, steps := make([]bool, len(n.Nodes)), 0
	stuck := func(node int) bool {
		return !slices.ContainsFunc(n.Neighbours(node), func(peer int) bool { return !visited[peer] })
	}
	var extend func(p path, node int)
	extend = func(p path, node int) {
		visited[node] = true
		if len(p) > 0 && stuck(node) && stuck(n.links[p[0]].from) {
			paths = append(paths, slices.Clone(p))
		}
		for l := n.first[node]; l < n.first[node+1] && steps < listingSteps && len(paths) < maxCandidates; l++ {
			if steps++; !visited[n.links[l].to] {
				extend(append(p, l), n.links[l].to)
			}
		}
		visited[node] = false
	}
	for node := range n.Nodes {
		extend(nil, node)
	}
	return paths, steps < listingSteps && len(paths) < maxCandidates
}
