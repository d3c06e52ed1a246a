package verify

import (
	"math/rand/v2"
	"slices"

	"fsngen/sim/verilator"
)

// leastThorough gives a block with a small table its part of a short run.
const leastThorough = 2000

// block tests a part of the design. It adds to the report what it has done.
type block interface {
	// thorough is how many lookups try every entry of its tables.
	thorough() int
	// steps lists the checks of the tables as they boot and change.
	steps(headers, updates int) []step
	// laterSteps lists those after which the driver and the ledger no longer follow the design.
	laterSteps(tables, headers int) []step
	// checkReset resets the block under traffic.
	checkReset(before, after verilator.Pace) error
	checkOnBoard(board Board, headers int) error
	// streams is how many shares of the updates it gets.
	streams() int
}

// addBlocks starts each block's check from the ledger. Lookups in the boot routes keep to the
// shard's own prefixes, so that the shards together try every edge.
func (s *session) addBlocks(shard Shard) error {
	defer func() { _, s.thorough = measure(s.blocks, block.thorough) }()
	// The blocks inside a switch have no ports, and are checked through its frames.
	if s.design.Switch != nil {
		check, err := s.newSwitchCheck(shard)
		s.blocks = []block{check}
		return err
	}
	routes, fabrics := s.routeChecks(shard)
	s.subjects = slices.Concat(routes, s.flowSubjects(), s.labelSubjects(), s.tcamSubjects())
	for _, subject := range s.subjects {
		s.report.Coverage[subject.stream().Name] = subject.coverage()
	}
	if len(s.subjects) > 0 {
		s.blocks = []block{lookupCheck{s}}
	}
	s.blocks = slices.Concat(s.blocks, fabrics, s.groupChecks())
	return nil
}

// fork gives a part of the run its own sequence, so that other parts' draws do not shift it.
func fork(random *rand.Rand) *rand.Rand {
	return rand.New(rand.NewPCG(random.Uint64(), random.Uint64()))
}

func measure[T any](items []T, size func(T) int) (sizes []int, total int) {
	for _, item := range items {
		sizes, total = append(sizes, size(item)), total+size(item)
	}
	return sizes, total
}

// divide splits a total in proportion to weights, which are not all zero.
func divide(total int, weights []int) []int {
	_, left := measure(weights, func(weight int) int { return weight })
	parts := make([]int, len(weights))
	for i, weight := range weights {
		if weight > 0 {
			parts[i] = min(total, int(float64(total)*float64(weight)/float64(left)+0.5))
		}
		total, left = total-parts[i], left-weight
	}
	return parts
}

// allot gives each what it needs, or the same part of that, and then spreads the rest by weight.
func allot(total int, needs, weights []int) []int {
	_, needed := measure(needs, func(need int) int { return need })
	if total <= needed {
		return divide(total, needs)
	}
	parts := divide(total-needed, weights)
	for i, need := range needs {
		parts[i] += need
	}
	return parts
}

// shares returns each block's part of the lookups and of the updates.
func (s *session) shares(headers, updates int) (eachHeaders, eachUpdates []int) {
	needs, _ := measure(s.blocks, block.thorough)
	streams, _ := measure(s.blocks, block.streams)
	return allot(headers, needs, streams), divide(updates, streams)
}
