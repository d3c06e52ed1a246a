package table

import (
	"fmt"
	"strings"

	"fsngen/internal/format/ofctl"
	"fsngen/internal/format/routes"
)

// GroupOf returns N for a next hop of the form group:N.
func GroupOf(nextHop string) (uint32, bool) { return routes.GroupOf(nextHop) }

// Groups lists the groups that the flow's actions name, each once, also inside write_actions.
func (f Flow) Groups() []uint32 { return ofctl.GroupsNamed(f.Actions) }

// Groups lists the groups that the buckets name, each once.
func (g Group) Groups() []uint32 {
	var actions []string
	for _, bucket := range g.Buckets {
		actions = append(actions, bucket.Actions)
	}
	return ofctl.GroupsNamed(strings.Join(actions, ","))
}

// CheckGroupUses reports the first route, or else flow, that names a group which is not among groups.
func CheckGroupUses(groups []Group, routes []Route, flows []Flow) error {
	defined := make(map[uint32]bool, len(groups))
	for _, group := range groups {
		defined[group.ID] = true
	}
	for _, route := range routes {
		if id, isGroup := GroupOf(route.NextHop); isGroup && !defined[id] {
			return ofctl.MissingGroup("the route to "+route.Prefix.String(), id)
		}
	}
	for _, flow := range flows {
		for _, id := range flow.Groups() {
			if !defined[id] {
				return ofctl.MissingGroup(fmt.Sprintf("the flow on line %d", flow.Line), id)
			}
		}
	}
	return nil
}
