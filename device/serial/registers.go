package serial

import (
	"encoding/binary"
	"errors"
	"fmt"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// runWords is the most words in one reply, which is short enough to cross a noisy line.
const runWords = 32

// ErrNoControllerPort reports a board whose serial line carries no frames.
var ErrNoControllerPort = errors.New("its bitstream has no controller port; that takes a switch, built by this fsngen for a board with Ethernet or an ECP5 with block RAM to spare")

// registers reaches the board's own registers, for one job that a restart of the board must end.
type registers struct {
	*Port
	hello    board.Hello
	restarts int
}

func (p *Port) registers() (registers, error) {
	hello, restarts := p.bridge()
	if !hello.ControllerPort || p.design.Switch == nil {
		return registers{}, fmt.Errorf("%s: %w", p.path, ErrNoControllerPort)
	}
	return registers{p, hello, restarts}, nil
}

// checkRestart is called with mu held.
func (r registers) checkRestart() error {
	if r.Port.restarts != r.restarts {
		return r.restartError()
	}
	return nil
}

// readBytes fetches a run of words, each lowest byte first.
func (r registers) readBytes(first, words int) ([]byte, error) {
	data := make([]byte, wordBytes*words)
	run := func(i int) []byte { return data[wordBytes*runWords*i : wordBytes*min(runWords*(i+1), words)] }
	channel := board.RegisterChannel(r.design)
	err := r.ask((words+runWords-1)/runWords, func(i int) request {
		size := len(run(i))
		payload := append(binary.LittleEndian.AppendUint16(nil, uint16(first+runWords*i)), byte(size/wordBytes-1))
		// The extra allows for escapes.
		return request{channel: channel, payload: payload, answerBytes: size + size/16, clocks: busClocks}
	}, func(i int, reply board.Reply) error {
		if reply.Status != board.Done || len(reply.Data) != len(run(i)) {
			return fmt.Errorf("the registers of the board on %s do not answer; flash it with the design in %s", r.path, r.design.Dir)
		}
		copy(run(i), reply.Data)
		return r.checkRestart()
	})
	return data, err
}

func (r registers) read(first, count int) ([]uint32, error) {
	data, err := r.readBytes(first, count)
	words := make([]uint32, count)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(data[wordBytes*i:])
	}
	return words, err
}

func (r registers) set(word int, data uint32) hdlgen.BusWrite {
	return hdlgen.BusWrite{Address: board.RegisterAddress(r.design, word), Data: data}
}

func (r registers) store(writes ...hdlgen.BusWrite) error { return r.write(writes, r.checkRestart) }
