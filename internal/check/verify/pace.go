package verify

import (
	"slices"

	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

// leastPacedLookups is enough to fill the queue of any stream with LookupClocks.
const leastPacedLookups = 80

// stalled is the clocks by which a lookup at full load was accepted later than its stream promises.
func stalled(outcome *verilator.Outcome, stream hdlgen.Stream, i int) int {
	accepted, others := outcome.Crossed["s_axis_"+stream.Name], outcome.Crossed["s_axis_"+stream.TakesTurnsWith]
	turn := uint32(max(stream.LookupClocks, 1))
	if i == 0 {
		// The first lookup may wait for a turn, and then for one of the other stream's.
		if len(others) > 0 && accepted[0] > others[0]+turn {
			return int(accepted[0] - others[0] - turn)
		}
		return 0
	}
	due := accepted[i-1] + turn
	if _, taken := slices.BinarySearch(others, due); taken {
		due += turn
	}
	return int(accepted[i]) - int(due)
}

// notePacedRate is noteRate for a stream with LookupClocks. Two that take turns count as one.
func (s *session) notePacedRate(outcome *verilator.Outcome, stream hdlgen.Stream) {
	accepted := slices.Concat(outcome.Crossed["s_axis_"+stream.Name], outcome.Crossed["s_axis_"+stream.TakesTurnsWith])
	if len(accepted) > 0 {
		s.noteLowerRate(float64(len(accepted)) / float64(int(slices.Max(accepted)-slices.Min(accepted))+stream.LookupClocks))
	}
}

// fewer cuts a usual number of lookups where each takes many clocks, and so as much longer to simulate.
func (s *session) fewer(lookups int) int {
	affordableClocks := 16
	if s.report.Simulator == Icarus {
		affordableClocks = 2
	}
	for _, stream := range s.design.Streams {
		if stream.LookupClocks > affordableClocks {
			return max(lookups*affordableClocks/stream.LookupClocks, min(lookups, leastPacedLookups))
		}
	}
	return lookups
}
