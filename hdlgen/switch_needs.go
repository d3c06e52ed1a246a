package hdlgen

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/compile/action"
	"fsngen/table"
)

// switchNeeds is what a switch's tables and flags ask of its hardware.
type switchNeeds struct {
	tables                    []int
	ports                     int
	actionSet, routes, groups bool
	flowEdits, bucketEdits    action.Edits
}

// The names in --actions that are not single edits.
const allActions, noActions, writeActions = "all", "none", "write_actions"

// askedActions reads --actions.
func (c Config) askedActions() (edits action.Edits, actionSet bool, err error) {
	for _, name := range c.Actions {
		var edit action.Edits
		switch {
		case name == allActions:
			edits, actionSet = action.AllEdits, true
		case name == noActions:
		case name == writeActions:
			actionSet = true
		case edit.UnmarshalText([]byte(name)) != nil || edit == 0:
			return 0, false, fmt.Errorf("--actions has %q; choose among %s, %s, %s and %s",
				name, strings.Join(action.AllEdits.Names(), ", "), writeActions, allActions, noActions)
		}
		edits |= edit
	}
	return edits, actionSet, nil
}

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
	for _, flow := range cmp.Or(tables.Flows, &table.FlowFile{}).Flows {
		in, err := tables.Flows.Instructions(flow)
		if err != nil {
			return n, err
		}
		note(slices.Concat(in.Apply, in.Write)...)
		n.flowEdits |= action.EditsOf(slices.Concat(in.Apply, in.Write)...)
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
			n.bucketEdits |= action.EditsOf(actions...)
			note(append(actions, table.Action{Kind: table.Output, Arg: uint64(bucket.Watch)})...)
		}
	}
	for _, swap := range cmp.Or(tables.Labels, &table.LabelFile{}).Swaps {
		n.ports = max(n.ports, int(swap.Port))
	}
	return n, nil
}

// reserve makes room for tables and actions that no flow uses yet.
func (n *switchNeeds) reserve(tables int, edits action.Edits, actionSet bool) {
	for number := range tables {
		n.tables = append(n.tables, number)
	}
	slices.Sort(n.tables)
	n.tables = slices.Compact(n.tables)
	n.flowEdits, n.bucketEdits, n.actionSet = n.flowEdits|edits, n.bucketEdits|edits, n.actionSet || actionSet
}

// switchBlocks works out what a switch's tables need of it, and names the blocks that it is made of.
func (b *build) switchBlocks(asked []string) ([]string, error) {
	c := &b.design.Config
	if c.Nodes > 1 || slices.Contains(c.Blocks, tcamBlock) {
		return nil, errors.New("a switch cannot hold a fabric or a bare TCAM; generate those as designs of their own")
	}
	needs, err := needsOf(b.tables)
	if c.isRouter() {
		needs, err = b.routerNeeds()
	}
	if err != nil {
		return nil, err
	}
	if c.Ports = max(c.Ports, needs.ports); c.Ports > action.MaxPorts {
		return nil, fmt.Errorf("--ports %d is out of range for a switch; choose 1 to %d", c.Ports, action.MaxPorts)
	}
	edits, actionSet, _ := c.askedActions()
	if b.tables.Flows != nil && !c.isRouter() && len(c.Actions) == 0 && (c.Entries > 0 || len(c.Fields) > 0 || len(c.Exact) > 0) {
		edits = action.AllEdits // the room is for flows to come, whose edits are unknown
	}
	needs.reserve(max(c.Tables, c.exactTables()), edits, actionSet)
	if b.tables.Flows == nil && !c.isRouter() && b.general == nil {
		if b.general, err = b.chooseGeneralShape(); err != nil {
			return nil, err
		}
	}
	if shape := b.general; shape != nil {
		needs.reserve(shape.tables, shape.edits, shape.actionSet)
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
	if needs.groups {
		asked = append(asked, groupsBlock)
	}
	return asked, nil
}
