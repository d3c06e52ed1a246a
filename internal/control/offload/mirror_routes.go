package offload

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"fsngen/device"
	"fsngen/table"
)

const (
	// routeBatch is the routes in one call of the driver, each of which costs a board some round trips.
	routeBatch = 32
	// Past fullShare percent of any memory no route is added, so that those that are there can still change.
	fullShare = 94
)

func setRoute(prefix netip.Prefix, group uint32) device.Change {
	return device.Change{Route: &table.Route{Prefix: prefix, NextHop: fmt.Sprint("group:", group)}}
}

func deleteRoute(prefix netip.Prefix) device.Change {
	return device.Change{Route: &table.Route{Prefix: prefix}, Delete: true}
}

// groupFor is the best group of a planned route's that the hardware holds.
func (m *Mirror) groupFor(prefix netip.Prefix) uint32 {
	for _, id := range m.plan.routes[prefix] {
		if m.current[id] {
			return id
		}
	}
	return kernelGroup
}

// setRoutes goes from the longest prefixes to the shortest, so that no route comes before those within it.
// The route that covers one for which there is no room leads to the kernel, or is absent too.
func (m *Mirror) setRoutes() error {
	var byLength [129][]netip.Prefix
	for prefix := range m.plan.routes {
		byLength[prefix.Bits()] = append(byLength[prefix.Bits()], prefix)
	}
	covering := map[netip.Prefix]bool{}
	for _, prefixes := range slices.Backward(byLength[:]) {
		var changes []device.Change
		slices.SortFunc(prefixes, netip.Prefix.Compare)
		for _, prefix := range prefixes {
			group := m.groupFor(prefix)
			if covering[prefix] {
				group = kernelGroup
			}
			if held, present := m.routes[prefix]; !present || held != group {
				changes = append(changes, setRoute(prefix, group))
			}
		}
		for batch := range slices.Chunk(changes, routeBatch) {
			if err := m.setSome(batch); err != nil {
				return err
			}
		}
		for _, prefix := range prefixes {
			if _, present := m.routes[prefix]; present {
				continue
			}
			if parent, covered := parentIn(m.plan.routes, prefix); covered {
				covering[parent] = true
			}
		}
	}
	return nil
}

// setSome adds routes while there is room. It returns ErrNoRoom if one that is there cannot be changed.
func (m *Mirror) setSome(changes []device.Change) error {
	isNew := func(change device.Change) bool { _, present := m.routes[change.Route.Prefix]; return !present }
	if m.full = m.full || slices.ContainsFunc(changes, isNew) && m.nearlyFull(); m.full {
		changes = slices.DeleteFunc(slices.Clone(changes), isNew)
	}
	err := m.apply(changes...)
	switch {
	case !errors.Is(err, device.ErrNoRoom):
		return err
	case len(changes) > 1:
		for _, change := range changes {
			if err := m.setSome([]device.Change{change}); err != nil {
				return err
			}
		}
		return nil
	}
	if m.full = true; isNew(changes[0]) {
		return nil
	}
	return err
}

func (m *Mirror) nearlyFull() bool {
	for _, memory := range m.driver.RouteMemories() {
		// An initial array has a word for every address, however few the routes.
		if !strings.HasSuffix(memory.Name, "_initial") && 100*memory.Used > fullShare*memory.Depth {
			return true
		}
	}
	return false
}

// dropRoutes deletes from the shortest prefixes to the longest, so that no packet falls back on a route that is about to go.
func (m *Mirror) dropRoutes() (dropped bool, err error) {
	var changes []device.Change
	for prefix := range m.routes {
		if _, wanted := m.plan.routes[prefix]; !wanted {
			changes = append(changes, deleteRoute(prefix))
		}
	}
	slices.SortFunc(changes, func(a, b device.Change) int {
		if longer := a.Route.Prefix.Bits() - b.Route.Prefix.Bits(); longer != 0 {
			return longer
		}
		return a.Route.Prefix.Compare(b.Route.Prefix)
	})
	for batch := range slices.Chunk(changes, routeBatch) {
		if err := m.apply(batch...); err != nil {
			return false, err
		}
		m.full = false
	}
	return len(changes) > 0, nil
}
