package offload

import (
	"errors"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/control/kernel"
	"fsngen/table"
)

// Mirror keeps a router's tables in line with views of the kernel. It is for one goroutine.
type Mirror struct {
	design *hdlgen.Design
	driver *device.Device
	// lock is held around each use of the driver's bus.
	lock          sync.Locker
	bypassFilters bool

	// What the hardware holds. A route leads to a group.
	flows  map[string]table.Flow
	groups map[uint32]table.Group
	routes map[netip.Prefix]uint32
	// full says that no route is to be added until one has gone.
	full bool

	plan *plan
	// current has the planned groups that the hardware holds as they should be.
	current map[uint32]bool
	changes uint64
}

// NewMirror starts from what the driver holds, which must be known.
func NewMirror(design *hdlgen.Design, driver *device.Device, lock sync.Locker, bypassFilters bool) *Mirror {
	m := &Mirror{design: design, driver: driver, lock: lock, bypassFilters: bypassFilters}
	m.readHeld()
	return m
}

func (m *Mirror) readHeld() {
	m.flows, m.groups, m.routes, m.full = map[string]table.Flow{}, map[uint32]table.Group{}, map[netip.Prefix]uint32{}, false
	for _, flow := range m.driver.Flows().Flows {
		if flow.Table == m.design.Switch.PortTable() {
			m.flows[flow.Key()] = flow
		}
	}
	for _, group := range m.driver.Groups() {
		m.groups[group.ID] = group
	}
	for _, route := range m.driver.Routes() {
		m.routes[route.Prefix], _ = table.GroupOf(route.NextHop)
	}
}

// Changes counts the flows, groups and routes that have been written or deleted.
func (m *Mirror) Changes() uint64 { return m.changes }

// Follow brings the hardware in line with a view. Meanwhile a packet goes as the last view said, as this one says, or to the kernel.
func (m *Mirror) Follow(view kernel.View) error {
	m.plan = newPlan(m.design, view, m.bypassFilters)
	if err := m.dropFlows(slices.Concat(m.plan.guards, m.plan.flows)); err != nil {
		return err
	}
	if err := m.setFlows(m.plan.guards); err != nil {
		return err
	}
	// What goes may make room for what did not fit.
	for range 2 {
		if freed, err := m.followRoutes(); err != nil {
			return err
		} else if !freed || !m.lacksSome() {
			break
		}
	}
	return m.setFlows(m.plan.flows)
}

func (m *Mirror) followRoutes() (freed bool, err error) {
	if err := m.setGroups(); err != nil {
		return false, err
	}
	before := len(m.groups)
	if err = m.setRoutes(); err == nil {
		freed, err = m.dropRoutes()
	}
	if errors.Is(err, device.ErrNoRoom) {
		freed, err = true, m.startAgain()
	}
	if err == nil {
		err = m.dropGroups()
	}
	return freed || len(m.groups) < before, err
}

func (m *Mirror) lacksSome() bool {
	return len(m.routes) < len(m.plan.routes) || len(m.groups) < len(m.plan.groups.all)
}

// startAgain empties the route lookup, once that is too full even to change a route. The kernel forwards meanwhile.
func (m *Mirror) startAgain() error {
	if err := m.dropFlows(m.plan.guards); err != nil {
		return err
	}
	m.lock.Lock()
	err := m.driver.Reload(hdlgen.Tables{Routes: &table.RouteFile{}})
	m.lock.Unlock()
	if err != nil {
		return err
	}
	// Groups go with the routes that led to them.
	m.readHeld()
	if err := m.setGroups(); err != nil {
		return err
	}
	return m.setRoutes()
}

// apply makes changes, all or none, and notes them.
func (m *Mirror) apply(changes ...device.Change) error {
	if len(changes) == 0 {
		return nil
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	if err := m.driver.Apply(changes...); err != nil {
		return err
	}
	for _, change := range changes {
		switch m.changes++; {
		case change.Flow != nil:
			note(m.flows, change.Flow.Key(), *change.Flow, change.Delete)
		case change.Group != nil:
			note(m.groups, change.Group.ID, *change.Group, change.Delete)
		default:
			group, _ := table.GroupOf(change.Route.NextHop)
			note(m.routes, change.Route.Prefix, group, change.Delete)
		}
	}
	return nil
}

func note[K comparable, V any](held map[K]V, key K, value V, deleted bool) {
	if held[key] = value; deleted {
		delete(held, key)
	}
}

// dropFlows deletes all but some flows of the port table.
func (m *Mirror) dropFlows(kept []table.Flow) error {
	unwanted := maps.Clone(m.flows)
	for _, flow := range kept {
		delete(unwanted, flow.Key())
	}
	var changes []device.Change
	for _, key := range slices.Sorted(maps.Keys(unwanted)) {
		changes = append(changes, device.Change{Flow: new(unwanted[key]), Delete: true})
	}
	return m.apply(changes...)
}

func (m *Mirror) setFlows(flows []table.Flow) error {
	var changes []device.Change
	for i, flow := range flows {
		if held, present := m.flows[flow.Key()]; !present || held.Actions != flow.Actions {
			changes = append(changes, device.Change{Flow: &flows[i]})
		}
	}
	return m.apply(changes...)
}

// setGroups leaves out a group that finds no room. Routes then avoid it, and it goes.
func (m *Mirror) setGroups() error {
	m.current = map[uint32]bool{}
	for _, group := range m.plan.groups.all {
		var err error
		if held, present := m.groups[group.ID]; !present || held.Type != group.Type || !slices.Equal(held.Buckets, group.Buckets) {
			err = m.apply(device.Change{Group: &group})
		}
		if m.current[group.ID] = err == nil; err != nil && (group.ID <= fixedGroups || !errors.Is(err, device.ErrNoRoom)) {
			return err
		}
	}
	return nil
}

func (m *Mirror) dropGroups() error {
	var changes []device.Change
	for _, id := range slices.Sorted(maps.Keys(m.groups)) {
		if !m.current[id] {
			changes = append(changes, device.Change{Group: &table.Group{ID: id}, Delete: true})
		}
	}
	return m.apply(changes...)
}

// heldNeighbours finds the neighbours that the hardware knows, among its host routes and a view's gateways.
func (m *Mirror) heldNeighbours(view kernel.View) map[kernel.Hop]net.HardwareAddr {
	found := map[kernel.Hop]net.HardwareAddr{}
	consider := func(hop kernel.Hop) {
		if group := m.groups[groupID(hopName(hop))]; len(group.Buckets) == 1 && int(group.Buckets[0].Port) == hop.Port && found[hop] == nil {
			found[hop] = neighbourOf(group.Buckets[0])
		}
	}
	for prefix := range m.routes {
		for port := 1; port <= len(view.Ports) && prefix.IsSingleIP(); port++ {
			consider(kernel.Hop{Port: port, Address: prefix.Addr()})
		}
	}
	for _, route := range view.Routes {
		for _, path := range route.Paths {
			consider(path.Hop)
		}
	}
	return found
}
