package hdlgen

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// abilities is what a switch can do with a frame, beyond looking it up and sending it out.
type abilities struct {
	flowEdits, bucketEdits action.Edits
	actionSet, managed     bool
	meters, groupDepth     int
}

func (a *abilities) add(more abilities) {
	a.flowEdits, a.bucketEdits = a.flowEdits|more.flowEdits, a.bucketEdits|more.bucketEdits
	a.meters, a.groupDepth, a.actionSet = max(a.meters, more.meters), max(a.groupDepth, more.groupDepth), a.actionSet || more.actionSet
	a.managed = a.managed || more.managed || a.groupDepth > 1
}

func withEdits(edits action.Edits) abilities { return abilities{flowEdits: edits, bucketEdits: edits} }

// usualGroupDepth is the chain that a switch has room for when no group file says how long.
const usualGroupDepth = 3

var everyAbility = abilities{action.AllEdits, action.AllEdits, true, true, action.LeastMeters, usualGroupDepth}

// switchNeeds is what a switch's tables and flags ask of its hardware.
type switchNeeds struct {
	abilities
	tables         []int
	ports          int
	routes, groups bool
	// givenRoutes says that NORMAL is to route from the start.
	givenRoutes, tellsMetadata bool
}

// namedAbilities is the names in --actions that are not single edits.
var namedAbilities = map[string]abilities{
	"all": everyAbility, "none": {}, "write_actions": {actionSet: true}, "port_mod": {managed: true},
	"meter": {meters: action.LeastMeters}, "chained_groups": {groupDepth: usualGroupDepth},
}

// askedActions reads --actions.
func (c Config) askedActions() (asked abilities, err error) {
	for _, name := range c.Actions {
		var edit action.Edits
		if named, is := namedAbilities[name]; is {
			asked.add(named)
		} else if edit.UnmarshalText([]byte(name)) != nil || edit == 0 {
			return asked, fmt.Errorf("--actions has %q; choose among %s",
				name, strings.Join(append(action.AllEdits.Names(), slices.Sorted(maps.Keys(namedAbilities))...), ", "))
		}
		asked.add(withEdits(edit))
	}
	return asked, nil
}

func needsOf(tables Tables, headroom int) (switchNeeds, error) {
	n := switchNeeds{tables: []int{0}}
	reachesController, writesMetadata := false, false
	note := func(actions ...table.Action) {
		for _, a := range actions {
			reachesController = reachesController || a == table.Action{Kind: table.Output, Arg: table.PortController}
			n.managed = n.managed || a == table.Action{Kind: table.Output, Arg: table.PortLocal}
			n.groups = n.groups || a.Kind == table.ToGroup
			n.routes = n.routes || a == table.Action{Kind: table.Output, Arg: table.PortNormal}
			if a.Kind == table.Output && a.Arg <= action.MaxPorts {
				n.ports = max(n.ports, int(a.Arg))
			}
		}
	}
	for _, flow := range cmp.Or(tables.Flows, &table.FlowFile{}).Flows {
		in, err := tables.Flows.Instructions(flow)
		if err != nil {
			return n, err
		}
		note(slices.Concat(in.Apply, in.Write)...)
		n.flowEdits |= action.EditsOf(slices.Concat(in.Apply, in.Write)...)
		n.tables, n.actionSet = append(n.tables, flow.Table, in.Goto), n.actionSet || len(in.Write) > 0
		writesMetadata = writesMetadata || in.MetadataMask != 0
		if len(flow.Matches) > 0 && flow.Matches[0].Field == table.InPort && flow.Matches[0].Value.Lo <= action.MaxPorts {
			n.ports = max(n.ports, int(flow.Matches[0].Value.Lo))
		}
	}
	if count := len(cmp.Or(tables.Flows, &table.FlowFile{}).Meters); count > 0 {
		n.meters = min(1<<memory.IndexBits(max(action.LeastMeters, memory.WithHeadroom(count, headroom))), action.MaxMeters)
	}
	for _, route := range cmp.Or(tables.Routes, &table.RouteFile{}).Routes {
		a, err := action.NextHopAction(route.NextHop)
		if err != nil {
			return n, fmt.Errorf("route %s: %w", route.Prefix, err)
		}
		note(a)
	}
	groups := cmp.Or(tables.Groups, &table.GroupFile{}).Groups
	for _, group := range groups {
		if group.Shares() { // it tags what it diverts
			n.bucketEdits |= action.EditsOf(table.Action{Kind: table.PushVLAN})
		}
		for _, bucket := range group.Buckets {
			actions, _ := table.ParseActions(bucket.Actions, nil) // compiling reports a bad one, with its place
			n.bucketEdits |= action.EditsOf(actions...)
			n.managed = n.managed || bucket.Controller
			note(append(actions, table.Action{Kind: table.Output, Arg: uint64(bucket.Watch)})...)
		}
	}
	for _, swap := range cmp.Or(tables.Labels, &table.LabelFile{}).Swaps {
		n.ports = max(n.ports, int(swap.Port))
	}
	n.tellsMetadata = writesMetadata && reachesController
	depth, err := action.LongestChain(groups)
	n.add(abilities{managed: n.tellsMetadata, groupDepth: depth})
	return n, err
}

// reserve makes room for tables and actions that no flow uses yet.
func (n *switchNeeds) reserve(tables int, more abilities) {
	for number := range tables {
		n.tables = append(n.tables, number)
	}
	slices.Sort(n.tables)
	n.tables = slices.Compact(n.tables)
	n.add(more)
}

// switchBlocks works out what a switch's tables need of it, and names the blocks that it is made of.
func (b *build) switchBlocks(asked []string) ([]string, error) {
	c := &b.design.Config
	if c.Nodes > 1 || slices.Contains(c.Blocks, tcamBlock) {
		return nil, errors.New("a switch cannot hold a fabric or a bare TCAM; generate those as designs of their own")
	}
	needs, err := needsOf(b.tables, c.Headroom)
	if c.isRouter() {
		needs, err = b.routerNeeds()
	}
	if err != nil {
		return nil, err
	}
	if c.Ports = max(c.Ports, needs.ports); c.Ports > action.MaxPorts {
		return nil, fmt.Errorf("--ports %d is out of range for a switch; choose 1 to %d", c.Ports, action.MaxPorts)
	}
	more, _ := c.askedActions()
	if b.tables.Flows != nil && !c.isRouter() && len(c.Actions) == 0 && (c.Entries > 0 || len(c.Fields) > 0 || len(c.Exact) > 0) {
		more = withEdits(action.BasicEdits) // the room is for flows to come, whose edits are unknown
	}
	needs.givenRoutes = c.isRouter() || b.tables.Routes != nil || slices.Contains(c.Blocks, routesBlock) || c.IPv4Routes+c.IPv6Routes+len(c.Families) > 0
	needs.managed = needs.managed || needs.routes && !needs.givenRoutes
	needs.reserve(max(c.Tables, c.exactTables()), more)
	if b.tables.Flows == nil && !c.isRouter() && b.general == nil {
		if b.general, err = b.chooseGeneralShape(); err != nil {
			return nil, err
		}
	}
	if shape := b.general; shape != nil {
		needs.reserve(shape.tables, shape.abilities)
		needs.managed = true
		needs.routes, needs.groups = needs.routes || shape.routes, needs.groups || shape.groups
		if err := b.floodAtBoot(); err != nil {
			return nil, err
		}
	}
	b.inSwitch = &needs
	asked = append([]string{flowsBlock, switchBlock}, asked...)
	if needs.routes {
		asked = append(asked, routesBlock)
	}
	if needs.groups || needs.groupDepth > 1 {
		asked = append(asked, groupsBlock)
	}
	return asked, nil
}
