package fts

import (
	"slices"

	"fsngen/internal/study/topology"
)

// spiller follows every choice that the selectors can make, each with its share, so that only the flows are sampled.
type spiller struct {
	graph   *topology.Graph
	weights Weights
	outcome Outcome
	// holds marks the switches that have an entry for the flow numbered sent.
	holds []int
	sent  int
}

func newSpiller(g *topology.Graph, weights Weights) *spiller {
	outcome := Outcome{extraHops: distribution{}, stretch: distribution{}, extraEntries: distribution{}}
	return &spiller{graph: g, weights: weights, outcome: outcome, holds: make([]int, len(g.Nodes))}
}

// send takes a flow to its first full switch and divides it by weight among the ports other than its ingress.
// A neighbour with room routes it by around; a full one does not spill it again, which is what bounds loops.
func (s *spiller) send(f flow, around *topology.Search, share float64) {
	s.sent++
	first, ingress := f.firstFull(s.graph)
	full := f.path[first]
	weights := s.weights[full]
	total := -weights[ingress]
	for _, weight := range weights {
		total += weight
	}
	if total == 0 {
		s.outcome.Stranded += share
	}
	shortest, entries, arrived := float64(len(f.path)-1), first, 0.0
	for i, weight := range weights {
		if weight == 0 || i == ingress {
			continue
		}
		peer, part := s.graph.Ports[full][i].Peer, share*float64(weight)/float64(total)
		if around.Hops[peer] == topology.Unreachable {
			s.outcome.Stranded += part
			if slices.Contains(f.full, peer) {
				s.outcome.MetFull += part
			}
			continue
		}
		hops := float64(first + 1 + around.Hops[peer])
		s.outcome.extraHops[hops-shortest] += part
		s.outcome.stretch[hops/shortest] += part
		entries, arrived = entries+s.install(peer, around), arrived+part
	}
	if arrived > 0 {
		s.outcome.extraEntries[float64(entries-len(f.path))] += arrived
	}
}

// install counts the entries that the way on from node adds to those of the flow's other detours.
func (s *spiller) install(node int, around *topology.Search) (added int) {
	for ; s.holds[node] != s.sent; node = around.Toward[node] {
		s.holds[node] = s.sent
		added++
	}
	return added
}

func (s *spiller) summary() Outcome {
	o := s.outcome
	o.Stranded, o.WithinTwoHops = min(o.Stranded, 1), o.extraHops.upTo(2)
	o.MeanExtraHops, o.MeanStretch, o.MeanExtraEntries = o.extraHops.mean(), o.stretch.mean(), o.extraEntries.mean()
	return o
}
