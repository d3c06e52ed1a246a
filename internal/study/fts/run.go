package fts

import (
	"context"
	"fmt"
	"math"
	"slices"

	"fsngen/internal/study/topology"
)

// Options are the command's flags.
type Options struct {
	Flows, Full, Entries int
	Load                 float64
	Seed                 uint64
}

// Defaults take the load from the router trace in the paper, with a table 2% larger.
var Defaults = Options{Flows: 5000, Full: 4, Entries: 8600, Load: 8420, Seed: 1}

// Result is a plan and its study. The embedded scenario has one full switch.
type Result struct {
	Topology   string `json:"topology"`
	Switches   int    `json:"switches"`
	Links      int    `json:"links"`
	SelfLoops  int    `json:"self_loops"`
	Components int    `json:"components"`
	// BeyondHardware lists the switches whose groups use a port above HardwarePorts.
	BeyondHardware []string `json:"beyond_hardware"`
	Scenario
	Several    Scenario   `json:"several"`
	Overflow   Overflow   `json:"overflow"`
	Experiment Experiment `json:"experiment"`

	graph   *topology.Graph
	weights Weights
}

func (o Options) check() error {
	for _, flag := range []struct {
		name               string
		value, least, most int
	}{{"flows", o.Flows, 1, 1_000_000}, {"full", o.Full, 2, 64}, {"entries", o.Entries, 1, 100_000_000}} {
		if flag.value < flag.least || flag.value > flag.most {
			return fmt.Errorf("--%s %d is out of range; choose %d to %d", flag.name, flag.value, flag.least, flag.most)
		}
	}
	if !(o.Load >= 0) || math.IsInf(o.Load, 0) {
		return fmt.Errorf("--load %v is out of range; give the mean number of flows, 0 or more", o.Load)
	}
	return nil
}

// Run plans the weights, studies them, and runs the four-switch experiment.
func Run(ctx context.Context, g *topology.Graph, o Options) (*Result, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	weights, err := Plan(ctx, g)
	if err != nil {
		return nil, err
	}
	flows := drawFlows(ctx, g, o.Flows, o.Full, o.Seed)
	r := &Result{
		Topology: g.Name, Switches: len(g.Nodes), Links: g.Links, SelfLoops: g.SelfLoops, Components: len(g.Components()),
		Scenario: study(ctx, g, weights, flows, 1), Several: study(ctx, g, weights, flows, o.Full),
		Overflow: ErlangC(o.Entries, o.Load), BeyondHardware: []string{}, graph: g, weights: weights,
	}
	for node, byPort := range weights {
		if len(byPort) > HardwarePorts && slices.Max(byPort[HardwarePorts:]) > 0 {
			r.BeyondHardware = append(r.BeyondHardware, g.Nodes[node].ID)
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r.Experiment, err = RunExperiment(DefaultTraffic, o.Seed)
	return r, err
}
