package pinlevel

import (
	"encoding/binary"
	"math/rand/v2"

	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
)

// Damage is what is done to a frame on its way to the pins.
type Damage int

// The kinds of damage.
const (
	Undamaged Damage = iota
	FlippedBit
	SignalledError
	NoDelimiter
)

// Offer is a frame for a port to receive.
type Offer struct {
	// Frame has no check sequence, and is not padded.
	Frame  []byte
	Damage Damage
	// ExtraGap is the idle byte times before it, beyond the least. It is negative for a gap that has shrunk on the way.
	ExtraGap int
	// LostPreamble is how many bytes of the preamble do not arrive.
	LostPreamble int
}

// Source gives a port's offers, and false when there are no more.
type Source func() (Offer, bool)

func (o Offer) burst(random *rand.Rand) boardsim.Burst {
	burst := boardsim.NewBurst(o.Frame)
	burst.Gap += o.ExtraGap
	at := boardsim.PreambleBytes + random.IntN(len(o.Frame)+boardsim.CheckBytes)
	switch o.Damage {
	case FlippedBit:
		burst.Bytes[at] ^= 1 << random.IntN(8)
	case SignalledError:
		burst.ErrorAt = at + 1 - o.LostPreamble
	case NoDelimiter:
		burst.Bytes = burst.Bytes[:boardsim.PreambleBytes-1]
	}
	burst.Bytes = burst.Bytes[o.LostPreamble:]
	return burst
}

// counter is the one that should count the offer, on a port that is up and has room.
func (o Offer) counter(longest int) board.PortCounter {
	switch {
	case o.Damage == SignalledError || o.Damage == NoDelimiter:
		return board.ReceiveErrors
	case len(o.Frame) > longest:
		return board.Oversize
	case len(o.Frame) < boardsim.ShortestFrame:
		return board.Runts
	case o.Damage == FlippedBit:
		return board.BadFCS
	}
	return board.Received
}

// wireBytes is the time that a frame takes at line rate, in bytes.
func wireBytes(frame []byte) int {
	return boardsim.PreambleBytes + len(frame) + boardsim.CheckBytes + boardsim.GapBytes
}

// Offers is a source of those that are listed.
func Offers(list ...Offer) Source {
	return func() (next Offer, more bool) {
		if more = len(list) > 0; more {
			next, list = list[0], list[1:]
		}
		return next, more
	}
}

// Frames is a source of so many frames, back to back. length gives that of the nth, with its check sequence.
func Frames(random *rand.Rand, count int, length func(n int) int) Source {
	n := -1
	return func() (Offer, bool) {
		if n++; n >= count {
			return Offer{}, false
		}
		return Offer{Frame: RandomFrame(random, length(n)-boardsim.CheckBytes)}, true
	}
}

// RandomFrame is random but for its EtherType, which is one for experiments. So no two of any length that matters are alike.
func RandomFrame(random *rand.Rand, length int) []byte {
	const typeAt, experimental = 12, 0x88b5
	frame := make([]byte, 0, length+typeAt+8)
	for len(frame) < max(length, typeAt+2) {
		frame = binary.LittleEndian.AppendUint64(frame, random.Uint64())
	}
	binary.BigEndian.PutUint16(frame[typeAt:], experimental)
	return frame[:length]
}
