package verify

import (
	"fmt"
	"math/rand/v2"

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
	// loadRandom changes to a random table that fits, and emits the writes that load it.
	loadRandom(emit func(memory.Write))
	describeKey(key []byte) string
	describeAnswer(answer uint64) string
	// coverage returns counters that later draws go on adding to.
	coverage() fmt.Stringer
}

func subjects(design *hdlgen.Design, random *rand.Rand) (all []subject, err error) {
	for _, block := range []func(*hdlgen.Design, *rand.Rand) ([]subject, error){routeSubjects, flowSubjects, tcamSubjects} {
		own, err := block(design, random)
		if err != nil {
			return nil, err
		}
		all = append(all, own...)
	}
	return all, nil
}

// fork gives a part of the run its own sequence, so that other parts' draws do not shift it.
func fork(random *rand.Rand) *rand.Rand {
	return rand.New(rand.NewPCG(random.Uint64(), random.Uint64()))
}
