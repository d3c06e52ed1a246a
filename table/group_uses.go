package table

import (
	"fmt"
	"strings"
)

const groupHopPrefix = "group:"

// GroupOf returns N for a next hop of the form group:N.
func GroupOf(nextHop string) (uint32, bool) {
	number, found := strings.CutPrefix(nextHop, groupHopPrefix)
	if !found {
		return 0, false
	}
	id, err := parseGroupID(number)
	return id, err == nil
}

// Groups lists the groups that the flow's actions name, each once, also inside write_actions.
func (f Flow) Groups() []uint32 { return groupsNamed(f.Actions) }

// CheckGroupUses reports the first route, or else flow, that names a group which is not among groups.
func CheckGroupUses(groups []Group, routes []Route, flows []Flow) error {
	defined := make(map[uint32]bool, len(groups))
	for _, group := range groups {
		defined[group.ID] = true
	}
	for _, route := range routes {
		if id, isGroup := GroupOf(route.NextHop); isGroup && !defined[id] {
			return missingGroup("the route to "+route.Prefix.String(), id)
		}
	}
	for _, flow := range flows {
		for _, id := range flow.Groups() {
			if !defined[id] {
				return missingGroup(fmt.Sprintf("the flow on line %d", flow.Line), id)
			}
		}
	}
	return nil
}

func missingGroup(user string, id uint32) error {
	return fmt.Errorf("%s names group %d, which is missing; add group_id=%d to the group file", user, id, id)
}
