package hdlgen

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const (
	usualInitialBits = 12
	leastInitialBits = 4

	// The capacity of a design that is given no routes.
	defaultDepth   = 256
	defaultHopBits = 8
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
	b.files[nextHopsFile] = nextHopsText(numbering.Names)
	r.Prefixes, r.NextHops = len(routes), bytes.Count(b.files[nextHopsFile], []byte("\n"))

	var err error
	if r.Pipelines, err = b.planPipelines(numbering, file == nil); err != nil {
		return err
	}
	if err := r.open(); err != nil {
		return err
	}
	for _, layout := range r.layouts {
		placed, err := fsn.Compile(layout, numbering.Of(layout.AddressBits), nil)
		if err != nil {
			return err
		}
		b.addImages(layout.Memories(), placed.Load)
		used := map[*memory.Spec]int{}
		for _, own := range slices.Concat(append(layout.Nodes, []*fsn.Layout{layout})...) {
			used[own.Initial.Memory] = own.Initial.Memory.Depth
		}
		if layout.Fabric != nil {
			r.Migrations += placed.Migrations()
		}
		for _, use := range placed.Usage() {
			used[use.Memory] = use.Words
		}
		for _, spec := range layout.Memories() {
			r.RAMBits += spec.Bits()
			r.Memories = append(r.Memories, b.memoryUse(spec, used[spec]))
		}
	}
	b.design.Routes = r
	return nil
}

// planPipelines sizes a pipeline for each family. Unless told, it gives up initial bits if that is
// what makes the design fit, and then takes the roomiest choice that does.
func (b *build) planPipelines(numbering fsn.Numbering, noTable bool) ([]fsn.Geometry, error) {
	c := b.design.Config
	options := fsn.Options{
		Shape:   fsn.Shape{Stride: c.Stride, Stages: c.Stages},
		HopBits: numbering.HopBits(c.Headroom), Headroom: c.Headroom, Target: b.target,
	}
	if noTable {
		options.HopBits, options.MinDepth = defaultHopBits, defaultDepth
		if b.board.LUTs < smallPartLUTs {
			options.HopBits, options.MinDepth = defaultHopBits/2, 0
		}
	}
	if c.Nodes > 1 {
		return b.planFabrics(numbering, options)
	}
	target, spare := b.design.target(), b.spareBlocks()
	plan := func(initialBits int) (pipelines []fsn.Geometry, blocks, initialBlocks int) {
		for _, addressBits := range routeFamilies(numbering, c.Families) {
			options.AddressBits, options.InitialBits = addressBits, initialBits
			layout := fsn.NewLayout(fsn.Plan(numbering.Of(addressBits), options))
			pipelines = append(pipelines, layout.Geometry)
			blocks += target.Routes(layout).BlockRAMs(target)
			initialBlocks += b.target.Blocks(layout.Memories()[:1])
		}
		return pipelines, blocks, initialBlocks
	}

	best, least, initialBlocks := plan(cmp.Or(c.InitialBits, usualInitialBits))
	if c.InitialBits != 0 || least <= spare || least-initialBlocks > spare {
		return best, nil
	}
	for initialBits := usualInitialBits - 1; initialBits >= leastInitialBits; initialBits-- {
		pipelines, blocks, _ := plan(initialBits)
		better := blocks < least
		if room := leastNodes(pipelines) - leastNodes(best); room != 0 && max(blocks, least) <= spare {
			better = room > 0
		}
		if better {
			best, least = pipelines, blocks
		}
	}
	return best, nil
}

func (b *build) planFabrics(numbering fsn.Numbering, options fsn.Options) (fabrics []fsn.Geometry, err error) {
	c := b.design.Config
	fabric := fsn.Fabric{Topology: fsn.Topology{Nodes: c.Nodes, Radix: cmp.Or(c.Radix, c.Nodes), Ports: c.Ports}, Ordered: !c.Unordered}
	options.InitialBits = cmp.Or(c.InitialBits, usualInitialBits)
	for _, options.AddressBits = range routeFamilies(numbering, c.Families) {
		geometry, err := fsn.PlanFabric(numbering.Of(options.AddressBits), options, fabric)
		if err != nil {
			return nil, err
		}
		fabrics = append(fabrics, geometry)
	}
	return fabrics, nil
}

// leastNodes is the capacity of the smallest level.
func leastNodes(pipelines []fsn.Geometry) int {
	least := math.MaxInt
	for _, pipeline := range pipelines {
		for _, level := range pipeline.Levels {
			least = min(least, level.Nodes)
		}
	}
	return least
}

// routeFamilies returns the address width of each pipeline to build. With no hint it is IPv4's.
func routeFamilies(numbering fsn.Numbering, asked []string) (widths []int) {
	ipv6 := len(numbering.IPv6) > 0 || slices.Contains(asked, "ipv6")
	if !ipv6 || len(numbering.IPv4) > 0 || slices.Contains(asked, "ipv4") {
		widths = append(widths, 32)
	}
	if ipv6 {
		widths = append(widths, 128)
	}
	return widths
}
