package verify

import (
	"fmt"
	"math/bits"
	"slices"
	"sort"

	"fsngen/sim/verilator"
)

// flightScore pairs each arrival with a descriptor. Tags repeat, and under updates a descriptor may
// rightly have either of two answers, so the pairing is a matching: an arrival may take another's
// descriptor if that one can find a new one.
type flightScore struct {
	*fabricCheck
	flight  *flight
	outcome *verilator.Outcome
	windows []window
	// tagged lists, for each input and tag, the descriptors that have it.
	tagged map[[2]uint64][]int
	// paired is the arrival of each input's descriptors, and first the lowest that may still be free.
	paired [][]*verilator.Arrival
	first  map[[2]uint64]int
	// accepted is the clock on which each input's descriptors entered.
	accepted [][]uint32
}

func newFlightScore(f *fabricCheck, fl *flight, tags *trial, outcome *verilator.Outcome) *flightScore {
	s := &flightScore{fabricCheck: f, flight: fl, outcome: outcome, tagged: map[[2]uint64][]int{}, first: map[[2]uint64]int{}}
	s.windows, _ = f.updateWindows(fl.writes, outcome, outcome.Steps[1:], 0)
	for input, sent := range fl.sent {
		s.paired, s.accepted = append(s.paired, make([]*verilator.Arrival, len(sent))), append(s.accepted, outcome.Crossed[f.port.Input(input)])
		for i := range sent {
			class := [2]uint64{uint64(input), tags.tag(f.port, i)}
			s.tagged[class] = append(s.tagged[class], i)
		}
	}
	return s
}

// fits says whether an arrival can be a descriptor's: the answer of a table that stood while it was inside.
func (s *flightScore) fits(a *verilator.Arrival, i int) bool {
	accepted := s.accepted[a.Input][i]
	oldest := sort.Search(len(s.windows), func(n int) bool { return s.windows[n].end >= accepted })
	newest := sort.Search(len(s.windows), func(n int) bool { return s.windows[n].start >= a.Clock })
	return accepted < a.Clock && slices.ContainsFunc(s.flight.want[oldest:max(oldest, newest)+1], func(want []uint64) bool {
		return want[s.flight.sent[a.Input][i]] == a.Answer
	})
}

// pair finds an arrival a descriptor. A later arrival with the same answer fits all that an earlier one
// does, so searched holds only the latest clock tried for each answer.
func (s *flightScore) pair(a *verilator.Arrival, searched map[uint64]uint32) bool {
	class := [2]uint64{uint64(a.Input), a.Tag}
	rivals, paired := s.tagged[class], s.paired[a.Input]
	rivals = rivals[:sort.Search(len(rivals), func(n int) bool { return s.accepted[a.Input][rivals[n]] >= a.Clock })]
	for s.first[class] < len(rivals) && paired[rivals[s.first[class]]] != nil {
		s.first[class]++
	}
	for _, i := range rivals[min(s.first[class], len(rivals)):] {
		if paired[i] == nil && s.fits(a, i) {
			paired[i] = a
			return true
		}
	}
	if searched == nil {
		searched = map[uint64]uint32{}
	}
	searched[a.Answer] = a.Clock
	for _, i := range slices.Backward(rivals) {
		if holder := paired[i]; holder != nil && holder.Clock > searched[holder.Answer] && s.fits(a, i) && s.pair(holder, searched) {
			paired[i] = a
			return true
		}
	}
	return false
}

func (s *flightScore) score(arrivals []verilator.Arrival) {
	// next is where, among its input's descriptors, the next arrival at each port must lie.
	next := map[[2]int]int{}
	for i := range arrivals {
		a, cause := &arrivals[i], ""
		hop, _ := s.port.Number(a.Answer)
		rivals := s.tagged[[2]uint64{uint64(a.Input), a.Tag}]
		from, _ := slices.BinarySearch(rivals, next[[2]int{a.Input, a.Port}])
		switch {
		case a.Port != s.portOf(hop):
			cause = "wrong port"
		case rivals == nil || !s.pair(a, nil):
			cause = wrongAnswer
		case s.fabric.Ordered:
			if at := slices.IndexFunc(rivals[from:], func(i int) bool { return s.fits(a, i) }); at >= 0 {
				next[[2]int{a.Input, a.Port}] = rivals[from+at] + 1
			} else {
				cause = "out of order"
			}
		}
		if cause != "" {
			s.failArrival(a, cause, rivals)
			return
		}
	}
	for input, paired := range s.paired {
		if lost := slices.Index(paired, nil); lost >= 0 {
			s.failArrival(&verilator.Arrival{Input: input, Port: -1}, "a descriptor never left", []int{lost})
			return
		}
	}
}

// failArrival blames the first descriptor with the arrival's tag that nothing else accounts for.
func (s *flightScore) failArrival(a *verilator.Arrival, cause string, rivals []int) {
	failure := Failure{Cause: cause, Stream: s.port.Name, Clock: s.outcome.FirstClock + uint64(a.Clock)}
	if a.Port >= 0 {
		failure.Got = fmt.Sprintf("%s, from input %d at port %d", s.routes.describeAnswer(a.Answer), a.Input, a.Port)
	}
	for _, i := range rivals {
		if arrival := s.paired[a.Input][i]; arrival == nil || arrival == a {
			k := s.flight.sent[a.Input][i]
			failure.Header, failure.Want = s.routes.describeKey(s.flight.keys[k]), s.routes.describeAnswer(s.flight.want[0][k])
			failure.Clock = s.outcome.FirstClock + uint64(s.accepted[a.Input][i])
			s.failLookup(failure, s.routes, s.flight.keys[k])
			return
		}
	}
	s.fail(failure)
}

// portOf is the low bits of a next hop's number, modulo the ports. A miss, -1, leaves by port 0.
func (s *flightScore) portOf(hop int) int {
	ports := s.fabric.Ports
	return max(hop, 0) % (1 << bits.Len(uint(ports-1))) % ports
}
