package verilator

import (
	"fmt"
	"slices"

	"fsngen/hdlgen"
)

// Arrival is a descriptor that has left a fabric.
type Arrival struct {
	Port, Input int
	Answer, Tag uint64
	Clock       uint32
	data        []byte
}

// Arrivals returns what left a fabric, port after port.
func (o *Outcome) Arrivals(stream hdlgen.Stream) (all []Arrival) {
	answerBytes := stream.AnswerPortBits() / 8
	for port := range stream.Outputs {
		name, i := stream.Output(port), 0
		for beat := range slices.Chunk(o.Outputs[name], answerBytes+1+(stream.UserBits+7)/8) {
			if i < len(o.Crossed[name]) {
				data := beat[:answerBytes]
				all = append(all, Arrival{port, int(beat[answerBytes]), littleEndian(data), littleEndian(beat[answerBytes+1:]), o.Crossed[name][i], data})
			}
			i++
		}
	}
	return all
}

// exchangeThroughFabric tells answers apart by input and tag, so it sends no more at once than there are of those.
func (s *Simulator) exchangeThroughFabric(stream hdlgen.Stream, keys []byte) (answers [][]byte, err error) {
	keyBytes, perInput := stream.KeyPortBits()/8, 1<<min(stream.UserBits, 14)
	for round := range slices.Chunk(keys, keyBytes*perInput*stream.Inputs) {
		batch, got := Batch{Inputs: map[string][]byte{}}, make([][]byte, len(round)/keyBytes)
		for input, own := range slices.Collect(slices.Chunk(round, keyBytes*perInput)) {
			batch.Inputs[stream.Input(input)] = Beats(stream, own, func(i int) uint64 { return uint64(i) })
		}
		outcome, err := s.Run(batch)
		if err != nil {
			return nil, err
		}
		arrivals := outcome.Arrivals(stream)
		for _, a := range arrivals {
			if at := uint64(a.Input*perInput) + a.Tag; at < uint64(len(got)) {
				got[at] = a.data
			}
		}
		if len(arrivals) != len(got) || slices.ContainsFunc(got, func(data []byte) bool { return data == nil }) {
			return nil, &StoppedError{fmt.Sprintf("%d lookups got %d answers, or the wrong tags; run fsngen verify. %s", len(got), len(arrivals), outcome.Fault)}
		}
		answers = append(answers, got...)
	}
	return answers, nil
}
