package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"fsngen/internal/study/topology"
	"fsngen/internal/sys/interrupt"
	"fsngen/internal/sys/progress"
)

// The aims of a cover.
const (
	Shallow = "shallow"
	Fewest  = "fewest"
	Paper   = "paper"
)

const (
	firstLabel = 16
	lastLabel  = 1<<20 - 1
	maxTTL     = 255
	// maxSwitches bounds planning, whose time grows with the square of the network.
	maxSwitches = 1 << 16
)

// Options are the flags of fsngen lsp.
type Options struct {
	// Aim is Shallow when empty, or Fewest under Exact.
	Aim       string
	Exact     bool
	TimeLimit time.Duration
	Demands   string
	Seed      uint64
	// MaxStack is 0 for no limit.
	MaxStack, Threshold int
	// Failures are links, each "A,B", in the order in which they fail.
	Failures []string
	// Progress, if set, is told of each step on a network large enough to take a while.
	Progress io.Writer
}

// Defaults are the options when no flag is given.
var Defaults = Options{TimeLimit: 30 * time.Second, Demands: "100", Seed: 1, Threshold: 4}

func (o *Options) settle() error {
	if o.Aim == "" && o.Exact {
		o.Aim = Fewest
	} else if o.Aim == "" {
		o.Aim = Shallow
	}
	switch {
	case o.Aim != Shallow && o.Aim != Fewest && o.Aim != Paper:
		return fmt.Errorf("there is no aim %q; choose %s, %s or %s", o.Aim, Shallow, Fewest, Paper)
	case o.Exact && o.Aim != Fewest:
		return fmt.Errorf("--exact finds the fewest paths; leave out --aim %s", o.Aim)
	case o.TimeLimit <= 0:
		return errors.New("--time-limit must be positive, such as 30s")
	case o.MaxStack < 0:
		return errors.New("--max-stack is negative; give a depth, or 0 for no limit")
	case o.Threshold < 1 || o.Threshold >= maxTTL:
		return fmt.Errorf("--threshold %d leaves a TTL nothing to count; give 1 to %d", o.Threshold, maxTTL-1)
	}
	return nil
}

// Plan is a network's paths, and the stack of each route.
type Plan struct {
	*network
	options Options
	paths   []path
	// A path has one label throughout: it visits a node once, so needs no more.
	labels    []uint32
	nextLabel uint32
	routes    [][]int
	// A route that failures have cut off has no stack.
	stacks [][]segment

	added, rerouted int
	exact           *Exact
}

// NewPlan covers the graph, writes every demand as a stack, and then repairs each failure in turn.
func NewPlan(ctx context.Context, graph *topology.Graph, options Options) (*Plan, error) {
	if err := options.settle(); err != nil {
		return nil, err
	}
	if graph.Links == 0 {
		return nil, fmt.Errorf("%s has no links between different nodes; add some", graph.Name)
	}
	if len(graph.Nodes) > maxSwitches {
		return nil, fmt.Errorf("%s has %d switches, and at most %d can be planned; split the network", graph.Name, len(graph.Nodes), maxSwitches)
	}
	p := &Plan{network: newNetwork(graph), options: options, nextLabel: firstLabel}
	paths, err := interrupt.Abandon(ctx, func() (paths []path, err error) {
		bar := p.step("Routing the demands", -1)
		p.routes, err = p.demands(options.Demands, options.Seed)
		if bar.Done(); err != nil {
			return nil, err
		}
		defer p.step("Covering the links with paths", -1).Done()
		return p.cover(ctx)
	})
	// The solver is a process, so this step must be waited for.
	if err == nil && options.Exact {
		paths, p.exact, err = p.exactCover(ctx, paths, options.TimeLimit)
	}
	if err != nil {
		return nil, err
	}
	return interrupt.Abandon(ctx, func() (*Plan, error) { return p, p.route(ctx, paths) })
}

// step shows progress, except on work that is over at once.
func (p *Plan) step(label string, total int) *progress.Bar {
	const quickSwitches, quickRoutes = 500, 20_000
	if len(p.Nodes) <= quickSwitches && len(p.routes) <= quickRoutes {
		return nil
	}
	return progress.New(p.options.Progress, label, int64(total))
}

func (p *Plan) cover(ctx context.Context) ([]path, error) {
	switch p.options.Aim {
	case Fewest:
		return p.fewestCover(ctx)
	case Paper:
		return p.paperCover(ctx)
	}
	return p.shallowCover(), nil
}

// route puts the demands on the paths, and repairs each failure.
func (p *Plan) route(ctx context.Context, paths []path) error {
	if err := p.install(paths); err != nil {
		return err
	}
	p.stacks = make([][]segment, len(p.routes))
	if err := p.writeStacks(ctx); err != nil {
		return err
	}
	for _, failure := range p.options.Failures {
		if err := p.fail(ctx, failure); err != nil {
			return err
		}
	}
	return nil
}

func (p *Plan) install(paths []path) error {
	if int(p.nextLabel)+len(paths)-1 > lastLabel {
		return fmt.Errorf("%s needs more paths than there are labels; split the network", p.Name)
	}
	for _, links := range paths {
		p.paths, p.labels = append(p.paths, links), append(p.labels, p.nextLabel)
		p.nextLabel++
	}
	return nil
}

// writeStacks gives a stack to each route that has a way and no stack, adding paths if the depth limit needs them.
func (p *Plan) writeStacks(ctx context.Context) error {
	var indices []int
	var waiting [][]int
	for i, route := range p.routes {
		if p.stacks[i] == nil && p.along(route) != nil {
			indices, waiting = append(indices, i), append(waiting, route)
		}
	}
	longest := maxTTL - p.options.Threshold
	if p.options.MaxStack > 0 {
		bar := p.step("Adding paths for --max-stack", -1)
		further, err := p.newEditor(p.paths, longest).shortcuts(ctx, waiting, p.options.MaxStack)
		bar.Done()
		if err := errors.Join(err, p.install(further)); err != nil {
			return err
		}
		p.added += len(further)
	}
	editor, bar := p.newEditor(p.paths, longest), p.step("Writing label stacks", len(indices))
	defer bar.Done()
	for _, i := range indices {
		bar.Add(1)
		p.stacks[i] = editor.edit(p.routes[i])
	}
	return nil
}
