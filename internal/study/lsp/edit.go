package lsp

// segment is a stretch of one path, and so one label of a stack.
type segment struct {
	path  int
	links path
}

// editor writes routes as stacks over a list of paths. A nil path has been withdrawn.
type editor struct {
	*network
	paths []path
	// longest is the most hops that one TTL can count.
	longest int
	// crossings lists, for two neighbours, the rest of each path from where it goes between them.
	crossings map[[2]int][]segment
}

func (n *network) newEditor(paths []path, longest int) *editor {
	e := &editor{network: n, longest: longest, crossings: map[[2]int][]segment{}}
	for _, p := range paths {
		e.add(p)
	}
	return e
}

func (e *editor) add(p path) {
	for i, l := range p {
		hop := [2]int{e.links[l].from, e.links[l].to}
		e.crossings[hop] = append(e.crossings[hop], segment{len(e.paths), p[i:]})
	}
	e.paths = append(e.paths, p)
}

func (e *editor) removeLast() {
	last := len(e.paths) - 1
	for _, l := range e.paths[last] {
		hop := [2]int{e.links[l].from, e.links[l].to}
		e.crossings[hop] = e.crossings[hop][:len(e.crossings[hop])-1]
	}
	e.paths = e.paths[:last]
}

// edit always takes the segment that reaches furthest. No stack is shorter, because any part of a segment is a segment.
func (e *editor) edit(route []int) (stack []segment) {
	for len(route) > 1 {
		var best segment
		for _, s := range e.crossings[[2]int{route[0], route[1]}] {
			hops, most := 1, min(len(s.links), len(route)-1, e.longest)
			for hops < most && e.links[s.links[hops]].to == route[hops+1] {
				hops++
			}
			if hops > len(best.links) && e.paths[s.path] != nil {
				best = segment{s.path, s.links[:hops]}
			}
		}
		stack, route = append(stack, best), route[len(best.links):]
	}
	return stack
}
