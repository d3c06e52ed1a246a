package hdlgen

import (
	"fsngen/internal/compile/fsn"
	"fsngen/table"
)

// Draft is a design that has been sized but not written, from which others can be sized quickly.
type Draft struct {
	// Design has the sizes and predictions that Generate would give, but no folder, files or identity.
	Design *Design

	config    Config
	tables    Tables
	sized     *build
	numbering fsn.Numbering
}

// NewDraft sizes a design for the tables. It writes nothing.
func NewDraft(config Config, tables Tables) (*Draft, error) {
	b, err := size(config, tables)
	if err != nil {
		return nil, err
	}
	var routes []table.Route
	if tables.Routes != nil {
		routes = tables.Routes.Routes
	}
	return &Draft{b.design, config, tables, b, fsn.Number(routes, config.Nodes > 1)}, nil
}

func size(config Config, tables Tables) (*build, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	b := newBuild(config, tables)
	b.sizesOnly = true
	err := b.run(plan, connect, estimate)
	// The copies of the tables are large, and a draft has no use for them.
	clear(b.files)
	return b, err
}

// Reshaped sizes the draft again with another --stride and --initial-bits, neither of them 0. The
// result does not say how full its route memories are. Several calls may run at once.
func (f *Draft) Reshaped(stride, initialBits int) (*Design, error) {
	config := f.config
	config.Stride, config.InitialBits = stride, initialBits
	if err := config.Check(); err != nil {
		return nil, err
	}
	if f.Design.Routes == nil || f.Design.Switch != nil {
		// A switch's queues follow the latency of its route lookup, so nothing can be kept.
		b, err := size(config, f.tables)
		if err != nil {
			return nil, err
		}
		return b.design, nil
	}

	b, d, was := *f.sized, *f.Design, f.Design.Routes
	b.anyStrides = false
	b.design, d.Routes, d.Config = &d, nil, config.resolved(b.board)
	pipelines, err := b.planPipelines(f.numbering, f.tables.Routes == nil)
	if err != nil {
		return nil, err
	}
	r := &Routes{File: was.File, Prefixes: was.Prefixes, NextHops: was.NextHops, Pipelines: pipelines}
	if err := r.open(); err != nil {
		return nil, err
	}
	for _, spec := range r.memories() {
		r.RAMBits += spec.Bits()
		r.Memories = append(r.Memories, b.memoryUse(spec, 0))
	}
	d.Routes = r
	return &d, b.run(connect, estimate)
}
