package lsp

import (
	"context"
	"slices"
)

const (
	searchSteps  = 3_000_000
	triesPerPath = 4
)

// coverSearch weighs links: one that stays uncovered grows heavier, until some path is worth bending to it.
type coverSearch struct {
	*grower
	weights []int
}

// fewestCover covers greedily. Then, while its budget lasts, it drops a path and redraws others to close the gap.
func (n *network) fewestCover(ctx context.Context) ([]path, error) {
	s := coverSearch{n.newGrower(), slices.Repeat([]int{1}, len(n.links))}
	var paths, best []path
	for l := range n.links {
		if s.uses[l] == 0 && ctx.Err() == nil {
			paths = append(paths, s.use(s.richest(l, nil), 1))
		}
	}
	bound := n.lowerBound()
	for s.steps = 0; s.steps < searchSteps && ctx.Err() == nil; {
		if open := s.weighUncovered(); len(open) > 0 {
			i := s.random.IntN(len(paths))
			paths[i] = s.use(s.richest(open[s.random.IntN(len(open))], s.use(paths[i], -1)), 1)
			continue
		}
		if best = slices.Clone(paths); len(best) <= bound {
			break
		}
		i := s.leastNeeded(paths)
		s.use(paths[i], -1)
		paths = slices.Delete(paths, i, i+1)
	}
	return n.trim(best), ctx.Err()
}

func (s coverSearch) use(p path, change int) path {
	for _, l := range p {
		s.uses[l] += change
	}
	return p
}

// weight sums the links of p that have so many uses.
func (s coverSearch) weight(p path, uses int) (sum int) {
	for _, l := range p {
		if s.uses[l] == uses {
			sum += s.weights[l]
		}
	}
	return sum
}

// richest returns the best of a few paths through seed, or rival if that is better.
func (s coverSearch) richest(seed int, rival path) path {
	for range triesPerPath {
		if p := s.grow(seed); s.weight(p, 0) >= s.weight(rival, 0) {
			rival = p
		}
	}
	return rival
}

func (s coverSearch) weighUncovered() (open []int) {
	s.steps += len(s.uses) / 8 // a scan is far cheaper than a search's step
	for l, uses := range s.uses {
		if uses == 0 {
			s.weights[l]++
			open = append(open, l)
		}
	}
	return open
}

func (s coverSearch) leastNeeded(paths []path) int {
	alone := make([]int, len(paths))
	for i, p := range paths {
		alone[i] = s.weight(p, 1)
	}
	return slices.Index(alone, slices.Min(alone))
}
