package fts

import (
	"context"
	"math/rand/v2"
	"slices"

	"fsngen/internal/study/topology"
)

// flow is a shortest path, and the switches that are full while it runs. The first of those is on the path.
type flow struct{ path, full []int }

// drawFlows picks flows that have a transit switch. The further full switches are the transit switches of other
// flows, since busy switches fill first. A flow's own ends are never full.
func drawFlows(ctx context.Context, g *topology.Graph, count, full int, seed uint64) []flow {
	const triesEach = 20
	random, search := rand.New(rand.NewPCG(seed, 0)), g.NewSearch()
	var flows []flow
	for try := 0; try < count*triesEach && len(flows) < count && ctx.Err() == nil; try++ {
		order := search.From(random.IntN(len(g.Nodes))).Order
		far := order[1+len(g.Neighbours(order[0])):]
		if len(far) > 0 {
			path := search.PathToRoot(far[random.IntN(len(far))])
			flows = append(flows, flow{path, []int{path[1+random.IntN(len(path)-2)]}})
		}
	}
	for i := range flows {
		f := &flows[i]
		for try := 0; try < full*triesEach && len(f.full) < full; try++ {
			other := flows[random.IntN(len(flows))].full[0]
			if other != f.path[0] && other != f.destination() && !slices.Contains(f.full, other) {
				f.full = append(f.full, other)
			}
		}
	}
	return flows
}

func (f flow) destination() int { return f.path[len(f.path)-1] }

// firstFull returns where on its path the flow is diverted, and the index of the port that it enters by.
func (f flow) firstFull(g *topology.Graph) (hop, ingress int) {
	hop = slices.IndexFunc(f.path, func(node int) bool { return slices.Contains(f.full, node) })
	return hop, g.PortTo(f.path[hop], f.path[hop-1]) - 1
}
