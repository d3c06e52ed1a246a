package boardsim

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"time"
)

// The sizes of IEEE 802.3, in bytes.
const (
	// PreambleBytes includes the delimiter.
	PreambleBytes = 8
	CheckBytes    = 4
	GapBytes      = 12
	// ShortestFrame lacks the check sequence.
	ShortestFrame = 60
)

var preamble = []byte{0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0xd5}

// Burst is what a link partner sends in one go.
type Burst struct {
	// Bytes run from the preamble to the check sequence. There must be some.
	Bytes []byte
	// Gap is the idle byte times before it.
	Gap int
	// ErrorAt, unless 0, is the byte, counted from 1, with which the PHY signals an error.
	ErrorAt int
}

// Padded returns a frame with the zeros that a MAC adds to a short one.
func Padded(frame []byte) []byte {
	return append(slices.Clip(frame), make([]byte, max(0, ShortestFrame-len(frame)))...)
}

// NewBurst gives a frame its preamble, its check sequence and the shortest gap. It adds no padding.
func NewBurst(frame []byte) Burst {
	check := binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(frame))
	return Burst{Bytes: slices.Concat(preamble, frame, check), Gap: GapBytes}
}

// Flaw is a set of things that a PHY found wrong with a burst.
type Flaw uint32

// The flaws. LinkLost is no fault of the board's: the link was down, or went down in mid-frame.
const (
	BadPreamble Flaw = 1 << iota
	BadCheck
	Unpadded
	ShortGap
	ErrorSignalled
	OddNibble
	LinkLost
)

func (f Flaw) String() string {
	var found []string
	for bit, name := range []string{
		"a bad preamble", "a bad check sequence", "no padding", "too short a gap", "an error signal", "half a byte", "a lost link",
	} {
		if f>>bit&1 != 0 {
			found = append(found, name)
		}
	}
	return strings.Join(found, ", ")
}

// Crossing is a burst that has passed a port's pins. Those that enter a port are reported in the order of Receive.
type Crossing struct {
	Port int
	// Left says that it left the board. Only then is Frame set; it lacks the preamble and the check sequence.
	Left  bool
	Frame []byte
	Flaws Flaw
	// Start is the simulated time at which it began, and Gap the idle byte times before that.
	Start time.Duration
	Gap   int
}

func newCrossing(h header, burst []byte) Crossing {
	c := Crossing{Port: int(h.Port) + 1, Left: h.Kind == reportLeft, Flaws: h.Flaws, Start: h.time(), Gap: int(h.Gap)}
	if len(burst) > PreambleBytes+CheckBytes {
		c.Frame = burst[PreambleBytes : len(burst)-CheckBytes]
	}
	return c
}

// Receive queues a burst for a port's pins. Unless the board is held, it waits while many are queued.
func (b *Board) Receive(port int, burst Burst) {
	b.order(header{Kind: orderReceive, Port: uint32(port - 1), Gap: uint32(burst.Gap), ErrorAt: uint32(burst.ErrorAt)}, burst.Bytes)
}

// Advance runs the board for a simulated time, and then holds it, with its serial line, until Advance or Settle is
// called. It returns the time since power-up, when Options.Watch has been told of all before that.
func (b *Board) Advance(by time.Duration) (time.Duration, error) {
	return b.await(header{Kind: orderAdvance, Time: uint64(by) * femtosecondsPerNanosecond})
}

// Settle lets the board run freely, and returns once it has had time to learn the state of each link.
func (b *Board) Settle() error {
	_, err := b.await(header{Kind: orderSettle})
	return err
}
