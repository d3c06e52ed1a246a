package verilator

import (
	"fmt"

	"fsngen/hdlgen"
)

// Beats packs lookups for a stream. keys holds each key as the bytes of tdata, lowest first; tags
// gives each lookup's tuser.
func Beats(stream hdlgen.Stream, keys []byte, tag func(i int) uint64) []byte {
	keyBytes, userBytes := stream.KeyPortBits()/8, (stream.UserBits+7)/8
	count := len(keys) / keyBytes
	beats := make([]byte, 0, count*(keyBytes+userBytes))
	for i := range count {
		beats = append(beats, keys[i*keyBytes:(i+1)*keyBytes]...)
		user := tag(i)
		for b := range userBytes {
			beats = append(beats, byte(user>>(8*b)))
		}
	}
	return beats
}

// Answers is the beats that left a stream.
type Answers struct {
	beats                             []byte
	answerBytes, lastBytes, beatBytes int
}

// Answers returns what a stream answered.
func (o *Outcome) Answers(stream hdlgen.Stream) Answers {
	a := Answers{beats: o.Outputs["m_axis_"+stream.Name], answerBytes: stream.AnswerPortBits() / 8}
	if stream.Last {
		a.lastBytes = 1
	}
	a.beatBytes = a.answerBytes + a.lastBytes + (stream.UserBits+7)/8
	return a
}

// Len is the number of beats.
func (a Answers) Len() int { return len(a.beats) / a.beatBytes }

// At returns a beat's tuser, and the low 64 bits of its tdata.
func (a Answers) At(i int) (answer, user uint64) {
	return littleEndian(a.Data(i)), littleEndian(a.beats[i*a.beatBytes+a.answerBytes+a.lastBytes : (i+1)*a.beatBytes])
}

// Data returns a beat's tdata, lowest byte first.
func (a Answers) Data(i int) []byte { return a.beats[i*a.beatBytes:][:a.answerBytes] }

// Last says whether a beat is its lookup's last.
func (a Answers) Last(i int) bool {
	return a.lastBytes == 0 || a.beats[i*a.beatBytes+a.answerBytes] != 0
}

func littleEndian(bytes []byte) (value uint64) {
	for i, b := range bytes {
		value |= uint64(b) << (8 * i)
	}
	return value
}

// Exchange runs keys through a stream at full rate. For each it returns the bytes of tdata that
// came back, lowest first, beat after beat.
func (s *Simulator) Exchange(stream hdlgen.Stream, keys []byte) (answers [][]byte, err error) {
	if stream.Inputs > 0 {
		return s.exchangeThroughFabric(stream, keys)
	}
	beats := Beats(stream, keys, func(int) uint64 { return 0 })
	outcome, err := s.Run(Batch{Inputs: map[string][]byte{"s_axis_" + stream.Name: beats}})
	if err != nil {
		return nil, err
	}
	got, answer := outcome.Answers(stream), []byte(nil)
	for i := range got.Len() {
		if answer = append(answer, got.Data(i)...); got.Last(i) {
			answers, answer = append(answers, answer), nil
		}
	}
	if count := len(keys) / (stream.KeyPortBits() / 8); outcome.Fault != "" || len(answers) != count {
		return nil, &StoppedError{fmt.Sprintf("%d of %d lookups were answered; run fsngen verify. %s", len(answers), count, outcome.Fault)}
	}
	return answers, nil
}

// Lookup is Exchange for answers of up to 64 bits.
func (s *Simulator) Lookup(stream hdlgen.Stream, keys []byte) ([]uint64, error) {
	answers, err := s.Exchange(stream, keys)
	numbers := make([]uint64, len(answers))
	for i, answer := range answers {
		numbers[i] = littleEndian(answer)
	}
	return numbers, err
}
