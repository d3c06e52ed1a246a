package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"fsngen/internal/study/lsp"
	"fsngen/internal/study/topology"
	"fsngen/internal/sys/toolchain"
)

func namedTopology(name string) (*topology.Graph, error) {
	if strings.HasPrefix(name, "grid:") {
		return topology.Read(name)
	}
	path, err := corpusPath("topologies/" + name)
	if err != nil {
		return nil, err
	}
	return topology.Read(path)
}

func (b *bench) planPaths(graph *topology.Graph, change func(*lsp.Options)) (*lsp.Report, error) {
	options := lsp.Defaults
	change(&options)
	plan, err := lsp.NewPlan(b.ctx, graph, options)
	if err != nil {
		return nil, err
	}
	report := plan.Report()
	return report, report.Check()
}

func pathEntries(b *bench) error {
	b.say("`fsngen lsp TOPOLOGY`: transit entries, counted as in [label-paths.md](label-paths.md#baselines). Every scheme also has one ingress entry a route.")
	b.say("At 100 routes, on a grid of unstated size, the paper reports 71.9%% fewer than MP2P and 58.3%% fewer than AMT.")
	b.table("Topology", "Routes", "`--max-stack`", "Paths", "Entries", "Path per route", "MP2P", "AMT", "Fewer than MP2P", "Fewer than AMT", "Mean stack", "Source routing's")
	var drawn *lsp.Report
	for _, c := range []struct {
		name, demands string
		depth         int
	}{
		{"grid:5x5", "100", 0}, {"grid:5x5", "10", 0}, {"grid:5x5", "all", 0}, {"grid:4x4", "100", 0}, {"grid:7x7", "100", 0}, {"grid:10x10", "100", 0},
		{"Abilene.gml", "all", 0}, {"Geant2012.graphml", "100", 0}, {"Geant2012.graphml", "all", 0}, {"Geant2012.graphml", "all", 3},
		{"Kdl.gml", "100", 0}, {"Kdl.gml", "10000", 0}, {"Kdl.gml", "10000", 4},
	} {
		graph, err := namedTopology(c.name)
		if err != nil {
			return err
		}
		r, err := b.planPaths(graph, func(o *lsp.Options) { o.Demands, o.MaxStack = c.demands, c.depth })
		if err != nil {
			return err
		}
		fewer := func(than int) string { return fmt.Sprintf("%.1f%%", 100-100*float64(r.Entries)/float64(than)) }
		b.row(c.name, r.Demands, c.depth, len(r.LSPs), r.Entries, r.Baselines.PerRoute, r.Baselines.MP2P, r.Baselines.AMT,
			fewer(r.Baselines.MP2P), fewer(r.Baselines.AMT), r.MeanStack, r.BaselineCosts.SourceRouting.MeanStack)
		if drawn == nil {
			drawn = r
		}
	}
	b.say("\n![Entries against routes](lsp-routes.svg)\n![Entries against size](lsp-size.svg)\n![Spread over nodes](lsp-spread.svg)\n![Header overhead](lsp-overhead.svg)")
	return drawn.SavePlots(b.ctx, "docs")
}

// randomNetwork is a random tree with further links.
func randomNetwork(nodes, links int) (*topology.Graph, error) {
	random, edges := rand.New(rand.NewPCG(uint64(nodes), uint64(links))), ""
	for joined := map[[2]int]bool{}; len(joined) < links; {
		from := len(joined) + 1
		if from >= nodes {
			from = 1 + random.IntN(nodes-1)
		}
		if pair := [2]int{from, random.IntN(from)}; !joined[pair] {
			joined[pair], edges = true, edges+fmt.Sprintln(pair[0], pair[1])
		}
	}
	return topology.Parse(strings.NewReader(edges), "random")
}

func pathCovers(b *bench) error {
	const limit = 5 * time.Second
	b.say("Paths in the cover, by `--aim`, and by `--exact --time-limit %v`.", limit)
	b.table("Topology", "Nodes", "Links", "`shallow`", "`paper`", "`fewest`", "`--exact`", "Proved")
	row := func(name string, graph *topology.Graph) error {
		cells := []any{name, len(graph.Nodes), graph.Links}
		for _, aim := range []string{lsp.Shallow, lsp.Paper, lsp.Fewest} {
			r, err := b.planPaths(graph, func(o *lsp.Options) { o.Aim, o.Exact, o.TimeLimit = aim, aim == lsp.Fewest, limit })
			if err != nil {
				return err
			}
			if r.Exact == nil {
				cells = append(cells, len(r.LSPs))
			} else {
				b.row(append(cells, r.Exact.HeuristicPaths, len(r.LSPs), r.Exact.Proved)...)
			}
		}
		return nil
	}
	for _, name := range []string{"grid:3x3", "grid:3x4", "grid:3x5", "grid:2x8", "grid:4x4", "Abilene.gml"} {
		graph, err := namedTopology(name)
		if err == nil {
			err = row(name, graph)
		}
		if err != nil {
			return err
		}
	}
	for _, size := range [][2]int{{8, 14}, {10, 16}, {12, 15}, {12, 20}, {14, 18}, {14, 22}, {16, 15}, {16, 20}, {16, 24}, {16, 27}} {
		graph, err := randomNetwork(size[0], size[1])
		if err == nil {
			err = row(graph.Name, graph)
		}
		if err != nil {
			return err
		}
	}
	b.tools[toolchain.CBC.Name], _ = toolchain.CBC.Version(b.ctx)
	return nil
}

func pathSpeed(b *bench) error {
	graph, err := namedTopology("Kdl.gml")
	if err != nil {
		return err
	}
	allPairs, err := fastest(timed(func() error {
		search := graph.NewSearch()
		for node := range graph.Nodes {
			search.From(node)
		}
		return nil
	}))
	if err != nil {
		return err
	}
	b.say("Covering Kdl.gml (%d nodes) and writing 100 routes as stacks. One all-pairs breadth-first search takes %.1f ms.", len(graph.Nodes), 1e3*allPairs.seconds)
	b.table("`--aim`", "Paths", "Entries", "Mean stack", "ms", "All-pairs searches")
	for _, aim := range []string{lsp.Shallow, lsp.Fewest} {
		options := lsp.Defaults
		options.Aim = aim
		var plan *lsp.Plan
		took, err := fastest(timed(func() (err error) { plan, err = lsp.NewPlan(b.ctx, graph, options); return err }))
		if err != nil {
			return err
		}
		r := plan.Report()
		b.row(aim, len(r.LSPs), r.Entries, r.MeanStack, 1e3*took.seconds, took.seconds/allPairs.seconds)
	}
	return nil
}
