package lsp

import (
	"context"
	"fmt"
	"slices"
)

// A candidate shortcut is judged on this many of the routes that are still waiting.
const judgedRoutes = 200

// shortcuts returns further paths, as few as it can find, that bring every route within depth labels.
func (e *editor) shortcuts(ctx context.Context, routes [][]int, depth int) ([]path, error) {
	base := len(e.paths)
	deep := slices.DeleteFunc(slices.Clone(routes), func(route []int) bool { return len(e.edit(route)) <= depth })
	slices.SortStableFunc(deep, func(a, b []int) int { return len(b) - len(a) })
	for i, route := range deep {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(e.edit(route)) <= depth {
			continue
		}
		switch pieces := e.fewestPieces(route); {
		case len(pieces) > depth:
			return nil, fmt.Errorf("the route from %q to %q needs %d labels, as one counts at most %d hops and cannot revisit a node; raise --max-stack",
				e.Nodes[route[0]].ID, e.Nodes[route[len(route)-1]].ID, len(pieces), e.longest)
		case len(pieces) == 1:
			e.add(e.bestShortcut(route, deep[i:min(i+judgedRoutes, len(deep))], depth))
		default:
			for _, piece := range pieces {
				e.add(piece)
			}
		}
	}
	e.withdrawNeedless(base, deep, depth)
	return e.chain(e.paths[base:]), nil
}

// fewestPieces cuts a route only where no single label could go on.
func (e *editor) fewestPieces(route []int) (pieces []path) {
	for _, l := range e.along(route) {
		if last := len(pieces) - 1; last >= 0 && len(pieces[last]) < e.longest && e.loopFree(pieces[last], path{l}) {
			pieces[last] = append(pieces[last], l)
		} else {
			pieces = append(pieces, path{l})
		}
	}
	return pieces
}

// bestShortcut tries the whole route, and each run of its segments whose fusing is just enough.
// It takes the one that helps the waiting routes most, and then the shortest.
func (e *editor) bestShortcut(route []int, waiting [][]int, depth int) (best path) {
	stack, candidates := e.edit(route), []path{e.along(route)}
	for start := range depth {
		var fused path
		for _, s := range stack[start : start+len(stack)-depth+1] {
			fused = append(fused, s.links...)
		}
		candidates = append(candidates, fused)
	}
	least := 0
	for _, candidate := range candidates {
		e.add(candidate)
		excess := 0
		for _, other := range waiting {
			excess += max(0, len(e.edit(other))-depth)
		}
		e.removeLast()
		if best == nil || excess < least || excess == least && len(candidate) < len(best) {
			best, least = candidate, excess
		}
	}
	return best
}

// withdrawNeedless removes the paths from base on that later ones have made needless.
func (e *editor) withdrawNeedless(base int, routes [][]int, depth int) {
	riders := make([][][]int, len(e.paths))
	board := func(routes [][]int) {
		for _, route := range routes {
			for _, s := range e.edit(route) {
				riders[s.path] = append(riders[s.path], route)
			}
		}
	}
	board(routes)
	for i := base; i < len(e.paths); i++ {
		p := e.paths[i]
		e.paths[i] = nil
		if slices.ContainsFunc(riders[i], func(route []int) bool { return len(e.edit(route)) > depth }) {
			e.paths[i] = p
		} else {
			board(riders[i])
		}
	}
}

// chain joins paths where one's end is another's start, sharing the links that both have there.
func (n *network) chain(paths []path) (chained []path) {
	paths = slices.Clone(paths)
	starters := map[int][]int{}
	for i, p := range paths {
		if p != nil {
			starters[n.links[p[0]].from] = append(starters[n.links[p[0]].from], i)
		}
	}
	for i := range paths {
		for at := 0; at < len(paths[i]); at++ {
			for _, j := range starters[n.links[paths[i][at]].to] {
				shared, next := paths[i][at+1:], paths[j]
				if len(next) > len(shared) && slices.Equal(shared, next[:len(shared)]) && n.loopFree(paths[i], next[len(shared):]) {
					paths[i], paths[j] = slices.Concat(paths[i], next[len(shared):]), nil
				}
			}
		}
	}
	return slices.DeleteFunc(paths, func(p path) bool { return p == nil })
}
