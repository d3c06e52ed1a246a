package verify

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

const (
	// Updates run back to back in bursts, so that one that reuses memory too soon is caught.
	burstUpdates = 4
	// fenceClocks is what a fence takes beyond a write and the latency.
	fenceClocks = 3
	// A table with no room refuses most changes; this many tries for each is enough to tell.
	triesPerUpdate = 20
)

// burst is a few updates to one stream, with lookups aimed at them that go on throughout.
type burst struct {
	subject subject
	changes []device.Change
	keys    [][]byte
	// want[n][k] is the answer to key k after n updates.
	want [][]uint64
	// writes holds each update's bus writes.
	writes [][]hdlgen.BusWrite
}

// planBurst makes changes in the driver and the ledger. Those that do not fit are dropped.
func (s *session) planBurst(subject subject, updates int) (*burst, error) {
	b := &burst{subject: subject}
	var proposed []device.Change
	for range updates {
		change, keys := subject.propose()
		proposed, b.keys = append(proposed, change), append(b.keys, keys...)
	}
	s.random.Shuffle(len(b.keys), func(i, j int) { b.keys[i], b.keys[j] = b.keys[j], b.keys[i] })
	expect := func() {
		answers := make([]uint64, len(b.keys))
		for k, key := range b.keys {
			answers[k] = subject.expect(key)
		}
		b.want = append(b.want, answers)
	}
	expect()
	for _, change := range proposed {
		switch result, err := s.offer(change); {
		case err != nil:
			return nil, err
		case result == made:
			s.report.Updates++
		case result == refused:
			if err := s.countRefusal(change); err != nil {
				return nil, err
			}
			// Any writes are made all the same, and must change no answer.
			if len(s.recorder.Writes) == 0 {
				continue
			}
		}
		b.changes, b.writes = append(b.changes, change), append(b.writes, s.recorder.Take())
		expect()
	}
	return b, nil
}

// clocks is how long a burst's writes take, and its last lookups after them.
func (s *session) clocks(b *burst) int {
	longest := 0
	for _, stream := range s.design.Streams {
		longest = max(longest, stream.DrainClocks())
	}
	writeClocks := s.design.Bus.WriteClocks()
	clocks := len(b.keys)*max(b.subject.stream().LookupClocks, 1) + writeClocks
	for _, w := range slices.Concat(b.writes...) {
		if clocks += writeClocks; w.Address == hdlgen.RegFence {
			clocks += longest + fenceClocks
		}
	}
	return clocks
}

// checkUpdates changes each stream's table in turn, under lookups at full rate.
func (s *session) checkUpdates(updates int) error {
	for turn, tries := 0, 0; s.report.Updates < updates && tries < triesPerUpdate*updates && s.report.Failure == nil; turn++ {
		before := s.report.Updates
		goal := min(updates, before+max(burstUpdates, updates/len(s.subjects)/2))
		limit := tries + triesPerUpdate*(goal-before)
		err := s.playBursts(s.subjects[turn%len(s.subjects)], func() int {
			if s.report.Updates >= goal || tries >= limit {
				return 0
			}
			tries += burstUpdates
			return min(burstUpdates, goal-s.report.Updates)
		})
		if err != nil {
			return err
		}
		s.bar.Add((s.report.Updates - before) * headersPerUpdate)
	}
	return nil
}

// playBursts simulates and scores one batch of bursts. next gives the size of each, and 0 to end the batch early.
func (s *session) playBursts(subject subject, next func() int) error {
	var bursts []*burst
	var starts []int
	var keys []byte
	stream, batch, lookups := subject.stream(), verilator.Batch{}, 0
	for lookups < 4*batchHeaders {
		size := next()
		if size == 0 {
			break
		}
		b, err := s.planBurst(subject, size)
		if err != nil {
			return err
		}
		// The last burst's lookups know nothing of this one, so they leave first.
		bursts, starts = append(bursts, b), append(starts, lookups)
		batch.Script = append(batch.Script, verilator.Await(lookups+stream.LookupsIn(stream.Latency)))
		for _, w := range slices.Concat(b.writes...) {
			batch.Script = append(batch.Script, verilator.Write(w.Address, w.Data))
		}
		for i := range stream.LookupsIn(stream.Latency + s.clocks(b)) {
			keys = append(keys, b.keys[i%len(b.keys)]...)
			lookups++
		}
	}
	batch.Inputs = map[string][]byte{"s_axis_" + stream.Name: verilator.Beats(stream, keys, func(int) uint64 { return 0 })}
	outcome, err := s.simulate(batch)
	if outcome == nil {
		return err
	}
	if answers := outcome.Answers(stream).Len(); answers != lookups {
		s.fail(Failure{Cause: fmt.Sprintf("%d lookups got %d answers", lookups, answers), Stream: stream.Name, Clock: s.report.Clocks})
		return nil
	}
	steps, starts := outcome.Steps, append(starts, lookups)
	for i, b := range bursts {
		steps = s.scoreBurst(b, outcome, starts[i], starts[i+1], steps[1:])
	}
	s.report.UpdateHeaders += lookups
	return nil
}

// window is the clocks on which an update was under way.
type window struct {
	start, end uint32
}

// updateWindows finds when each update began and took effect, and when the last one's fence ended.
func (s *session) updateWindows(updates [][]hdlgen.BusWrite, outcome *verilator.Outcome, steps []verilator.StepResult, last uint32) ([]window, uint32) {
	windows := make([]window, len(updates))
	for n, writes := range updates {
		windows[n] = window{start: last, end: last}
		for i, w := range writes {
			if steps[i].Response != okay {
				s.fail(Failure{Cause: "a write of an update was refused", Clock: outcome.FirstClock + uint64(steps[i].EndClock)})
			}
			if w.Address != hdlgen.RegFence {
				windows[n].end = steps[i].EndClock
			}
			windows[n].start, last = steps[0].StartClock, steps[i].EndClock
		}
		steps = steps[len(writes):]
	}
	return windows, last
}

// scoreBurst allows a lookup the answer of any table that stood while it was in the pipeline, and
// no other. It returns the steps that follow the burst's.
func (s *session) scoreBurst(b *burst, outcome *verilator.Outcome, first, end int, steps []verilator.StepResult) []verilator.StepResult {
	stream := b.subject.stream()
	accepted, answers := outcome.Crossed["s_axis_"+stream.Name], outcome.Answers(stream)
	windows, last := s.updateWindows(b.writes, outcome, steps, accepted[first])
	writes := slices.Concat(b.writes...)
	holds := slices.ContainsFunc(writes, func(w hdlgen.BusWrite) bool { return w.Address == hdlgen.RegHold })
	if last > accepted[end-1] {
		s.fail(Failure{Cause: "the bus is slower than it should be", Clock: outcome.FirstClock + uint64(last)})
	}
	oldest, newest := 0, 0
	for i := first; i < end; i++ {
		for oldest < len(windows) && windows[oldest].end < accepted[i] {
			oldest++
		}
		for newest < len(windows) && windows[newest].start < accepted[i]+uint32(stream.Latency) {
			newest++
		}
		k := (i - first) % len(b.keys)
		got := received(b.subject, answers.Data(i))
		allowed := b.want[oldest : max(oldest, newest)+1]
		if !slices.ContainsFunc(allowed, func(want []uint64) bool { return want[k] == got }) {
			s.failBurst(b, k, allowed, got, min(max(newest-1, 0), len(b.changes)-1), outcome.FirstClock+uint64(accepted[i]))
		}
		if waited := stalled(outcome, stream, i); holds {
			s.report.HeldClocks += waited
		} else if waited > 0 {
			s.report.Stalls += waited
			s.fail(Failure{Cause: "a lookup stalled during an update", Stream: stream.Name, Clock: outcome.FirstClock + uint64(accepted[i])})
		}
	}
	return steps[len(writes):]
}

// failBurst gives answers as numbers, since their names may have changed by now.
func (s *session) failBurst(b *burst, key int, allowed [][]uint64, got uint64, change int, clock uint64) {
	var wanted []string
	for _, want := range allowed {
		wanted = append(wanted, fmt.Sprintf("%#x", want[key]))
	}
	failure := Failure{
		Cause: wrongAnswer, Stream: b.subject.stream().Name, Table: "the table under updates", Header: b.subject.describeKey(b.keys[key]),
		Want: strings.Join(slices.Compact(wanted), " or "), Got: fmt.Sprintf("%#x", got), Clock: clock,
	}
	if change >= 0 {
		failure.Table += fmt.Sprint(", at ", b.changes[change])
	}
	s.failLookup(failure, b.subject, b.keys[key])
}

// checkHold offers lookups while HOLD is set. None may enter, and none may be lost.
func (s *session) checkHold() error {
	t := s.drawTrial(s.each(s.fewer(1000)))
	t.batch.Pace = verilator.Pace{Idle: 0.01}
	t.batch.Script = []verilator.Step{
		verilator.Await(10), verilator.Write(hdlgen.RegHold, 1), verilator.Write(hdlgen.RegFence, 0), verilator.Write(hdlgen.RegHold, 0),
	}
	outcome, err := s.simulate(t.batch)
	if outcome == nil {
		return err
	}
	for _, l := range t.lookups {
		s.score(t, l, outcome, "the table while HOLD came and went")
		for _, clock := range outcome.Crossed["s_axis_"+l.subject.stream().Name] {
			if clock > outcome.Steps[1].EndClock && clock <= outcome.Steps[2].EndClock {
				s.fail(Failure{Cause: "a lookup was accepted while HOLD was set", Stream: l.subject.stream().Name, Clock: outcome.FirstClock + uint64(clock)})
			}
		}
	}
	return nil
}
