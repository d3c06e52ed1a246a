package golden

import (
	"fmt"
	"net/netip"
	"slices"

	"fsngen/table"
)

// Switch is the reference for the whole frame path. It is not safe for concurrent use.
type Switch struct {
	ports    uint32
	maxFrame int
	features Features

	isRouter  bool
	portTable int

	flowNames    *table.FlowFile // only its ports' and tables' names
	tables       map[int]*Flows
	instructions map[string]table.Instructions // by the flow's key

	groupPorts map[string]uint32
	groups     *Groups
	buckets    map[uint32][][]table.Action // by the group's id

	routes      *Routes
	labels      *Labels
	labelCounts [4]uint64
}

// Features is what only some switches do.
type Features struct {
	// Managed says that it has a LOCAL port, and tells the controller a frame's metadata.
	Managed bool
	// MarksDiverted says that a sharing group tags what it hands to a neighbour, and that such a tag is taken off on arrival.
	MarksDiverted bool
	// Routes makes NORMAL route, as it does once the switch has had a route. Otherwise NORMAL floods.
	Routes bool
	// FirstFormat is for hardware of that format. It gives all frames but IP one hash, finds no ARP
	// under labels, and has no match for a reserved ingress port.
	FirstFormat bool
}

// SetFeatures replaces those that NewSwitch gave it.
func (s *Switch) SetFeatures(features Features) { s.features = features }

// NewSwitch returns a switch with ports 1 to ports. Either file may be nil. It refuses any action that a switch lacks.
func NewSwitch(flows *table.FlowFile, groups *table.GroupFile, routes []table.Route, ports int) (*Switch, error) {
	if ports < 1 {
		return nil, fmt.Errorf("a switch cannot have %d ports; give it at least one", ports)
	}
	if flows == nil {
		flows = &table.FlowFile{}
	}
	if groups == nil {
		groups = &table.GroupFile{}
	}
	s := &Switch{
		ports: uint32(ports), maxFrame: MaxFrameBytes, features: Features{Routes: len(routes) > 0},
		flowNames: &table.FlowFile{Ports: flows.Ports, TableNames: flows.TableNames},
		tables:    map[int]*Flows{}, instructions: map[string]table.Instructions{},
		groupPorts: groups.Ports, groups: NewGroups(nil), buckets: map[uint32][][]table.Action{},
		routes: NewRoutes(routes),
	}
	byTable := map[int][]table.Flow{}
	for _, flow := range flows.Flows {
		if err := s.readInstructions(flow); err != nil {
			return nil, err
		}
		byTable[flow.Table] = append(byTable[flow.Table], flow)
	}
	for id, flows := range byTable {
		s.tables[id] = NewFlows(flows)
	}
	for _, group := range groups.Groups {
		if err := s.SetGroup(group); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// SetMaxFrame makes the switch drop frames of more than so many bytes, in place of MaxFrameBytes.
func (s *Switch) SetMaxFrame(bytes int) { s.maxFrame = bytes }

// SetFlow adds a flow, in place of any with the same key.
func (s *Switch) SetFlow(flow table.Flow) error {
	if err := s.readInstructions(flow); err != nil {
		return err
	}
	s.table(flow.Table).Set(flow)
	return nil
}

// DeleteFlow removes the flow with the same key, and says whether there was one.
func (s *Switch) DeleteFlow(flow table.Flow) bool {
	delete(s.instructions, flow.Key())
	return s.table(flow.Table).Delete(flow)
}

// SetGroup adds a group or replaces the one with its id.
func (s *Switch) SetGroup(group table.Group) error {
	buckets := make([][]table.Action, len(group.Buckets))
	for i, bucket := range group.Buckets {
		var err error
		if buckets[i], err = table.ParseActions(bucket.Actions, s.groupPorts); err != nil {
			return fmt.Errorf("group %d, bucket %d: %w", group.ID, i+1, err)
		}
		if slices.Contains(buckets[i], table.Action{Kind: table.Output, Arg: table.PortNormal}) {
			return fmt.Errorf("group %d, bucket %d: NORMAL cannot be in a bucket; output to a port", group.ID, i+1)
		}
		buckets[i] = asBucket(buckets[i])
	}
	if s.leadsTo(buckets, group.ID) {
		return fmt.Errorf("group %d would lead back to itself; make a bucket output to a port", group.ID)
	}
	s.groups.Set(group)
	s.buckets[group.ID] = buckets
	return nil
}

// DeleteGroup removes a group, and says whether it was there.
func (s *Switch) DeleteGroup(id uint32) bool {
	delete(s.buckets, id)
	return s.groups.Delete(id)
}

// GroupCounts is Groups.Counts.
func (s *Switch) GroupCounts(id uint32) (packets uint64, buckets []uint64) {
	return s.groups.Counts(id)
}

// SetRoute adds a route, or replaces the one for its prefix.
func (s *Switch) SetRoute(route table.Route) {
	s.routes.Set(route)
	s.features.Routes = true
}

// DeleteRoute removes the route for exactly prefix, and says whether there was one.
func (s *Switch) DeleteRoute(prefix netip.Prefix) bool { return s.routes.Delete(prefix) }

func (s *Switch) readInstructions(flow table.Flow) error {
	instructions, err := s.flowNames.Instructions(flow)
	if err == nil {
		s.instructions[flow.Key()] = instructions
	}
	return err
}

func (s *Switch) table(id int) *Flows {
	if s.tables[id] == nil {
		s.tables[id] = NewFlows(nil)
	}
	return s.tables[id]
}

func (s *Switch) leadsTo(buckets [][]table.Action, id uint32) bool {
	return slices.ContainsFunc(slices.Concat(buckets...), func(a table.Action) bool {
		return a.Kind == table.ToGroup && (uint32(a.Arg) == id || s.leadsTo(s.buckets[uint32(a.Arg)], id))
	})
}
