package hdlgen

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/group"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// routerBlock is a switch that is set up as an IP router. It is a name in --blocks, and no block of its own.
const routerBlock = "router"

const (
	// A router on the smallest part holds so much. Larger parts hold more, in proportion to their RAM.
	routerIPv4Routes, routerIPv6Routes, routerNeighbours = 2000, 250, 128
	routerPartRAMs                                       = 52
	// routerPaths is the most paths of a route that the hardware chooses among.
	routerPaths   = 4
	maxNeighbours = group.MaxGroups / 2
)

func (c Config) isRouter() bool { return slices.Contains(c.Blocks, routerBlock) }
func (c Config) isSwitch() bool { return c.isRouter() || slices.Contains(c.Blocks, switchBlock) }

// IsRouter says whether the design was made with --blocks router.
func (d *Design) IsRouter() bool { return d.Switch != nil && d.Switch.Router }

// routerNeeds fills in a router's capacity, and says what it needs of the switch.
func (b *build) routerNeeds() (switchNeeds, error) {
	c, t := &b.design.Config, b.tables
	switch {
	case t.Routes != nil || t.Groups != nil || t.Labels != nil || slices.Contains(c.Blocks, labelsBlock):
		return switchNeeds{}, errors.New("a router takes its routes from Linux and has no labels; give only --flows, and size it with --ipv4-routes, --ipv6-routes and --neighbours")
	case c.Tables > 0 || len(c.Actions) > 0 || len(c.Exact) > 0:
		return switchNeeds{}, errors.New("a router's tables and edits are fixed; leave out --tables, --actions and --exact, or use --blocks switch")
	}
	n := switchNeeds{tables: []int{0}, routes: true, groups: true}
	n.bucketEdits = action.EditsOf(table.Action{Kind: table.DecTTL}, table.Action{Kind: table.SetEthSrc}, table.Action{Kind: table.SetEthDst})
	if t.Flows != nil {
		n.tables = append(n.tables, 1)
		if err := CheckAccessList(t.Flows); err != nil {
			return n, err
		}
	}
	scale := max(1, b.board.BlockRAMs/routerPartRAMs)
	ipv4Routes := scale * routerIPv4Routes
	if scale == 1 && t.Flows != nil {
		ipv4Routes = ipv4Routes * 3 / 4 // the access list needs some of the RAM
	}
	c.IPv4Routes, c.IPv6Routes = cmp.Or(c.IPv4Routes, ipv4Routes), cmp.Or(c.IPv6Routes, scale*routerIPv6Routes)
	c.Neighbours = cmp.Or(c.Neighbours, scale*routerNeighbours)
	return n, nil
}

// CheckAccessList refuses flows that cannot stand in front of a router.
func CheckAccessList(file *table.FlowFile) error {
	for _, flow := range file.Flows {
		in, err := file.Instructions(flow)
		if err != nil {
			return err
		}
		allowed := []string{"drop", table.Action{Kind: table.Output, Arg: table.PortNormal}.String(), table.Action{Kind: table.Output, Arg: table.PortController}.String()}
		if flow.Table != 0 || !slices.Contains(allowed, in.String()) {
			return fmt.Errorf("line %d: a router's access list is table 0, and its actions are drop, NORMAL to let a frame through, or CONTROLLER to leave it to Linux; "+
				"this flow has table=%d and actions=%s", flow.Line, flow.Table, flow.Actions)
		}
	}
	return nil
}

// portTableOptions sizes the table that knows a router's Ethernet addresses, and its IPv4 ones, which no frame may come from.
func portTableOptions(options fico.Options, ports int) fico.Options {
	const families, hostFlows, leastAddresses = 2, 4, 12
	options.Fields = []table.Field{table.InPort, table.EthDst, table.EthType, table.IPv4Src}
	options.MinEntries = families*ports + hostFlows + max(leastAddresses, 2*ports)
	return options
}

// routerGroups has a group for each neighbour, and about as many for routes with several paths.
func (b *build) routerGroups() group.Geometry {
	const spare = 16
	c := b.design.Config
	g := group.Geometry{Slots: 1 << memory.IndexBits(c.Neighbours+max(spare, c.Neighbours/2)), Buckets: routerPaths, Ports: c.Ports, NoBucketCounts: true}
	g.Style, _ = b.target.Cheapest(group.NewLayout(g).Words.Width+1, g.Slots)
	return g
}
