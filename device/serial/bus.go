package serial

import (
	"encoding/binary"
	"fmt"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// busClocks is ample for any bus access but a fence.
const busClocks = 32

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
	read := request{board.ChannelRead, binary.LittleEndian.AppendUint32(nil, address), 4, busClocks}
	var word uint32
	err := p.ask(1, func(int) request { return read }, func(_ int, reply board.Reply) error {
		if reply.Status != board.Done || len(reply.Data) != read.answerBytes {
			return p.busError(address, reply.Status)
		}
		word = binary.LittleEndian.Uint32(reply.Data)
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
	for fruitless := 0; len(writes) > 0; {
		requests := make([]request, p.fitting(len(writes), func(i int) request { return p.writeRequest(writes[i]) }))
		for i := range requests {
			requests[i] = p.writeRequest(writes[i])
		}
		first := p.nextWrite
		replies, err := p.round(requests, first)
		if err != nil {
			return err
		}
		// The bridge counts the writes that succeed, and skips any that is not the next.
		done := int(p.nextWrite - first)
		if done > len(requests) {
			return fmt.Errorf("the board on %s has restarted, or another program is writing to it; load its tables again", p.path)
		}
		writes = writes[done:]
		for _, reply := range replies {
			if done < len(requests) && reply.Tag == p.nextWrite && reply.Status != board.OutOfOrder {
				return p.busError(writes[0].Address, reply.Status)
			}
		}
		if err := p.account(len(requests), done, &fruitless); err != nil {
			return err
		}
		if len(writes) == 0 && p.nextWrite == 0 {
			// A bridge that has restarted awaits tag 0. It must not take the next write, which may be
			// the stamp that would hide the restart.
			writes = []hdlgen.BusWrite{{Address: hdlgen.RegFence}}
		}
	}
	return nil
}

func (p *Port) writeRequest(w hdlgen.BusWrite) request {
	payload := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, w.Data), w.Address)
	r := request{channel: board.ChannelWrite, payload: payload, clocks: busClocks}
	if w.Address == hdlgen.RegFence {
		r.clocks += board.DrainClocks(p.design)
	}
	return r
}

// onBus guards against an address whose upper bits the board top would drop.
func (p *Port) onBus(address uint32) bool { return uint64(address)>>p.design.Bus.AddressBits == 0 }

func (p *Port) busError(address uint32, status board.Status) error {
	if status == board.Refused {
		return &RefusedError{address}
	}
	return fmt.Errorf("the design on %s did not answer the access to address %#x; flash the board again", p.path, address)
}
