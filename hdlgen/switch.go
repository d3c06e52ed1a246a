package hdlgen

import (
	"cmp"
	"errors"
	"fmt"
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

// switchNeeds is what a switch's tables ask of its hardware.
type switchNeeds struct {
	tables                    []int
	ports                     int
	actionSet, routes, groups bool
}

// generalTables is the number of flow tables in a switch that is given no flows.
const generalTables = 2

func needsOf(tables Tables) (switchNeeds, error) {
	n := switchNeeds{tables: []int{0}}
	note := func(actions ...table.Action) {
		for _, a := range actions {
			n.groups = n.groups || a.Kind == table.ToGroup
			n.routes = n.routes || a == table.Action{Kind: table.Output, Arg: table.PortNormal}
			if a.Kind == table.Output && a.Arg <= action.MaxPorts {
				n.ports = max(n.ports, int(a.Arg))
			}
		}
	}
	if tables.Flows == nil {
		n = switchNeeds{tables: []int{0, generalTables - 1}, actionSet: true, routes: true, groups: true}
	}
	for _, flow := range cmp.Or(tables.Flows, &table.FlowFile{}).Flows {
		in, err := tables.Flows.Instructions(flow)
		if err != nil {
			return n, err
		}
		note(slices.Concat(in.Apply, in.Write)...)
		n.tables, n.actionSet = append(n.tables, flow.Table, in.Goto), n.actionSet || len(in.Write) > 0
		if len(flow.Matches) > 0 && flow.Matches[0].Field == table.InPort {
			note(table.Action{Kind: table.Output, Arg: flow.Matches[0].Value.Lo})
		}
	}
	for _, route := range cmp.Or(tables.Routes, &table.RouteFile{}).Routes {
		a, err := action.NextHopAction(route.NextHop)
		if err != nil {
			return n, fmt.Errorf("route %s: %w", route.Prefix, err)
		}
		note(a)
	}
	for _, group := range cmp.Or(tables.Groups, &table.GroupFile{}).Groups {
		for _, bucket := range group.Buckets {
			actions, _ := table.ParseActions(bucket.Actions, nil) // compiling reports a bad one, with its place
			note(append(actions, table.Action{Kind: table.Output, Arg: uint64(bucket.Watch)})...)
		}
	}
	for _, swap := range cmp.Or(tables.Labels, &table.LabelFile{}).Swaps {
		n.ports = max(n.ports, int(swap.Port))
	}
	slices.Sort(n.tables)
	n.tables = slices.Compact(n.tables)
	return n, nil
}

// switchBlocks works out what a switch's tables need of it, and names the blocks that it is made of.
func (b *build) switchBlocks(asked []string) ([]string, error) {
	c := &b.design.Config
	if c.Nodes > 1 || slices.Contains(c.Blocks, tcamBlock) {
		return nil, errors.New("a switch cannot hold a fabric or a bare TCAM; generate those as designs of their own")
	}
	needs, err := needsOf(b.tables)
	if err != nil {
		return nil, err
	}
	if c.Ports = max(c.Ports, needs.ports); c.Ports > action.MaxPorts {
		return nil, fmt.Errorf("--ports %d is out of range for a switch; choose 1 to %d", c.Ports, action.MaxPorts)
	}
	b.inSwitch = &needs
	asked = append([]string{flowsBlock}, asked...)
	if needs.routes {
		asked = append(asked, routesBlock)
	}
	if needs.groups {
		asked = append(asked, groupsBlock)
	}
	return asked, nil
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
	d.Switch = s
	s.Buffers = s.hardware(d).Buffers
	return nil
}

func (b *build) switchGeometry(needs switchNeeds, from action.Sources) action.Geometry {
	d := b.design
	g := action.Geometry{
		Ports: d.Config.Ports, DataBits: d.Config.DataBits, TagBits: d.Config.UserBits, ActionSet: needs.actionSet, Tables: map[int]action.StoreSize{},
	}
	for _, t := range d.Flows.Tables {
		g.Tables[t.Table], g.Fields = action.StoreSize{IndexBits: memory.IndexBits(t.Geometry.Rules())}, append(g.Fields, t.Fields...)
	}
	if d.Routes != nil {
		g.Routes = &action.StoreSize{IndexBits: d.Routes.Pipelines[0].HopBits}
		for _, pipeline := range d.Routes.Pipelines {
			g.Fields = append(g.Fields, action.DestinationField(pipeline.Family()))
		}
	}
	if d.Groups != nil {
		g.Groups = &action.StoreSize{IndexBits: 1 + memory.IndexBits(d.Groups.Slots) + from.BucketBits}
	}
	slices.Sort(g.Fields)
	g.Fields = slices.Compact(g.Fields)
	return g
}
