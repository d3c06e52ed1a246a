package lsp

import (
	"cmp"
	"maps"
	"slices"
)

// A large network's turns are weighed on this many destinations, evenly spread.
const sampledRoots = 1024

// turn is three nodes in a row.
type turn [3]int32

// shallowCover uses each link once, which is the least entries possible. A route then needs one label a hop,
// less one for each of its turns that lies inside a path; so links are joined at the busiest turns first.
func (n *network) shallowCover() []path {
	starting, ending := make([]path, len(n.links)), make([]path, len(n.links))
	for l := range n.links {
		starting[l], ending[l] = path{l}, path{l}
	}
	join := func(in, out int) {
		if a, b := ending[in], starting[out]; a != nil && b != nil && n.loopFree(a, b) {
			joined := slices.Concat(a, b)
			ending[in], starting[out] = nil, nil
			starting[joined[0]], ending[joined[len(joined)-1]] = joined, joined
		}
	}
	for _, t := range n.busiestTurns() {
		join(n.between(int(t[0]), int(t[1])), n.between(int(t[1]), int(t[2])))
	}
	// The remaining turns cost nothing, and serve explicit routes and detours.
	for in, l := range n.links {
		for out := n.first[l.to]; out < n.first[l.to+1] && ending[in] != nil; out++ {
			join(in, out)
		}
	}
	return slices.DeleteFunc(starting, func(p path) bool { return p == nil })
}

// busiestTurns orders turns by how many pairs' shortest routes take them.
func (n *network) busiestTurns() []turn {
	routes, search, behind := map[turn]int{}, n.NewSearch(), make([]int, len(n.Nodes))
	for root := 0; root < len(n.Nodes); root += 1 + (len(n.Nodes)-1)/sampledRoots {
		clear(behind)
		for _, node := range slices.Backward(search.From(root).Order) {
			if search.Hops[node] < 2 {
				break
			}
			via := search.Toward[node]
			behind[via] += behind[node] + 1
			routes[turn{int32(node), int32(via), int32(search.Toward[via])}] += behind[node] + 1
		}
	}
	return slices.SortedFunc(maps.Keys(routes), func(a, b turn) int {
		return cmp.Or(routes[b]-routes[a], slices.Compare(a[:], b[:]))
	})
}
