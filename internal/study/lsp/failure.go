package lsp

import (
	"context"
	"fmt"
	"slices"
)

// fail takes a link away. Both halves of a path that crossed it keep its label, so that the link's own entries
// are the only ones lost, and only the routes that crossed it get new stacks.
func (p *Plan) fail(ctx context.Context, ends string) error {
	failed, err := p.findLink(ends)
	if err != nil {
		return err
	}
	p.links[failed].failed, p.links[p.links[failed].reverse].failed = true, true
	isFailed := func(l int) bool { return p.links[l].failed }
	for i, links := range p.paths {
		if at := slices.IndexFunc(links, isFailed); at >= 0 {
			p.paths[i] = links[:at]
			p.paths, p.labels = append(p.paths, links[at+1:]), append(p.labels, p.labels[i])
		}
	}
	for i, route := range p.routes {
		if !slices.ContainsFunc(p.stacks[i], func(s segment) bool { return slices.ContainsFunc(s.links, isFailed) }) {
			continue
		}
		p.stacks[i] = nil
		if p.along(route) != nil { // a parallel link remains
			p.rerouted++
		} else if detour := p.detour(route[0], route[len(route)-1]); len(detour) > 1 {
			p.routes[i] = detour
			p.rerouted++
		}
	}
	return p.writeStacks(ctx)
}

// findLink tries every comma, since ids may hold commas too.
func (n *network) findLink(ends string) (int, error) {
	for at, c := range ends {
		if c != ',' {
			continue
		}
		from, knownFrom := n.Find(ends[:at])
		if to, knownTo := n.Find(ends[at+1:]); knownFrom && knownTo && n.between(from, to) != none {
			return n.between(from, to), nil
		}
	}
	return none, fmt.Errorf("--fail %q names no working link of %s; give the ids of two neighbours, as in --fail 0,1", ends, n.Name)
}
