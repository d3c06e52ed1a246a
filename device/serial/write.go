package serial

import (
	"encoding/binary"
	"fmt"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// noisyBatch is the batch at or below which the line loses so much that short bursts do better.
const noisyBatch = 4

// write carries out each write exactly once, in order. check is called with mu held, before each round and after
// a restart is seen, and can stop the writes.
func (p *Port) write(writes []hdlgen.BusWrite, check func() error) (err error) {
	for fruitless := 0; len(writes) > 0 && err == nil; {
		p.mu.Lock()
		if err = check(); err == nil {
			writes, err = p.writeRound(writes, check, &fruitless)
		}
		if err == nil && p.nextWrite == 0 && fruitless == 0 {
			// A bridge that has restarted awaits tag 0, so any other tag shows that it has not.
			err = p.leaveTagZero(check)
		}
		p.mu.Unlock()
	}
	return err
}

func (p *Port) leaveTagZero(check func() error) (err error) {
	idle := []hdlgen.BusWrite{{Address: hdlgen.RegFence}}
	for fruitless := 0; len(idle) > 0 && err == nil; {
		idle, err = p.writeRound(idle, check, &fruitless)
	}
	return err
}

// writeRound sends the first of the writes, and returns those that are still to be made.
func (p *Port) writeRound(writes []hdlgen.BusWrite, check func() error, fruitless *int) ([]hdlgen.BusWrite, error) {
	requests, starts := p.writeRequests(writes)
	first := p.nextWrite
	replies, err := p.round(requests, first)
	if err != nil {
		return nil, err
	}
	// The bridge counts the requests that succeed, and skips any that is not the next.
	done := int(p.nextWrite - first)
	if done > len(requests) {
		p.noteRestart()
		return nil, check()
	}
	writes = writes[starts[done]:]
	for _, reply := range replies {
		switch {
		case done == len(requests) || reply.Tag != p.nextWrite || reply.Status == board.OutOfOrder:
		case requests[done].channel == board.ChannelBurst:
			return nil, fmt.Errorf("the design on %s did not take a write that the register map of %s allows; flash the board with that design", p.path, p.design.Dir)
		default:
			return nil, p.busError(writes[0].Address, reply.Status)
		}
	}
	return writes, p.account(len(requests), done, fruitless)
}

// writeRequests fills a round. starts has the index of each request's first write, and then of the first left out.
func (p *Port) writeRequests(writes []hdlgen.BusWrite) (requests []request, starts []int) {
	hello, mostBytes := p.hello, p.hello.BurstBytes
	if p.batch <= noisyBatch {
		mostBytes = board.MinBurstBytes
	}
	packer := board.NewPacker(p.design, hello, mostBytes)
	starts = []int{0}
	for next, bytes := 0, 0; next < len(writes) && len(requests) < p.batch; {
		r, count := p.singleWrite(writes[next]), 1
		if b := packer.Pack(writes[next:]); b.Writes > 0 {
			r, count = request{channel: board.ChannelBurst, payload: b.Payload, deafBytes: b.Clocks / (hello.ClocksPerBit * board.BitsPerByte)}, b.Writes
		}
		if bytes += r.roundBytes(); bytes > maxRoundBytes && next > 0 {
			break
		}
		next += count
		requests, starts = append(requests, r), append(starts, next)
	}
	return requests, starts
}

func (p *Port) singleWrite(w hdlgen.BusWrite) request {
	payload := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, w.Data), w.Address)
	r := request{channel: board.ChannelWrite, payload: payload, clocks: busClocks}
	if w.Address == hdlgen.RegFence {
		r.clocks += board.DrainClocks(p.design)
	}
	return r
}
