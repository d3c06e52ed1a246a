package report

import (
	"fmt"
	"math/big"
	"slices"

	"fsngen/hdlgen"
)

// exchange is a few samples' way through a stream, clock by clock.
type exchange struct {
	stream  hdlgen.Stream
	probe   *probe
	samples []sample
	tags    []uint64
	// from and to are the simulator's clocks. Every other clock is an index into clocks.
	from, to uint64
	clocks   []levels
	in, out  side
}

// side is what crossed the input or the output.
type side struct {
	prefix string
	beats  []beat
}

// beat is valid from the clock offered to the clock taken.
type beat struct {
	prefix         string
	levels         levels
	offered, taken int
	// sample is the one that it belongs to, or -1 if its tag is none of theirs.
	sample int
}

func (b beat) value(signal string) *big.Int { return b.levels.value(b.prefix + "_" + signal) }

func (b beat) last() bool { return b.levels[b.prefix+"_tlast"] == nil || b.value("tlast").Sign() != 0 }

// read takes the exchange's clocks from a waveform, and finds its beats.
func (e *exchange) read(waveform map[uint64]levels) error {
	for clock := e.from; clock <= e.to; clock++ {
		e.clocks = append(e.clocks, waveform[clock])
	}
	e.in.find(e.clocks)
	e.out.find(e.clocks)
	if len(e.in.beats) == 0 || len(e.out.beats) == 0 {
		return fmt.Errorf("the simulator's waveform lacks the ports of %s", e.stream.Name)
	}
	sample := 0
	for i, b := range e.in.beats {
		if e.in.beats[i].sample = sample; b.last() {
			sample++
		}
	}
	answered := make([]bool, len(e.samples))
	for i, b := range e.out.beats {
		owner := e.owner(b, answered)
		if e.out.beats[i].sample = owner; owner >= 0 && b.last() {
			answered[owner] = true
		}
	}
	return nil
}

// owner is the oldest sample with a beat's tag that still waits, or else the one of which this is a further copy.
func (e *exchange) owner(b beat, answered []bool) int {
	tag, owner := b.value("tuser"), -1
	if e.stream.Frames {
		tag = new(big.Int).Rsh(tag, frameTagBit)
	}
	for i, own := range e.tags {
		if own == tag.Uint64() {
			if owner = i; !answered[i] {
				break
			}
		}
	}
	return owner
}

func (s *side) find(clocks []levels) {
	offered := 0
	for clock, now := range clocks {
		if !now.high(s.prefix + "_tvalid") {
			offered = clock + 1
		} else if now.high(s.prefix + "_tready") {
			s.beats, offered = append(s.beats, beat{prefix: s.prefix, levels: now, offered: offered, taken: clock}), clock+1
		}
	}
}

func (s *side) of(sample int) []beat {
	return slices.DeleteFunc(slices.Clone(s.beats), func(b beat) bool { return b.sample != sample })
}

// clarity is greatest where the first answer leaves at once and about three later clocks are spent waiting.
func (e *exchange) clarity() int {
	const idealWaits, waitsAtAll, promptStart = 3, 1000, 100
	waits := 0
	for _, b := range e.out.beats {
		waits += b.taken - b.offered
	}
	score := -max(waits-idealWaits, idealWaits-waits)
	if waits > 0 {
		score += waitsAtAll
	}
	if first := e.out.beats[0]; first.taken == first.offered {
		score += promptStart
	}
	return score
}
