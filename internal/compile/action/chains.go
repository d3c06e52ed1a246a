package action

import (
	"fmt"

	"fsngen/table"
)

// ChainError says that groups lead to one another in a way that no switch here can follow.
type ChainError struct {
	Cause string
	Loops bool
}

func (e *ChainError) Error() string { return e.Cause }

// LongestChain returns the most groups that a packet can pass, or at least 1.
func LongestChain(groups []table.Group) (longest int, err error) {
	byID, lengths := map[uint32]table.Group{}, map[uint32]int{}
	for _, g := range groups {
		byID[g.ID] = g
	}
	const entered = -1
	var lengthFrom func(g table.Group) int
	lengthFrom = func(g table.Group) int {
		switch lengths[g.ID] {
		case entered:
			err = &ChainError{fmt.Sprintf("group %d would lead back to itself; make a bucket output to a port", g.ID), true}
		case 0:
			lengths[g.ID] = entered
			rest := 0
			for _, id := range g.Groups() {
				// Each stage of groups keeps its own turns, and only the first knows of a diverted frame.
				if next := byID[id]; next.RoundRobin || next.Shares() {
					err = &ChainError{Cause: fmt.Sprintf("group %d leads to group %d, which takes turns or shares overflow; name that one from a flow", g.ID, id)}
				} else if _, exists := byID[id]; exists {
					rest = max(rest, lengthFrom(next))
				}
			}
			lengths[g.ID] = 1 + rest
		}
		return lengths[g.ID]
	}
	longest = 1
	for _, g := range groups {
		longest = max(longest, lengthFrom(g))
	}
	if err == nil && longest > MaxGroupDepth {
		err = &ChainError{Cause: fmt.Sprintf("a chain has %d groups, and the limit is %d; join some of them", longest, MaxGroupDepth)}
	}
	return longest, err
}

// CheckChains refuses groups whose chains the switch cannot follow.
func (g Geometry) CheckChains(groups []table.Group) error {
	longest, err := LongestChain(groups)
	if err == nil && longest > g.GroupStages() {
		return &UnsupportedError{fmt.Sprintf("stages for a chain of %d groups", longest), "these groups, or --actions chained_groups for a chain of 3"}
	}
	return err
}
