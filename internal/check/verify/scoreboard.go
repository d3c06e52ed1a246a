package verify

import (
	"fmt"
	"math/rand/v2"

	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

const wrongAnswer = "wrong answer"

// paces are taken in turn: full rate, a queue that fills, gaps, and long runs of both.
var paces = []verilator.Pace{
	{},
	{Idle: 0.05, Stall: 0.2},
	{Idle: 0.2, Stall: 0.03, Burst: 4},
	{Idle: 0.08, Stall: 0.1, Burst: 600},
	{},
}

// trial is a batch of lookups with the answers that they should get.
type trial struct {
	batch   verilator.Batch
	lookups []lookups
	tagSeed uint64
}

// lookups is one stream's part of a trial.
type lookups struct {
	subject subject
	keys    []byte
	want    []uint64
}

// shuffle parts like from like, so that a value taken from the wrong clock is a wrong value.
func (l lookups) shuffle(random *rand.Rand) {
	size := l.subject.stream().KeyPortBits() / 8
	held := make([]byte, size)
	random.Shuffle(len(l.want), func(i, j int) {
		l.want[i], l.want[j] = l.want[j], l.want[i]
		copy(held, l.keys[i*size:])
		copy(l.keys[i*size:], l.keys[j*size:(j+1)*size])
		copy(l.keys[j*size:], held)
	})
}

// tag is the tuser of a lookup: all of its bits vary, and neighbours differ.
func (t *trial) tag(stream hdlgen.Stream, i int) uint64 {
	return (t.tagSeed + uint64(i)) * 0x9e3779b97f4a7c15 >> (64 - stream.UserBits)
}

// checkLookups makes so many lookups on each stream. The next batch is drawn while one is simulated.
func (s *session) checkLookups(table string, counts []int, done *int) error {
	if s.report.Failure != nil {
		return nil
	}
	trials, stop := make(chan *trial, 2), make(chan struct{})
	go func() {
		defer close(trials)
		_, headers := measure(counts, func(count int) int { return count })
		for _, batch := range batches(counts, min(batchHeaders, max(headers/len(paces), 64*len(s.subjects)))) {
			select {
			case trials <- s.drawTrial(batch):
			case <-stop:
				return
			}
		}
	}()
	defer func() {
		close(stop)
		for range trials {
		}
	}()

	for t := range trials {
		outcome, err := s.simulate(t.batch)
		if outcome == nil {
			return err
		}
		for _, l := range t.lookups {
			s.score(t, l, outcome, table)
			*done += len(l.want)
			s.bar.Add(len(l.want))
		}
		if s.report.Failure != nil {
			break
		}
	}
	return nil
}

func (s *session) drawTrial(counts []int) *trial {
	t := &trial{batch: verilator.Batch{Inputs: map[string][]byte{}, Pace: paces[s.batches%len(paces)]}, tagSeed: s.random.Uint64()}
	t.batch.Pace.Seed = s.random.Uint64()
	s.batches++
	for i, subject := range s.subjects {
		stream := subject.stream()
		l := lookups{subject: subject, want: make([]uint64, counts[i])}
		l.keys = make([]byte, 0, len(l.want)*stream.KeyPortBits()/8)
		for n := range l.want {
			l.keys, l.want[n] = subject.draw(l.keys)
		}
		l.shuffle(s.random)
		t.batch.Inputs["s_axis_"+stream.Name] = verilator.Beats(stream, l.keys, func(n int) uint64 { return t.tag(stream, n) })
		t.lookups = append(t.lookups, l)
	}
	return t
}

func (s *session) score(t *trial, l lookups, outcome *verilator.Outcome, table string) {
	stream := l.subject.stream()
	answers, keyBytes := outcome.Answers(stream), stream.KeyPortBits()/8
	accepted, delivered := outcome.Crossed["s_axis_"+stream.Name], outcome.Crossed["m_axis_"+stream.Name]
	fullRate := t.batch.Pace.Idle == 0 && t.batch.Pace.Stall == 0
	fail := func(i int, cause, want, got string) {
		key := l.keys[i*keyBytes : (i+1)*keyBytes]
		s.failLookup(Failure{
			Cause: cause, Stream: stream.Name, Table: table, Header: l.subject.describeKey(key),
			Want: want, Got: got, Clock: outcome.FirstClock + uint64(accepted[i]),
		}, l.subject, key)
	}
	for i := range min(answers.Len(), len(l.want)) {
		switch _, user := answers.At(i); {
		case received(l.subject, answers.Data(i)) != l.want[i]:
			want, got := describe(l.subject, l.keys[i*keyBytes:(i+1)*keyBytes], l.want[i], answers.Data(i))
			fail(i, wrongAnswer, want, got)
		case user != t.tag(stream, i):
			fail(i, "wrong tuser", fmt.Sprintf("%#x", t.tag(stream, i)), fmt.Sprintf("%#x", user))
		case fullRate && int(delivered[i]-accepted[i]) != stream.Latency:
			fail(i, "wrong latency", fmt.Sprint(stream.Latency, " clocks"), fmt.Sprint(delivered[i]-accepted[i], " clocks"))
		case fullRate && stalled(outcome, stream, i) != 0:
			fail(i, "stall with the output ready", "no wait", fmt.Sprint(stalled(outcome, stream, i), " clocks"))
		}
	}
	if answers.Len() != len(l.want) {
		s.fail(Failure{
			Cause: fmt.Sprintf("%d lookups got %d answers", len(l.want), answers.Len()), Stream: stream.Name, Table: table,
			Clock: outcome.FirstClock + uint64(outcome.Clocks),
		})
	} else if fullRate && stream.LookupClocks > 0 {
		s.notePacedRate(outcome, stream)
	} else if fullRate {
		s.noteRate(len(l.want), delivered)
	}
}

// noteRate records the rate of beats that left at full load, if it is the lowest so far.
func (s *session) noteRate(beats int, delivered []uint32) {
	if beats == 0 {
		return
	}
	s.noteLowerRate(float64(beats) / float64(delivered[beats-1]-delivered[0]+1))
}

func (s *session) noteLowerRate(rate float64) {
	if s.report.LookupsPerClock == 0 || rate < s.report.LookupsPerClock {
		s.report.LookupsPerClock = rate
	}
}
