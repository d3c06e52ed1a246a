package boardsim

import (
	"bufio"
	"encoding/binary"
	"io"
	"time"
)

// kind says what a message to or from model/main.cpp means.
type kind uint32

const (
	// orderConfigure has a PHY's settings as its body.
	orderConfigure kind = iota
	// orderCable joins ports 1 and 2.
	orderCable
	// orderReceive has a burst for the board's RGMII pins as its body.
	orderReceive
	// orderAdvance runs the board for Time and holds it. orderSettle lets it run freely. reportDone answers both.
	orderAdvance
	orderSettle
	// reportEntered and reportLeft tell of a burst that began at Time. Only the second has it as its body.
	reportEntered
	reportLeft
	reportDone
)

const femtosecondsPerNanosecond = 1_000_000

type header struct {
	Kind kind
	// Port counts from 0.
	Port, Length, Gap, ErrorAt uint32
	Flaws                      Flaw
	// Time is in femtoseconds.
	Time uint64
}

func (h header) time() time.Duration { return time.Duration(h.Time / femtosecondsPerNanosecond) }

// order sends a message. That fails only once the simulation has ended, which Wait reports.
func (b *Board) order(h header, body []byte) {
	h.Length = uint32(len(body))
	message, _ := binary.Append(nil, binary.NativeEndian, h)
	_, _ = b.orders.Write(append(message, body...))
}

// await sends an order, and returns the simulated time at which it was done.
func (b *Board) await(h header) (time.Duration, error) {
	b.order(h, nil)
	select {
	case now := <-b.done:
		return now, nil
	case <-b.ended:
		return 0, b.cause
	}
}

// readReports returns when the simulation ends.
func (b *Board) readReports(from io.Reader) {
	reports := bufio.NewReaderSize(from, 1<<16)
	for {
		var h header
		if binary.Read(reports, binary.NativeEndian, &h) != nil {
			return
		}
		body := make([]byte, h.Length)
		if _, err := io.ReadFull(reports, body); err != nil {
			return
		}
		if h.Kind == reportDone {
			b.done <- h.time()
		} else {
			b.crossed(newCrossing(h, body))
		}
	}
}
