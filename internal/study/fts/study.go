package fts

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"fsngen/internal/study/topology"
)

// Outcome is what becomes of diverted flows under one set of weights. Shares are of all diverted flows.
type Outcome struct {
	Stranded float64 `json:"stranded"`
	// MetFull is the part of Stranded that was spilled to another full switch, and stopped there lest it loop.
	MetFull       float64 `json:"met_full"`
	WithinTwoHops float64 `json:"within_two_hops"`
	// The means are over what arrives.
	MeanExtraHops    float64 `json:"mean_extra_hops"`
	MeanStretch      float64 `json:"mean_stretch"`
	MeanExtraEntries float64 `json:"mean_extra_entries"`

	extraHops, stretch, extraEntries distribution
}

// Scenario compares the two sets of weights on the same flows.
type Scenario struct {
	FullSwitches int     `json:"full_switches"`
	Flows        int     `json:"flows"`
	Paper        Outcome `json:"paper"`
	Planned      Outcome `json:"planned"`
}

// distribution maps a value to its share of the flows.
type distribution map[float64]float64

func (d distribution) values() []float64 { return slices.Sorted(maps.Keys(d)) }

func (d distribution) upTo(limit float64) (share float64) {
	for _, value := range d.values() {
		if value <= limit {
			share += d[value]
		}
	}
	return min(share, 1)
}

func (d distribution) mean() float64 {
	var sum, shares float64
	for _, value := range d.values() {
		sum, shares = sum+value*d[value], shares+d[value]
	}
	return sum / cmp.Or(shares, 1)
}

// study sends the flows with the first `full` of each one's full switches in force.
func study(ctx context.Context, g *topology.Graph, planned Weights, flows []flow, full int) Scenario {
	paper, plan, around := newSpiller(g, Blind(g)), newSpiller(g, planned), g.NewSearch()
	share := 1 / float64(max(len(flows), 1))
	for _, f := range flows {
		if ctx.Err() != nil {
			break
		}
		f.full = f.full[:min(full, len(f.full))]
		around.From(f.destination(), f.full...)
		paper.send(f, around, share)
		plan.send(f, around, share)
	}
	return Scenario{full, len(flows), paper.summary(), plan.summary()}
}
