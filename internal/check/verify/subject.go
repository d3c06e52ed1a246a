package verify

import (
	"errors"
	"fmt"
	"hash/fnv"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
)

// subject is one stream under test, with the golden model of the table that it now holds: the
// ledger's, until a random table is loaded.
type subject interface {
	stream() hdlgen.Stream
	// thorough is how many lookups try every edge of the table.
	thorough() int
	// draw appends a key, and returns the golden model's answer to it.
	draw(keys []byte) ([]byte, uint64)
	// propose returns a change to the table, and keys that are aimed at it.
	propose() (device.Change, [][]byte)
	// expect returns the golden model's answer to a key.
	expect(key []byte) uint64
	// loadRandom changes to a random table that fits, and emits the writes that load it.
	loadRandom(emit func(memory.Write)) error
	describeKey(key []byte) string
	describeAnswer(answer uint64) string
	// coverage returns counters that later draws go on adding to.
	coverage() fmt.Stringer
}

// countingSubject is a subject whose answers are too wide for a number, and whose block counts them.
type countingSubject interface {
	describeWide(key, data []byte) (want, got string)
	saw(data []byte)
	compareCounts(driver *device.Device) error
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

// loadWhatFits loads a leading part of a table, as long a one as it soon finds room for.
func loadWhatFits[T any](rules []T, load func([]T) error) error {
	for ; ; rules = rules[:len(rules)*3/4] {
		switch err := load(rules); {
		case err == nil || errors.As(err, new(tableFault)):
			return err
		case len(rules) == 0:
			return tableFaultf("not even an empty table compiles: %w", err)
		}
	}
}
