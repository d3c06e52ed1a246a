package serial

import (
	"encoding/binary"
	"fmt"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

const (
	// busClocks is ample for any bus access but a fence.
	busClocks = 32
	wordBytes = 4
)

// RefusedError reports an access that the design answered with SLVERR, or that lies beyond its bus.
type RefusedError struct{ Address uint32 }

func (e *RefusedError) Error() string {
	return fmt.Sprintf("the design refused the access to address %#x (SLVERR); its datasheet has the register map", e.Address)
}

// Read fetches a word from the control bus.
func (p *Port) Read(address uint32) (uint32, error) {
	if !p.onBus(address) {
		return 0, &RefusedError{address}
	}
	read := request{channel: board.ChannelRead, payload: binary.LittleEndian.AppendUint32(nil, address), answerBytes: wordBytes, clocks: busClocks}
	var word uint32
	err := p.ask(1, func(int) request { return read }, func(_ int, reply board.Reply) error {
		if reply.Status != board.Done || len(reply.Data) != read.answerBytes {
			return p.busError(address, reply.Status)
		}
		word = binary.LittleEndian.Uint32(reply.Data)
		// The stamp tells its reader of a restart.
		p.unreportedRestart = p.unreportedRestart && address != hdlgen.RegStamp
		return nil
	})
	return word, err
}

// Write stores a word on the control bus.
func (p *Port) Write(address, data uint32) error {
	return p.WriteAll([]hdlgen.BusWrite{{Address: address, Data: data}})
}

// WriteAll carries out each write exactly once, in order. None after a refused one is carried out.
func (p *Port) WriteAll(writes []hdlgen.BusWrite) error {
	for i, w := range writes {
		if !p.onBus(w.Address) {
			if err := p.WriteAll(writes[:i]); err != nil {
				return err
			}
			return &RefusedError{w.Address}
		}
	}
	p.writingTables.Lock()
	defer p.writingTables.Unlock()
	return p.write(writes, func() error {
		if p.unreportedRestart {
			p.unreportedRestart = false
			return p.restartError()
		}
		return nil
	})
}

// onBus guards against an address whose upper bits the board top would drop.
func (p *Port) onBus(address uint32) bool { return uint64(address)>>p.design.Bus.AddressBits == 0 }

func (p *Port) busError(address uint32, status board.Status) error {
	if status == board.Refused {
		return &RefusedError{address}
	}
	return fmt.Errorf("the design on %s did not answer the access to address %#x; flash the board again", p.path, address)
}
