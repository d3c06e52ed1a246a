package hdlgen

import (
	"cmp"
	"errors"
	"slices"

	"fsngen/constraints"
	"fsngen/table"
)

// The blocks that a design can hold, as --blocks names them.
const (
	routesBlock = "routes"
	flowsBlock  = "flows"
	tcamBlock   = "tcam"
	groupsBlock = "groups"
	labelsBlock = "labels"
	switchBlock = "switch"
)

var blockNames = []string{routesBlock, flowsBlock, groupsBlock, labelsBlock, tcamBlock, switchBlock}

// addBlocks builds the blocks that were asked for and those that the tables need. With neither it
// builds every lookup block that the board has room for.
func (b *build) addBlocks(tables Tables) error {
	asked := b.design.Config.Blocks
	if slices.Contains(asked, switchBlock) {
		return b.addSwitch(tables)
	}
	if len(asked) == 0 && tables == (Tables{}) {
		asked = []string{routesBlock, flowsBlock, groupsBlock, labelsBlock}
		// The route lookup alone takes nearly all of an iCE40's RAM.
		if b.board.Family == constraints.ICE40 {
			asked = asked[:1]
		}
	}
	return b.addLookups(tables, asked)
}

func (b *build) addLookups(tables Tables, asked []string) error {
	if tables.Flows != nil || slices.Contains(asked, flowsBlock) {
		if err := b.addFlows(tables.Flows); err != nil {
			return err
		}
	}
	groups, err := tables.AllGroups()
	if err != nil {
		return err
	}
	if groups != nil || slices.Contains(asked, groupsBlock) {
		groups = cmp.Or(groups, &table.GroupFile{})
		routes, flows := cmp.Or(tables.Routes, &table.RouteFile{}), cmp.Or(tables.Flows, &table.FlowFile{})
		if err := errors.Join(table.CheckGroupUses(groups.Groups, routes.Routes, flows.Flows), b.addGroups(groups)); err != nil {
			return err
		}
	}
	if tables.Labels != nil || slices.Contains(asked, labelsBlock) {
		if err := b.addLabels(cmp.Or(tables.Labels, &table.LabelFile{Threshold: table.DefaultThreshold})); err != nil {
			return err
		}
	}
	if slices.Contains(asked, tcamBlock) {
		if err := b.addTCAM(); err != nil {
			return err
		}
	}
	if tables.Routes == nil && !slices.Contains(asked, routesBlock) {
		return nil
	}
	// Routes are planned last, since they adapt to the RAM that is left, but listed first.
	others := len(b.lookups)
	err = b.addRoutes(tables.Routes)
	b.lookups = slices.Concat(b.lookups[others:], b.lookups[:others])
	return err
}
