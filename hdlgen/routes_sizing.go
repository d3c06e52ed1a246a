package hdlgen

import (
	"cmp"
	"math"
	"slices"

	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
)

const (
	fabricInitialBits = 12

	// A design that is given no routes has at least this depth in each memory, and next hops of this width.
	defaultDepth   = 256
	defaultHopBits = 8
	// A design that is sized by number has this many words in each level for the prefix lengths that the Internet lacks.
	floorDepth = 512
)

// defaultCounts are the numbers of routes that a design with no table and no number may be sized for.
var defaultCounts = []int{64, 128, 256, 512, 1000, 2000, 4000, 8000}

// planPipelines sizes a pipeline for each family, within the block RAM that is left.
func (b *build) planPipelines(numbering fsn.Numbering, noTable bool) ([]fsn.Geometry, error) {
	c, target := b.design.Config, b.design.target()
	fitting := fsn.Fitting{
		InitialBits: c.InitialBits, Stride: c.Stride, Stages: c.Stages, AnyStrides: b.anyStrides, FewerStages: b.anyStages,
		HopBits: numbering.HopBits(c.Headroom), LeastHopBits: numbering.HopBits(0), Headroom: c.Headroom, Target: b.target,
		Spare: b.spareBlocks(), Blocks: func(l *fsn.Layout) int { return target.Routes(l).BlockRAMs(target) },
		LookupClocks: c.LookupClocks,
	}
	if err := fitting.CheckClocks(slices.Max(b.routeFamilies(numbering))); err != nil {
		return nil, err
	}
	if noTable {
		if fitting.HopBits = defaultHopBits; b.board.LUTs < smallPartLUTs {
			fitting.HopBits = defaultHopBits / 2
		}
		if c.isRouter() {
			fitting.HopBits = memory.IndexBits(b.design.Groups.Slots)
		}
		fitting.LeastHopBits = fitting.HopBits
	}
	if c.Nodes > 1 {
		return b.planFabrics(numbering, fitting.HopBits, noTable)
	}
	// Half of the RAM is left to the user's own logic, if that can be done.
	fitting.Goal, b.defaultRoutes = fitting.Spare/2, 0
	if noTable && c.IPv4Routes+c.IPv6Routes == 0 && b.inSwitch == nil {
		if pipelines := b.planDefault(fitting, numbering); pipelines != nil {
			return pipelines, nil
		}
	}
	pipelines, _ := fitting.Fit(b.routeNeeds(numbering, noTable)...)
	return pipelines, nil
}

// planDefault makes room for as many routes as three quarters of the spare RAM hold, or on a part with few
// blocks all of it. It returns nil if that is not even the least of defaultCounts.
func (b *build) planDefault(fitting fsn.Fitting, numbering fsn.Numbering) (pipelines []fsn.Geometry) {
	const fewBlocks = 32
	if fitting.Goal = fitting.Spare; fitting.Spare > fewBlocks {
		fitting.Goal = fitting.Spare * 3 / 4
	}
	fitting.Spare = math.MaxInt
	held := 0
	for _, b.defaultRoutes = range defaultCounts {
		larger, blocks := fitting.Fit(b.routeNeeds(numbering, true)...)
		if blocks > fitting.Goal {
			break
		}
		pipelines, held = larger, b.defaultRoutes
	}
	b.defaultRoutes = held
	return pipelines
}

// routesAsked is the number of routes that a family is to have room for, or 0 if only its table counts.
func (b *build) routesAsked(addressBits int) int {
	if addressBits == 32 {
		return cmp.Or(b.design.Config.IPv4Routes, b.defaultRoutes)
	}
	// The Internet has about an eighth as many IPv6 routes.
	return cmp.Or(b.design.Config.IPv6Routes, b.defaultRoutes/8)
}

// routeRoom is the number of routes that a family was sized for, before headroom.
func (b *build) routeRoom(numbering fsn.Numbering, addressBits int) int {
	return max(b.routesAsked(addressBits), len(numbering.Of(addressBits)))
}

func (b *build) routeNeeds(numbering fsn.Numbering, noTable bool) (needs []*fsn.Need) {
	for _, addressBits := range b.routeFamilies(numbering) {
		routes, asked := numbering.Of(addressBits), b.routesAsked(addressBits)
		need := fsn.NewNeed(addressBits, fsn.Sample{Routes: routes, Times: 1})
		switch {
		case asked > 0 && len(routes) == 0:
			need = fsn.NewNeed(addressBits, fsn.InternetSamples(addressBits, asked)...)
			need.Floor = min(asked, floorDepth)
			if c := b.design.Config; c.isRouter() {
				need.Results = asked + c.Neighbours
			}
		case asked > len(routes):
			need = fsn.NewNeed(addressBits, fsn.Sample{Routes: routes, Times: 1}, fsn.Sample{Routes: routes, Times: float64(asked) / float64(len(routes))})
		case noTable && b.board.LUTs >= smallPartLUTs:
			need.Floor = defaultDepth
		}
		needs = append(needs, need)
	}
	return needs
}

func (b *build) planFabrics(numbering fsn.Numbering, hopBits int, noTable bool) (fabrics []fsn.Geometry, err error) {
	c := b.design.Config
	fabric := fsn.Fabric{Topology: fsn.Topology{Nodes: c.Nodes, Radix: cmp.Or(c.Radix, c.Nodes), Ports: c.Ports}, Ordered: !c.Unordered}
	options := fsn.Options{
		Shape:   fsn.Shape{InitialBits: cmp.Or(c.InitialBits, fabricInitialBits), Stride: c.Stride, Stages: c.Stages},
		HopBits: hopBits, Headroom: c.Headroom, Target: b.target,
	}
	if noTable && b.board.LUTs >= smallPartLUTs {
		options.MinDepth = defaultDepth
	}
	for _, options.AddressBits = range b.routeFamilies(numbering) {
		geometry, err := fsn.PlanFabric(numbering.Of(options.AddressBits), options, fabric)
		if err != nil {
			return nil, err
		}
		fabrics = append(fabrics, geometry)
	}
	return fabrics, nil
}

// routeFamilies returns the address width of each pipeline to build. With no hint it is IPv4's.
func (b *build) routeFamilies(numbering fsn.Numbering) (widths []int) {
	c := b.design.Config
	ipv6 := len(numbering.IPv6) > 0 || slices.Contains(c.Families, "ipv6") || c.IPv6Routes > 0
	if !ipv6 || len(numbering.IPv4) > 0 || slices.Contains(c.Families, "ipv4") || c.IPv4Routes > 0 {
		widths = append(widths, 32)
	}
	if ipv6 {
		widths = append(widths, 128)
	}
	return widths
}
