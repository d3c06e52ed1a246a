// Package loopback tests a board's two Ethernet ports through a cable between them, and says what fails.
package loopback

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

const (
	// LinkPatience is ample for two PHYs to negotiate.
	LinkPatience = 6 * time.Second
	// framePatience only ends a wait that the board's own counters should have ended long before.
	framePatience = 20 * time.Second
	linkPoll      = 100 * time.Millisecond

	shortestFrame, longestFrame = 60, 1514
	// experimentType is the EtherType that IEEE 802 sets aside for local experiments.
	experimentType = 0x88b5
	// slackBytes covers a frame's preamble and check sequence, and the delay of two PHYs.
	slackBytes = 256
	// staleFrames is more than the board's queues hold.
	staleFrames = 64
)

// Board is what the test needs of a serial.Port.
type Board interface {
	device.Bus
	Links() ([]serial.Link, error)
	EthernetCounts(port int) (serial.EthernetCounts, error)
	Divert(on bool) error
	Send(port int, frame []byte) error
	Poll() (serial.Frame, bool, error)
}

// Report is the outcome. The test has passed if it has no Faults.
type Report struct {
	Links []serial.Link `json:"links"`
	// Directions is empty unless both links are up.
	Directions []Direction `json:"directions"`
	Faults     []Fault     `json:"faults"`
}

// Direction is the frames that one port sent to the other.
type Direction struct {
	From   int `json:"from"`
	To     int `json:"to"`
	Frames int `json:"frames"`
	// Left is how many the sender counted out. Intact came back as they were sent, Altered passed the receiver's
	// checks and yet differ, and Damaged failed those checks.
	Left    int `json:"left"`
	Intact  int `json:"intact"`
	Altered int `json:"altered"`
	Damaged int `json:"damaged"`

	// The counters of each end, before and after
	sender, receiver [2]serial.EthernetCounts
}

// Run waits up to linkPatience for the links, and then sends frames each way. Meanwhile the switch forwards nothing.
// The board must outlive ctx, so that it can be left forwarding again.
func Run(ctx context.Context, design *hdlgen.Design, b Board, seed uint64, linkPatience time.Duration) (_ *Report, err error) {
	if _, err := device.Open(design, b, device.Options{}); err != nil {
		return nil, err
	}
	if err := b.Divert(true); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, b.Divert(false)) }()
	report := &Report{Directions: []Direction{}}
	if report.Links, err = awaitLinks(ctx, b, linkPatience); err != nil {
		return nil, err
	}
	if report.Faults = linkFaults(report.Links); len(report.Faults) > 0 {
		return report, nil
	}
	random := rand.New(rand.NewPCG(seed, 0))
	for _, d := range []Direction{{From: 1, To: 2}, {From: 2, To: 1}} {
		if err := d.try(ctx, b, testFrames(d, design.Switch.LongestFrame(), random)); err != nil {
			return nil, err
		}
		report.Directions, report.Faults = append(report.Directions, d), append(report.Faults, d.faults()...)
	}
	return report, nil
}

func awaitLinks(ctx context.Context, b Board, patience time.Duration) ([]serial.Link, error) {
	for deadline := time.Now().Add(patience); ctx.Err() == nil; time.Sleep(linkPoll) {
		links, err := b.Links()
		if err != nil {
			return nil, err
		}
		if links = links[:board.EthernetPorts]; links[0].Up && links[1].Up || time.Now().After(deadline) {
			return links, nil
		}
	}
	return nil, ctx.Err()
}

// testFrames hold every data pin low, high, changing on each edge and against its neighbours, and then at random.
func testFrames(d Direction, mostBytes int, random *rand.Rand) (frames [][]byte) {
	add := func(length int, fill func() byte) {
		frame := []byte{2, 0, 0, 0, 0, byte(d.To), 2, 0, 0, 0, 0, byte(d.From), experimentType >> 8, experimentType & 0xff, byte(len(frames))}
		for len(frame) < min(length, mostBytes) {
			frame = append(frame, fill())
		}
		frames = append(frames, frame)
	}
	for _, pattern := range []byte{0x00, 0xff, 0x0f, 0x5a} {
		add(shortestFrame, func() byte { return pattern })
	}
	for _, length := range []int{shortestFrame + 1, 127, 258, longestFrame} {
		add(length, func() byte { return byte(random.Uint32()) })
	}
	return frames
}

func (d *Direction) try(ctx context.Context, b Board, frames [][]byte) (err error) {
	for range staleFrames {
		if _, found, err := b.Poll(); err != nil {
			return err
		} else if !found {
			break
		}
	}
	if err := d.count(b, 0); err != nil {
		return err
	}
	for _, frame := range frames {
		if err := d.cross(ctx, b, frame); err != nil {
			return err
		}
	}
	err = d.count(b, 1)
	d.Frames, d.Left = len(frames), int(d.sender[1].Sent-d.sender[0].Sent)
	d.Damaged = int(damaged(d.receiver[1]) - damaged(d.receiver[0]))
	return err
}

func (d *Direction) count(b Board, when int) (err error) {
	if d.sender[when], err = b.EthernetCounts(d.From); err == nil {
		d.receiver[when], err = b.EthernetCounts(d.To)
	}
	return err
}

// cross sends a frame and waits for it. The wait is timed by the receiver's clock, and so suits any speed, simulated too.
func (d *Direction) cross(ctx context.Context, b Board, frame []byte) error {
	if err := b.Send(d.From, frame); err != nil {
		return err
	}
	// A byte takes up to two cycles, and the frame may be stored whole at each end and on the way.
	const cyclesPerByte, stores = 2, 4
	enough := uint32(stores * cyclesPerByte * (len(frame) + slackBytes) / board.RXCCyclesPerTick)
	start, err := b.EthernetCounts(d.To)
	for deadline, late := time.Now().Add(framePatience), false; err == nil; {
		got, found, pollErr := b.Poll()
		switch ours := found && got.Diverted && got.InPort == d.To; {
		case pollErr != nil:
			return pollErr
		case ours && bytes.Equal(got.Data, frame):
			d.Intact++
			return nil
		case ours && len(got.Data) >= shortestFrame && slices.Equal(got.Data[:6], frame[:6]):
			d.Altered++
			return nil
		case late:
			return nil
		}
		now, countErr := b.EthernetCounts(d.To)
		late, err = now.ClockTicks-start.ClockTicks > enough || time.Now().After(deadline), errors.Join(countErr, ctx.Err())
	}
	return fmt.Errorf("waiting for a frame on port %d: %w", d.To, err)
}

func damaged(c serial.EthernetCounts) uint32 {
	return c.BadFCS + c.Runts + c.Oversize + c.ReceiveErrors
}
