package verify

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
)

// subject is one stream under test, with the golden model of the table that it now holds.
type subject interface {
	stream() hdlgen.Stream
	// thorough is how many lookups try every edge of the table.
	thorough() int
	// draw appends a key, and returns the golden model's answer to it.
	draw(keys []byte) ([]byte, uint64)
	// propose returns a change to the table, and keys that are aimed at it.
	propose() (device.Change, [][]byte)
	// changed makes a change, which the driver has taken, in the golden model. It is false if the
	// change deleted what was not there.
	changed(change device.Change) bool
	// expect returns the golden model's answer to a key, as the driver now numbers it.
	expect(key []byte) uint64
	// loadRandom changes to a random table that fits, and emits the writes that load it.
	loadRandom(emit func(memory.Write))
	describeKey(key []byte) string
	describeAnswer(answer uint64) string
	// coverage returns counters that later draws go on adding to.
	coverage() fmt.Stringer
}

// countingSubject is a subject whose answers are too wide for a number, and whose block counts them.
type countingSubject interface {
	describeWide(key, data []byte) (want, got string)
	saw(data []byte)
	counterReads(bus hdlgen.Bus) []access
}

// answerOf is the number in an answer or, if it is wider than that, its digest.
func answerOf(data []byte) (answer uint64) {
	if len(data) > 8 {
		digest := fnv.New64a()
		_, _ = digest.Write(data)
		return digest.Sum64()
	}
	for i, b := range data {
		answer |= uint64(b) << (8 * i)
	}
	return answer
}

// received notes an answer that a subject gave, and returns it as a number.
func received(s subject, data []byte) uint64 {
	if counting, ok := s.(countingSubject); ok {
		counting.saw(data)
	}
	return answerOf(data)
}

// describe puts both answers to a key in words.
func describe(s subject, key []byte, want uint64, data []byte) (string, string) {
	if counting, ok := s.(countingSubject); ok {
		return counting.describeWide(key, data)
	}
	return s.describeAnswer(want), s.describeAnswer(answerOf(data))
}

// blockCheck tests a block whose answers are not one word that follows from the key alone. It adds
// to the report what it has done.
type blockCheck interface {
	check(headers, updates int) error
	checkOnBoard(board Board, headers int) error
}

// share is the part of a total that the nth block check gets. The subjects get the rest.
func (s *session) share(total, n int) int { return (total + n) / (len(s.subjects) + len(s.checks)) }

func (s *session) subjectsShare(total int) int {
	rest := total
	for n := range s.checks {
		rest -= s.share(total, n)
	}
	return rest
}

// addSubjects starts each stream from the table that the driver holds.
func (s *session) addSubjects() {
	s.tables = s.driver.Tables()
	// The blocks inside a switch have no ports, and are checked through its frames.
	if s.design.Switch != nil {
		s.checks = []blockCheck{s.newSwitchCheck()}
		return
	}
	s.subjects = slices.Concat(s.routeSubjects(), s.flowSubjects(), s.labelSubjects(), s.tcamSubjects())
	s.checks = append(s.checks, s.groupChecks()...)
	for _, subject := range s.subjects {
		s.report.Coverage[subject.stream().Name] = subject.coverage()
	}
}

// fork gives a part of the run its own sequence, so that other parts' draws do not shift it.
func fork(random *rand.Rand) *rand.Rand {
	return rand.New(rand.NewPCG(random.Uint64(), random.Uint64()))
}
