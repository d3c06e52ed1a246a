package serial

import (
	"errors"
	"fmt"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// ErrNoAnswer reports a lookup that timed out in the bridge. The Port remains usable.
var ErrNoAnswer = errors.New("the design did not answer a lookup; an interrupted update may have left it holding its inputs, so load its tables again")

// Lookup runs keys through a stream and returns the low 64 bits of each one's tdata. keys holds
// each key as the bytes of tdata, lowest first.
func (p *Port) Lookup(stream hdlgen.Stream, keys []byte) ([]uint64, error) {
	beats, err := p.Exchange(stream, keys)
	if err != nil {
		return nil, err
	}
	answers := make([]uint64, len(beats))
	for i, beat := range beats {
		for n, b := range beat[:min(len(beat), stream.AnswerPortBits()/8, 8)] {
			answers[i] |= uint64(b) << (8 * n)
		}
	}
	return answers, nil
}

// Exchange is Lookup for answers of any length. It returns the bytes of tdata that each key drew,
// lowest first: one beat, or on a stream with tlast every beat up to that. A key whose answer is
// lost on the line passes through the design again.
func (p *Port) Exchange(stream hdlgen.Stream, keys []byte) ([][]byte, error) {
	streams := board.Streams(p.design.Ports)
	found := slices.IndexFunc(streams, func(s board.Stream) bool { return s.Name == stream.Name })
	if found < 0 {
		return nil, fmt.Errorf("%s has no stream %q", p.design.Dir, stream.Name)
	}
	s := streams[found]
	size, answerBytes := s.KeyBytes(), s.AnswerBytes()
	if len(keys)%size != 0 {
		return nil, fmt.Errorf("%d bytes are not a whole number of %d-byte keys for %s", len(keys), size, s.Name)
	}
	answers := make([][]byte, len(keys)/size)
	err := p.ask(len(answers), func(i int) request {
		return request{channel: s.Channel, payload: keys[i*size : (i+1)*size], answerBytes: answerBytes, clocks: stream.Latency}
	}, func(i int, reply board.Reply) error {
		if answers[i] = reply.Data; reply.Status != board.Done {
			return ErrNoAnswer
		}
		if s.HasLast {
			// The next answers may be as long as the longest so far.
			answerBytes = max(answerBytes, len(reply.Data))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return answers, nil
}
