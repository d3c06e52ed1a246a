package verify

import (
	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
)

// Icarus is hundreds of times slower than Verilator, and an unknown value shows early if at all.
const (
	icarusHeaders = 4000
	icarusFrames  = 200
	icarusUpdates = 20
	// icarusSwitchUpdates is fewer, since the frames around each take thousands of clocks.
	icarusSwitchUpdates = 6
	// icarusTableWords is the most words that a design may have for Icarus to load a random table into it.
	icarusTableWords = 8000
)

// UsualEffort returns the usual values of Options.Updates and Options.RandomTables.
func UsualEffort(design *hdlgen.Design, simulator string) (updates, randomTables int) {
	if simulator != Icarus {
		return DefaultUpdates, DefaultRandomTables
	}
	if design.Switch != nil {
		return icarusSwitchUpdates, 0
	}
	words := 0
	for _, window := range design.Bus.Windows {
		words += window.Depth
	}
	if words > icarusTableWords {
		return icarusUpdates, 0
	}
	return icarusUpdates, 1
}

// usualHeaders is what 0 means in Options.Headers, for one of so many shards.
func (s *session) usualHeaders(simulator string, shards int) int {
	switch {
	case simulator == Icarus && s.design.Switch != nil:
		return memory.CeilDiv(icarusFrames, shards)
	case simulator == Icarus:
		return memory.CeilDiv(s.fewer(icarusHeaders), shards)
	}
	least := s.fewer(leastDefaultHeaders)
	if s.design.Switch != nil {
		least = defaultFrames
	}
	return max(s.thorough, memory.CeilDiv(least, shards))
}

// afterUpdates is the lookups that show whether the updates spoilt entries that they were not about.
func afterUpdates(headers, updates int) int { return min(updates, 1) * headers / 4 }

// rateLookups is how many each input of a fabric gets when a rate is measured.
func (s *session) rateLookups() int {
	if s.report.Simulator == Icarus {
		return 250
	}
	return 4000
}

// unlessSlow spares Icarus a check of timing, which takes many clocks and shows no more unknown values.
func (s *session) unlessSlow(check func() error) func() error {
	if s.report.Simulator == Icarus {
		return func() error { return nil }
	}
	return check
}
