package board

import (
	"math/bits"

	"fsngen/constraints"
	"fsngen/hdlgen"
)

// MinBurstBytes and maxBurstBytes bound what a Hello can offer.
const (
	MinBurstBytes = 16
	maxBurstBytes = 255
)

// Hello is what a bridge says of itself. The zero value is a bridge from before bursts, which lets the question time out.
type Hello struct {
	// BurstBytes is the longest payload of a burst.
	BurstBytes int
	// ClocksPerBit arrives rounded down to a power of two.
	ClocksPerBit   int
	ControllerPort bool
	EthernetPorts  int
}

// HelloChannel follows the design's streams, where the first bridges had nothing.
func HelloChannel(design *hdlgen.Design) int { return firstStreamChannel + len(Streams(design.Ports)) }

// ParseHello reads the reply to a request on HelloChannel.
func ParseHello(reply Reply) Hello {
	if reply.Status != Done || len(reply.Data) != wordBytes || reply.Data[0] < MinBurstBytes {
		return Hello{}
	}
	const maxShift = 24
	return Hello{int(reply.Data[0]), 1 << min(reply.Data[1], maxShift), reply.Data[2]&1 != 0, int(reply.Data[3])}
}

func (h Hello) word() uint32 {
	word := h.BurstBytes | (bits.Len(uint(h.ClocksPerBit|1))-1)<<8 | h.EthernetPorts<<24
	if h.ControllerPort {
		word |= 1 << 16
	}
	return uint32(word)
}

// burstBytes is the least room for a burst. Each bit takes a flip-flop, which on iCE40 takes a whole logic cell.
func burstBytes(target constraints.Board) int {
	if target.Family == constraints.ICE40 {
		return MinBurstBytes
	}
	return 64
}
