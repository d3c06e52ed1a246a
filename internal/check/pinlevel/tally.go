package pinlevel

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
)

// Counts holds a number for each of a port's counters.
type Counts [board.PortCounters]int

// Tally is what happened at one port while a stream ran.
type Tally struct {
	// Entered counts the offers that crossed the pins whole, by the counter that each should reach.
	Entered Counts
	// Wanted frames should have left by the golden model. Left did so, and Cut were leaving as the link went down.
	Wanted, Left, Cut int
	// WantedBytes and LeftBytes are their time on the wire, with preambles and gaps.
	WantedBytes, LeftBytes int
	// Counted is how far the board's counters moved.
	Counted Counts

	firstStart, lastStart time.Duration
	lastBytes             int
}

// Lost is the frames that should have left, and did not.
func (t *Tally) Lost() int { return t.Wanted - t.Left }

// Mbps is the rate at which frames left, with their preambles and gaps.
func (t *Tally) Mbps() float64 {
	return 8000 * float64(t.LeftBytes-t.lastBytes) / float64(t.lastStart-t.firstStart)
}

// exit follows the frames that should leave one port.
type exit struct {
	Tally
	// due holds them by the port that they came in by. Only those of one port must keep their order.
	due [board.EthernetPorts][][]byte
}

func (e *exit) expect(inPort int, frame []byte) {
	frame = boardsim.Padded(frame)
	e.due[inPort-1] = append(e.due[inPort-1], frame)
	e.Wanted++
	e.WantedBytes += wireBytes(frame)
}

// see takes a frame that has left. Those that were due before it are lost, and may not come later.
func (e *exit) see(left boardsim.Crossing) error {
	if left.Flaws == boardsim.LinkLost {
		e.Cut++
		return nil
	}
	if left.Flaws != 0 {
		return faultf("at %v port %d sent a frame with %s: %x", left.Start, left.Port, left.Flaws, left.Frame)
	}
	for from, due := range e.due {
		at := slices.IndexFunc(due, func(frame []byte) bool { return bytes.Equal(frame, left.Frame) })
		if at < 0 {
			continue
		}
		e.due[from] = due[at+1:]
		if e.Left++; e.Left == 1 {
			e.firstStart = left.Start
		}
		e.lastStart, e.lastBytes = left.Start, wireBytes(left.Frame)
		e.LeftBytes += e.lastBytes
		return nil
	}
	return faultf("at %v port %d sent a frame that the model does not, or sent it twice or out of order: %x", left.Start, left.Port, left.Frame)
}

func (e *exit) waiting() bool {
	return slices.ContainsFunc(e.due[:], func(due [][]byte) bool { return len(due) > 0 })
}

// Fault is something that the board did wrong.
type Fault struct{ error }

func faultf(format string, args ...any) error { return Fault{fmt.Errorf(format, args...)} }

// Tallies holds port 1 first.
type Tallies [board.EthernetPorts]Tally

// CheckCounters requires that the board counted each frame as what it was, and each lost one as a drop on its way
// out. That holds if no link changed, and the core was never behind.
func (all Tallies) CheckCounters() error {
	for i, t := range all {
		wanted := t.Entered
		wanted[board.Sent], wanted[board.SendNoRoom], wanted[board.RXCTicks] = t.Left, t.Lost(), t.Counted[board.RXCTicks]
		for counter := range board.PortCounters {
			if t.Counted[counter] != wanted[counter] {
				return faultf("port %d's counter %s moved by %d, and its pins show %d", i+1, counter, t.Counted[counter], wanted[counter])
			}
		}
	}
	return nil
}

// ForcedBytes is the byte times that a port lacks, if the other feeds it at line rate. ppm is how fast each clock runs.
func (all Tallies) ForcedBytes(port int, ppm [board.EthernetPorts]float64) float64 {
	own, other := 1e6+ppm[port-1], 1e6+ppm[board.EthernetPorts-port]
	return max(0, 1-own/other) * float64(all[port-1].WantedBytes)
}

// CheckLoss requires that no port lost more than ForcedBytes.
func (all Tallies) CheckLoss(ppm [board.EthernetPorts]float64) error {
	for i, t := range all {
		forced := all.ForcedBytes(i+1, ppm)
		if lost := t.WantedBytes - t.LeftBytes; float64(lost) > forced {
			return faultf("port %d lost %d frames, which take %d byte times, and its clock forces only %.0f", i+1, t.Lost(), lost, forced)
		}
	}
	return nil
}
