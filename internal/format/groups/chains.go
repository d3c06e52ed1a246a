package groups

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

// checkChains refuses a missing group or a cycle, which no switch would take, and then a watched group.
func checkChains(t *format.Text, groups []writtenGroup) error {
	links := make(map[uint32][]uint32, len(groups))
	for _, group := range groups {
		links[group.ID] = append(links[group.ID], group.links...)
	}
	for _, group := range groups {
		for _, id := range group.links {
			if _, defined := links[id]; !defined {
				return t.Locate(group.Line, ofctl.MissingGroup(fmt.Sprintf("group %d", group.ID), id))
			}
		}
	}
	if cycle := findCycle(groups, links); cycle != nil {
		first := slices.IndexFunc(groups, func(g writtenGroup) bool { return g.ID == cycle[0] && len(g.links) > 0 })
		return t.Fault(groups[first].Line, fmt.Sprintf("groups form a cycle (%s); make one of them output to a port instead", cycleText(cycle)))
	}
	for _, group := range groups {
		if group.watchesGroup {
			return t.Fault(group.Line, fmt.Sprintf("group %d watches a group, which is not supported; use watch_port in place of watch_group", group.ID))
		}
	}
	return nil
}

// findCycle returns the ids along a cycle of links, or nil.
func findCycle(groups []writtenGroup, links map[uint32][]uint32) []uint32 {
	entered, cleared := map[uint32]bool{}, map[uint32]bool{}
	var visit func(trail []uint32, id uint32) []uint32
	visit = func(trail []uint32, id uint32) []uint32 {
		if cleared[id] {
			return nil
		}
		if entered[id] {
			return trail[slices.Index(trail, id):]
		}
		entered[id], trail = true, append(trail, id)
		for _, next := range links[id] {
			if cycle := visit(trail, next); cycle != nil {
				return cycle
			}
		}
		cleared[id] = true
		return nil
	}
	for _, group := range groups {
		if cycle := visit(nil, group.ID); cycle != nil {
			return cycle
		}
	}
	return nil
}

func cycleText(cycle []uint32) string {
	const mostShown = 8
	var steps []string
	for _, id := range cycle[:min(len(cycle), mostShown)] {
		steps = append(steps, fmt.Sprint(id))
	}
	if len(cycle) > mostShown {
		steps = append(steps, "...")
	}
	return strings.Join(append(steps, steps[0]), " -> ")
}
