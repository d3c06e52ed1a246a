package verify

import (
	"errors"
	"math/rand/v2"
	"slices"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/table"
)

// A changing flow table is kept near this size or its first, so that frames reach most of its flows.
const leastChangingFlows = 10

// switchChanges proposes changes to a switch's flows, groups, routes and labels.
type switchChanges struct {
	random  *rand.Rand
	design  *hdlgen.Design
	ledger  *ledger
	actions *stimulus.Actions
	labels  *labelSubject
	// numbers, makers and sizes have an entry for each flow table.
	numbers, sizes []int
	makers         []*stimulus.FlowMaker
	routes         []*stimulus.RouteChanges
}

func (c *switchCheck) newSwitchChanges() *switchChanges {
	s := &switchChanges{random: fork(c.random), design: c.design, ledger: c.ledger, labels: c.labels}
	s.actions = stimulus.NewActions(s.random, c.ports, c.tables.Flows, c.tables.Groups)
	flows := hdlgen.ByTable(c.ledger.allFlows())
	s.actions.ChecksRoutes = c.design.IsRouter()
	if c.design.Switch.Managed {
		s.actions.AddLocalPort()
	}
	s.actions.Limit(c.design.Switch.FlowEdits().Kinds(), c.design.Switch.BucketEdits().Kinds())
	for _, layout := range c.design.Flows.Tables {
		maker := stimulus.NewFlowMaker(s.random, layout.Table, layout.Fields, flows[layout.Table])
		maker.Continue(flows[layout.Table])
		maker.Masks = layout.ExactMasks()
		s.numbers, s.makers = append(s.numbers, layout.Table), append(s.makers, maker)
		s.sizes = append(s.sizes, max(len(flows[layout.Table]), min(leastChangingFlows, layout.Geometry.Rules()*2/3/max(1, layout.SharedBy))))
	}
	if c.design.Routes != nil {
		for _, layout := range c.design.Routes.Layouts() {
			own := ofFamily(c.ledger.routes.All(), layout.AddressBits)
			s.routes = append(s.routes, stimulus.NewRouteChanges(s.random, layout.AddressBits, own))
		}
	}
	return s
}

func (s *switchChanges) any() device.Change {
	if s.labels != nil && s.random.IntN(3) == 0 {
		change, _ := s.labels.propose()
		return change
	}
	if s.design.Groups != nil && s.random.IntN(6) == 0 {
		return s.group(s.actions)
	}
	return s.flowOrRoute()
}

func (s *switchChanges) flowOrRoute() device.Change {
	if len(s.routes) == 0 || s.random.IntN(4) > 0 {
		return s.flow()
	}
	return s.route()
}

func (s *switchChanges) route() device.Change {
	route := s.routes[s.random.IntN(len(s.routes))].Next()
	if route.NextHop != "" {
		route.NextHop = s.actions.NextHop()
	}
	return device.Change{Route: &route, Delete: route.NextHop == ""}
}

func (s *switchChanges) flow() device.Change {
	n, all := s.random.IntN(len(s.makers)), s.ledger.allFlows()
	held := hdlgen.ByTable(all)
	if !slices.ContainsFunc(held[s.numbers[0]], matchesAll) && s.random.IntN(2) == 0 {
		n = 0 // every frame needs the first table
	}
	live := held[s.numbers[n]]
	flow, remove := s.makers[n].Change(live, s.sizes[n])
	switch {
	case len(live) > 0 && s.random.IntN(3) == 0: // only its actions change
		flow = live[s.random.IntN(len(live))]
	case remove:
		return device.Change{Flow: &flow, Delete: true}
	case !slices.ContainsFunc(live, matchesAll) && s.random.IntN(2) == 0: // or most frames would miss
		flow.Matches, flow.Priority = nil, 0
	}
	flow.Matches = slices.Clone(flow.Matches)
	for i, m := range flow.Matches {
		if ports := uint64(s.design.Switch.Ports); (m.Field == table.InPort || m.Field == table.InPhyPort) && m.Value.Lo > ports {
			flow.Matches[i].Value, flow.Matches[i].Mask = table.Number(1+m.Value.Lo%ports), table.Ones(m.Field.Bits())
			if m.Value.Lo%16 == 0 {
				flow.Matches[i].Value = table.Number(table.PortController + m.Value.Lo>>4&1) // or LOCAL
			}
		}
	}
	later := s.numbers[n+1:]
	if s.random.IntN(8) > 0 { // or most frames would miss in some later table
		later = slices.DeleteFunc(slices.Clone(later), func(number int) bool { return !slices.ContainsFunc(held[number], matchesAll) })
	}
	// An SCTP flow that sets a port is refused.
	for err := errors.ErrUnsupported; err != nil; _, err = (*table.FlowFile).Instructions(nil, flow) {
		flow.Actions = s.actions.Instructions(later, all).String()
	}
	return device.Change{Flow: &flow}
}

func matchesAll(flow table.Flow) bool { return len(flow.Matches) == 0 }

// group adds a group or replaces one. None is deleted, since a slot's turn would pass to its next group.
func (s *switchChanges) group(actions *stimulus.Actions) device.Change {
	layout, held := s.design.Groups.Layout(), s.ledger.allGroups()
	id := 2_000_000 + uint32(len(held))
	if len(held) == layout.Slots || len(held) > 0 && s.random.IntN(3) > 0 {
		id = held[s.random.IntN(len(held))].ID
	}
	group := actions.Group(id, layout.Buckets)
	return device.Change{Group: &group}
}

// noteGroups lets later actions name the groups that there now are.
func (s *switchChanges) noteGroups() {
	s.actions.Groups, s.actions.Chainable = nil, nil
	for _, group := range s.ledger.allGroups() {
		s.actions.Groups = append(s.actions.Groups, group.ID)
		if s.design.Switch.GroupDepth > 1 && !group.RoundRobin && !group.Shares() {
			s.actions.Chainable = append(s.actions.Chainable, group.ID)
		}
	}
}
