package lsp

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"fsngen/internal/sys/quote"
)

// Report is a plan's figures, beside the baselines' on the same routes.
type Report struct {
	Topology  string     `json:"topology"`
	Nodes     int        `json:"nodes"`
	Links     int        `json:"links"`
	SelfLoops int        `json:"self_loops"`
	Aim       string     `json:"aim"`
	LSPs      [][]string `json:"lsps"`
	// Labels has the label of each of LSPs.
	Labels []uint32 `json:"labels"`
	// LowerBound is a path count that no cover of the intact network beats.
	LowerBound int    `json:"lower_bound"`
	Exact      *Exact `json:"exact,omitempty"`
	AddedPaths int    `json:"added_paths"`
	Demands    int    `json:"demands"`
	Cost
	MaxStack int     `json:"max_stack"`
	MeanHops float64 `json:"mean_hops"`
	Rerouted int     `json:"rerouted"`
	// CutOff routes have lost every way to failures, and are among the undelivered.
	CutOff            int             `json:"cut_off"`
	BeyondOpenVSwitch int             `json:"beyond_open_vswitch"`
	Baselines         Baselines[int]  `json:"baselines"`
	BaselineCosts     Baselines[Cost] `json:"baseline_costs"`

	plan *Plan
	// carried are the routes that have stacks.
	carried [][]int
}

// Report forwards every demand through the golden model, and builds the baselines.
func (p *Plan) Report() *Report {
	defer p.step("Checking the routes, and planning the baselines", -1).Done()
	r := &Report{Topology: p.Name, Nodes: len(p.Nodes), Links: p.Links, SelfLoops: p.SelfLoops, Aim: p.options.Aim, LSPs: [][]string{},
		LowerBound: p.lowerBound(), Exact: p.exact, AddedPaths: p.added, Demands: len(p.routes), Rerouted: p.rerouted, plan: p}
	for i, links := range p.paths {
		if len(links) > 0 {
			r.LSPs, r.Labels = append(r.LSPs, p.idsOf(p.nodesOf(links))), append(r.Labels, p.labels[i])
		}
	}
	tables, numbers := p.tables()
	for _, file := range tables {
		r.Entries, r.IngressEntries, r.perNode = r.Entries+len(file.Swaps), r.IngressEntries+len(file.Pushes), append(r.perNode, len(file.Swaps))
	}
	r.BusiestNode, r.Undelivered = slices.Max(r.perNode), p.undelivered(numbers, modelStage(tables))
	r.countStacks()
	c := p.baselines(r.carried)
	r.BaselineCosts, r.Baselines = c, Baselines[int]{c.PerRoute.Entries, c.MP2P.Entries, c.AMT.Entries, c.SourceRouting.Entries}
	return r
}

func (r *Report) countStacks() {
	depths, hops, labelHops := 0, 0, 0
	for i, stack := range r.plan.stacks {
		if stack == nil {
			r.CutOff++
			continue
		}
		if len(stack) > openVSwitchDepth {
			r.BeyondOpenVSwitch++
		}
		r.carried, depths, r.MaxStack = append(r.carried, r.plan.routes[i]), depths+len(stack), max(r.MaxStack, len(stack))
		for popped, s := range stack {
			hops, labelHops = hops+len(s.links), labelHops+len(s.links)*(len(stack)-popped)
		}
	}
	r.MeanStack, r.MeanHops, r.MeanCarried = mean(depths, len(r.carried)), mean(hops, len(r.carried)), mean(labelHops, hops)
}

// Check returns an error unless every demand arrived.
func (r *Report) Check() error {
	if r.Undelivered == 0 {
		return nil
	}
	return fmt.Errorf("%d of %d routes are not delivered, and failures cut off %d of them; see routes.csv", r.Undelivered, r.Demands, r.CutOff)
}

var schemeNames = []string{"path reuse", "path per route", "MP2P", "AMT", "source routing"}

// costs are in the order of schemeNames.
func costs(reuse Cost, b Baselines[Cost]) []Cost {
	return []Cost{reuse, b.PerRoute, b.MP2P, b.AMT, b.SourceRouting}
}

// WriteText prints the figures for people.
func (r *Report) WriteText(w io.Writer) {
	fmt.Fprintf(w, "%s: %d nodes, %d links, %d self-loops ignored\n", quote.Line(r.Topology), r.Nodes, r.Links, r.SelfLoops)
	fmt.Fprintf(w, "%d paths (aim: %s), %d added for --max-stack; no cover has fewer than %d\n", len(r.LSPs), r.Aim, r.AddedPaths, r.LowerBound)
	switch {
	case r.Exact == nil:
	case r.Exact.Proved:
		fmt.Fprintln(w, "the cover is proved optimal")
	case r.Exact.Complete:
		fmt.Fprintln(w, "the optimum is not proved: the solver ran out of time; raise --time-limit")
	default:
		fmt.Fprintln(w, "the optimum is not proved: the paths are too many to list, so the solver chose among a sample")
	}
	fmt.Fprintf(w, "%d routes of %.2f hops on average, %d undelivered; the deepest stack is %d\n", r.Demands, r.MeanHops, r.Undelivered, r.MaxStack)
	if failures := len(r.plan.options.Failures); failures > 0 {
		fmt.Fprintf(w, "failed links: %d; routes moved: %d; cut off: %d\n", failures, r.Rerouted, r.CutOff)
	}
	if r.BeyondOpenVSwitch > 0 {
		fmt.Fprintf(w, "%d routes are too deep for Open vSwitch and are left out of its flows; use --max-stack %d\n", r.BeyondOpenVSwitch, openVSwitchDepth)
	}
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "\nscheme\ttransit entries\tbusiest node\tingress entries\tmean stack")
	for i, c := range costs(r.Cost, r.BaselineCosts) {
		fmt.Fprintf(columns, "%s\t%d\t%d\t%d\t%.2f\n", schemeNames[i], c.Entries, c.BusiestNode, c.IngressEntries, c.MeanStack)
	}
	_ = columns.Flush()
}
