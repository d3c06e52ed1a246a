package emit

import (
	"math/bits"

	"fsngen/constraints"
	"fsngen/internal/compile/memory"
)

// FrameTop sizes what a board top adds round a switch: the controller port, and any Ethernet ports.
type FrameTop struct {
	EthernetPorts, DataBits int
	// MaxFrame is the longest frame on the Ethernet ports, and HostFrame the longest to or from the host.
	MaxFrame, HostFrame int
}

const (
	macWordBytes, hostWordBytes = 8, 4
	// A block RAM is this deep at its widest, so a shallower queue would save nothing.
	shallowestQueueBits = 9
	// queueSpareWords are those of a queue that no frame can count on.
	queueSpareWords = 8
	// editBytes is ample for the tags and labels that a switch can add to a frame.
	editBytes = 64
)

// OutBytes is the width of a port's outgoing queue.
func (f FrameTop) OutBytes() int { return max(f.DataBits/8, macWordBytes) }

// InQueueBits is the address width of a port's incoming queue.
func (f FrameTop) InQueueBits() int { return queueBits(2, f.MaxFrame, macWordBytes) }

// OutQueueBits is the address width of a port's outgoing queue.
func (f FrameTop) OutQueueBits() int { return queueBits(2, f.MaxFrame, f.OutBytes()) }

// HostQueueBits is the address width of the queue that gathers the host's frame for the ports.
func (f FrameTop) HostQueueBits() int { return queueBits(1, f.HostFrame, hostWordBytes) }

func queueBits(frames, frameBytes, wordBytes int) int {
	words := frames*memory.CeilDiv(frameBytes, wordBytes) + queueSpareWords
	return max(bits.Len(uint(words-1)), shallowestQueueBits)
}

func (f FrameTop) storedBytes() int { return max(f.DataBits/8, hostWordBytes) }

// BufferBits is the base-2 logarithm of the bytes in each of the controller port's three buffers. A queue leaves
// two beats empty.
func (f FrameTop) BufferBits() int {
	return bits.Len(uint(f.HostFrame + editBytes + 3*f.storedBytes() - 1))
}

// BlockRAMs is those of all the queues and buffers.
func (f FrameTop) BlockRAMs() int {
	ram := NewTarget(constraints.ECP5, 0).RAM
	blocks := func(width, depth int) int {
		count, _ := ram.Fit(width, depth)
		return count
	}
	buffer := 1 << f.BufferBits()
	total := blocks(8*f.storedBytes(), 2*buffer/f.storedBytes()) + blocks(8*hostWordBytes, buffer/hostWordBytes)
	if f.EthernetPorts == 0 {
		return total
	}
	// A queue has a ninth bit for each byte, to say where a frame ends.
	port := blocks(9*macWordBytes, 1<<f.InQueueBits()) + blocks(9*f.OutBytes(), 1<<f.OutQueueBits())
	return total + f.EthernetPorts*port + blocks(9*hostWordBytes, 1<<f.HostQueueBits())
}

// LUTs estimates the logic.
func (f FrameTop) LUTs() int { return 800 + 1500*f.EthernetPorts }
