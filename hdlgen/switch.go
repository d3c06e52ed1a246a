package hdlgen

import (
	"cmp"
	"errors"
	"slices"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
	"fsngen/table"
)

// Switch describes a design's frame path. Its flow tables, routes and groups are inside it, and
// have no ports of their own.
type Switch struct {
	action.Geometry
	// Buffers is the block RAM memories that the host cannot reach: queues and the frame buffer.
	Buffers []LinkQueues `json:"buffers"`
	// ClockMHz is the clock that synthesis aims for unless told otherwise, or 0 for the board's usual one.
	ClockMHz float64 `json:"clock_mhz,omitempty"`

	layout *action.Layout
}

// Layout returns the switch's words.
//
// Deprecated: It serves fsngen's own packages. The datasheet gives the same words.
func (s *Switch) Layout() *action.Layout { return s.layout }

func (s *Switch) open() error {
	err := errors.Join(s.Check(), emit.CheckQueues(s.Buffers))
	if err == nil {
		s.layout = action.NewLayout(s.Geometry)
	}
	return err
}

func (s *Switch) memories() []*memory.Spec { return s.layout.Memories() }

func (s *Switch) hiddenMemories() (specs []*memory.Spec) {
	for _, buffer := range s.Buffers {
		specs = append(specs, slices.Repeat([]*memory.Spec{{Width: buffer.Width, Depth: buffer.Depth}}, buffer.Count)...)
	}
	return specs
}

func (s *Switch) hardware(d *Design) emit.Hardware {
	return d.target().Switch(s.layout, emit.Inside{
		Labels: cmp.Or(d.Labels, &Labels{}).layout, Flows: d.Flows.layouts, Routes: cmp.Or(d.Routes, &Routes{}).layouts,
		Groups: cmp.Or(d.Groups, &Groups{}).layout, Memories: d.memories(),
	})
}

func planSwitch(b *build) (err error) {
	s, d, tables := &Switch{}, b.design, b.tables
	from := action.Sources{Flows: cmp.Or(tables.Flows, &table.FlowFile{}), NextHops: b.nextHops}
	if d.Groups != nil {
		groups, _ := tables.AllGroups()
		from.Groups, from.BucketBits = cmp.Or(groups, &table.GroupFile{}).Groups, memory.IndexBits(d.Groups.Buckets)
	}
	slotOf := func(id uint32) (int, bool) {
		slot := slices.IndexFunc(from.Groups, func(g table.Group) bool { return g.ID == id })
		return slot, slot >= 0
	}
	if s.Geometry, err = action.Plan(b.switchGeometry(*b.inSwitch, from), from, d.Config.Headroom, b.target, slotOf); err != nil {
		return err
	}
	if err := s.open(); err != nil {
		return err
	}
	placed, err := action.Compile(s.layout, from, slotOf)
	if err != nil {
		return err
	}
	b.addImages(s.layout.Memories(), placed.Load)
	d.Switch, d.Format = s, Format
	s.Buffers = s.hardware(d).Buffers
	return nil
}

func (b *build) switchGeometry(needs switchNeeds, from action.Sources) action.Geometry {
	d := b.design
	g := action.Geometry{
		Ports: d.Config.Ports, DataBits: d.Config.DataBits, TagBits: d.Config.UserBits, ActionSet: needs.actionSet, Tables: map[int]action.StoreSize{},
		MaxFrame: b.maxFrame(), FrameClocks: b.frameClocks(), SharedTables: d.Flows.Tables[0].SharedBy > 0, Counting: b.target.OnePortCounting(),
		Router: d.Config.isRouter(), Managed: needs.managed, Bridges: needs.managed && !needs.givenRoutes, Meters: needs.meters,
	}
	if g.Meters > 0 {
		g.MeterKHz = int(1000 * min(steadyMHz, b.board.TargetMHz))
	}
	if needs.tellsMetadata {
		g.Fields = append(g.Fields, table.Metadata)
	}
	for _, t := range d.Flows.Tables {
		size := action.SizeFor(memory.IndexBits(t.Geometry.Rules()), needs.flowEdits)
		if len(t.Hashed) > 0 {
			size.HashedFlows = t.Geometry.Rules()
		}
		g.Tables[t.Table] = size
		g.Fields = append(g.Fields, t.Fields...)
	}
	if d.Routes != nil {
		g.Routes = new(action.SizeFor(d.Routes.Pipelines[0].HopBits, 0))
		for _, pipeline := range d.Routes.Pipelines {
			g.Fields = append(g.Fields, map[int]table.Field{32: table.IPv4Dst, 128: table.IPv6Dst}[pipeline.AddressBits])
		}
	}
	if d.Groups != nil {
		g.Groups = new(action.SizeFor(1+memory.IndexBits(d.Groups.Slots)+from.BucketBits, needs.bucketEdits))
		if needs.groupDepth > 1 {
			g.GroupDepth, g.GroupSlots = needs.groupDepth, d.Groups.Slots
		}
	}
	slices.Sort(g.Fields)
	g.Fields = slices.Compact(g.Fields)
	return g
}
