package board

import (
	"encoding/binary"
	"math/bits"

	"fsngen/hdlgen"
)

// The kinds of step in a burst, as fsngen_burst.v decodes them. The channel's own byte ends the list.
const (
	stepWords = iota << 6
	stepStage
	stepSeek
	stepRepeat
)

const (
	sizeShift = 4
	maxWords  = 16
	maxPiece  = 15
	maxRepeat = 63
	// maxBurstWrites bounds the time for which a burst keeps the bridge from other requests.
	maxBurstWrites = 2048
	// A burst takes clocks for each byte of the bridge's store, and for each write besides the bus's own.
	byteClocks, writeClocks, registerClocks = 3, 9, 16
)

// Burst is one request on ChannelBurst.
type Burst struct {
	Payload []byte
	// Writes is how many it makes, and Clocks the most that they take. The bridge hears nothing meanwhile.
	Writes, Clocks int
}

// Packer turns writes into bursts. Each may rely on the one before it, so they must be sent in order.
type Packer struct {
	design *hdlgen.Design
	hello  Hello
	// pieces is the number of DATA registers, with the unused DATA0; storeBytes is the length of the bridge's store.
	pieces, storeBytes int
	// cursor is the address of the bridge's next word; zero, which no burst writes, if unknown.
	cursor uint32
}

// NewPacker starts a run of bursts for a bridge, none longer than mostBytes.
func NewPacker(design *hdlgen.Design, hello Hello, mostBytes int) *Packer {
	p := &Packer{design: design, hello: hello, storeBytes: hello.BurstBytes}
	p.hello.BurstBytes = min(hello.BurstBytes, mostBytes)
	for _, window := range design.Bus.Windows {
		if !window.Counts {
			p.pieces = max(p.pieces, (window.Width+31)/32)
		}
	}
	for _, s := range Streams(design.Ports) {
		p.storeBytes = max(p.storeBytes, s.KeyBytes())
	}
	p.storeBytes = RequestBytes(p.storeBytes)
	return p
}

// Pack makes a burst of as many of the first writes as fit. That is none if the first must go on its own: a
// burst cannot say which of its writes failed, so it has only those that the register map promises to take.
func (p *Packer) Pack(writes []hdlgen.BusWrite) (b Burst) {
	writes = writes[:min(len(writes), maxBurstWrites)]
	// last is the bridge's last number, or negative if that is of no use.
	for last := int64(-1); b.Writes < len(writes) && p.isSure(writes[b.Writes].Address); {
		rest := writes[b.Writes:]
		step, count, moves := p.step(rest, last, p.hello.BurstBytes-len(b.Payload))
		if len(b.Payload)+len(step) > p.hello.BurstBytes {
			break
		}
		b.Payload, b.Writes, last = append(b.Payload, step...), b.Writes+count, int64(rest[count-1].Data)
		if moves {
			p.cursor = rest[count-1].Address + wordBytes
		}
		b.Clocks += count * (writeClocks + p.design.Bus.WriteClocks())
		if p.isRegister(rest[0].Address) {
			b.Clocks += count * registerClocks
		}
	}
	b.Clocks += byteClocks * p.storeBytes
	return b
}

// step encodes one or more of the first writes, within room bytes if it can, and says whether they move the cursor.
func (p *Packer) step(writes []hdlgen.BusWrite, last int64, room int) (step []byte, count int, moves bool) {
	first := writes[0]
	if piece := (first.Address - hdlgen.RegData) / wordBytes; piece <= maxPiece {
		return appendStep(nil, stepStage|byte(piece), first.Data), 1, false
	}
	if first.Address != p.cursor {
		step = appendStep(nil, stepSeek, first.Address/wordBytes)
	} else if int64(first.Data) == last {
		count = p.repeats(writes)
		return []byte{stepRepeat | byte(count-1)}, count, true
	}
	head, size := len(step), sizeOf(first.Data)
	step = appendStep(step, stepWords, first.Data)
	for count = 1; count < min(maxWords, len(writes)) && len(step)+size <= room && p.follows(writes, count); count++ {
		// Ending this step costs a byte or two, which a repeat or a much shorter number saves.
		next := writes[count].Data
		if spare := size - sizeOf(next); spare < 0 || spare > 1 || next == writes[count-1].Data && size*p.repeats(writes[count:]) > 2 {
			break
		}
		step = appendNumber(step, next, size)
	}
	step[head] |= byte(count - 1)
	return step, count, true
}

// repeats counts the first writes that put one number into a run of words.
func (p *Packer) repeats(writes []hdlgen.BusWrite) int {
	count := 1
	for count < min(maxRepeat, len(writes)) && writes[count].Data == writes[0].Data && p.follows(writes, count) {
		count++
	}
	return count
}

func (p *Packer) follows(writes []hdlgen.BusWrite, i int) bool {
	return writes[i].Address == writes[i-1].Address+wordBytes && p.isSure(writes[i].Address)
}

func (p *Packer) isRegister(address uint32) bool {
	return p.hello.ControllerPort && address >= RegisterAddress(p.design, 0)
}

// isSure says that a write to an address is taken at once, and never refused.
func (p *Packer) isSure(address uint32) bool {
	bus := &p.design.Bus
	window, index := int(address>>(bus.IndexBits+2)), int(address/wordBytes)&(1<<bus.IndexBits-1)
	switch {
	case p.hello.BurstBytes == 0 || address%wordBytes != 0:
		return false
	case p.isRegister(address):
		return true
	case window == 0:
		piece := index - hdlgen.RegData/wordBytes
		return piece > 0 && piece < p.pieces
	}
	return window <= len(bus.Windows) && !bus.Windows[window-1].Counts && index < bus.Windows[window-1].Depth
}

func sizeOf(number uint32) int { return (bits.Len32(number|1) + 7) / 8 }

func appendStep(payload []byte, kind byte, number uint32) []byte {
	size := sizeOf(number)
	return appendNumber(append(payload, kind|byte(size-1)<<sizeShift), number, size)
}

func appendNumber(payload []byte, number uint32, size int) []byte {
	return binary.LittleEndian.AppendUint32(payload, number)[:len(payload)+size]
}
