package routes

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/groups"
)

const (
	firstMultipathGroup = 1_000_001 // clear of the ids that people choose
	maxWeight           = 65535
)

// weightedHop is one path of a route.
type weightedHop struct {
	name   string
	weight int
}

// groupMultipaths sends each multipath route to a select group, one for each distinct set of paths.
func (s *routeSet) groupMultipaths() []groups.Group {
	var selects []groups.Group
	nextHops := map[string]string{}
	for _, at := range slices.Sorted(maps.Keys(s.multipaths)) {
		hops := s.multipaths[at]
		key := fmt.Sprint(slices.SortedFunc(slices.Values(hops), func(a, b weightedHop) int { return strings.Compare(a.name, b.name) }))
		if nextHops[key] == "" {
			group := groups.Group{Line: s.origins[at].line, ID: firstMultipathGroup + uint32(len(selects)), Type: groups.Select}
			for _, hop := range hops {
				group.Buckets = append(group.Buckets, groups.Bucket{Weight: hop.weight, Actions: "output:" + hop.name})
			}
			selects, nextHops[key] = append(selects, group), fmt.Sprint(groupHopPrefix, group.ID)
		}
		s.routes[at].NextHop = nextHops[key]
	}
	return selects
}

// parsePathWeight reads a path's weight. Linux's largest is one more than a bucket can hold.
func parsePathWeight(text string) (int, error) {
	weight, err := strconv.ParseUint(text, 10, 32)
	if err != nil || weight > maxWeight+1 {
		return 0, fmt.Errorf("weight %s is not a number from 0 to %d; correct it", format.Quote(text), maxWeight+1)
	}
	return int(weight), nil
}
