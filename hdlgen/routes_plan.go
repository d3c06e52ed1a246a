package hdlgen

import (
	"bytes"
	"slices"

	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// planRoutes plans the route lookup within the block RAM that is left.
func planRoutes(b *build) error {
	r, file := &Routes{}, b.tables.Routes
	var routes []table.Route
	if file != nil {
		routes, r.File = file.Routes, routesFile
		var text bytes.Buffer
		if err := table.WriteRoutes(&text, routes); err != nil {
			return err
		}
		b.files[routesFile] = text.Bytes()
	}
	numbering := fsn.Number(routes, b.design.Config.Nodes > 1)
	b.nextHops = numbering.Names
	b.paceRoutes(slices.Contains(b.routeFamilies(numbering), 128))
	b.files[nextHopsFile] = nextHopsText(numbering.Names)
	r.Prefixes, r.NextHops = len(routes), bytes.Count(b.files[nextHopsFile], []byte("\n"))

	var err error
	if r.Pipelines, err = b.planPipelines(numbering, file == nil); err != nil {
		return err
	}
	if err := r.open(); err != nil {
		return err
	}
	tables, err := fsn.CompileAll(r.layouts, numbering.Of)
	if err != nil {
		return err
	}
	b.addImages(r.memories(), func(emit func(memory.Write)) {
		for _, placed := range tables {
			placed.Load(emit)
		}
	})
	for i, layout := range r.layouts {
		placed, used := tables[i], tables[i].Used()
		if layout.Fabric != nil {
			r.Migrations += placed.Migrations()
		} else {
			r.Capacity = append(r.Capacity, RouteCapacity{
				Family: layout.Family(), Routes: b.routeRoom(numbering, layout.AddressBits), Guaranteed: layout.Guaranteed(), NextHops: 1 << layout.HopBits,
			})
		}
		for _, spec := range layout.Memories() {
			r.RAMBits += spec.Bits()
			r.Memories = append(r.Memories, b.memoryUse(spec, used[spec]))
		}
	}
	for _, g := range r.Pipelines {
		if !g.IsPlain() {
			b.design.Format = Format
		}
		// Where the planner left the usual numbers, giving those as flags would make another design.
		if g.Strides != nil || g.Loops() && b.anyStrides {
			b.design.Config.Stride = 0
		}
		if g.TrieBits > 0 && g.StageCount() < g.Stages || g.Loops() && b.anyStages {
			b.design.Config.Stages = 0
		}
	}
	b.design.Routes = r
	return nil
}
