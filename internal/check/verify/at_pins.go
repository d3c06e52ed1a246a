package verify

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"fsngen/constraints"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/progress"
	"fsngen/table"
)

const (
	// DefaultPinFrames takes a netlist under a minute.
	DefaultPinFrames = 500
	// A train is frames that arrive back to back. One that is this short fits any queue, so none may be lost.
	trainFrames, trainBytes = 8, 1500
	// One frame in damagedOneIn gets a bad check sequence.
	damagedOneIn = 16
	// A train that has not left after longestWait never will.
	waitStep, longestWait = 2 * time.Microsecond, 400 * time.Microsecond
)

// PinOptions steer a check of a whole board top.
type PinOptions struct {
	Board constraints.Board
	// Frames is how many to send; zero means DefaultPinFrames.
	Frames int
	Seed   uint64
	// Netlist, if set, is from synth.NewBoardNetlist, and is simulated in place of the Verilog.
	Netlist  *synth.Netlist
	Progress io.Writer
}

// PinReport is what came of frames sent to a board's RGMII pins.
type PinReport struct {
	Board string `json:"board"`
	// Frames arrived, of which Damaged had a bad check sequence. Copies left as the model says.
	Frames     int                   `json:"headers"`
	Damaged    int                   `json:"damaged"`
	Copies     int                   `json:"copies"`
	Mismatches int                   `json:"mismatches"`
	Netlist    *synth.NetlistSummary `json:"netlist,omitempty"`
	Failure    *Failure              `json:"failure,omitempty"`
}

// pinCheck compares what leaves a simulated board with what the model sends.
type pinCheck struct {
	PinReport
	board  *boardsim.Board
	random *rand.Rand
	frames *stimulus.Frames
	// scout shows what a frame would do, with no effect on the turns of model's groups.
	model, scout *golden.Switch
	state        golden.SwitchState
	// arriving counts the frames that have yet to reach the pins.
	ports, arriving int
	// due is the frames that each port has yet to send, and left what the pins have shown since they were last compared.
	due  map[int][][]byte
	left []boardsim.Crossing
	mu   sync.Mutex
}

// CheckHasPins refuses a design that gets no Ethernet on a board.
func CheckHasPins(design *hdlgen.Design, target constraints.Board) error {
	if boardsim.EthernetPorts(design, target) == 0 {
		return fmt.Errorf("%s has no Ethernet pins on %s; generate it with --blocks switch --board colorlight-5a-75b", design.Dir, target.Name)
	}
	return nil
}

// RunAtPins sends frames through the boot tables of a simulated board, from pin to pin at 1 Gb/s. A faulty
// board is a report with a Failure, not an error.
func RunAtPins(ctx context.Context, design *hdlgen.Design, options PinOptions) (*PinReport, error) {
	c, err := newPinCheck(design, options)
	if err != nil {
		return nil, err
	}
	if c.board, err = boardsim.Start(ctx, design, c.simulation(design, options)); err != nil {
		return nil, err
	}
	defer c.board.Close()
	defer progress.New(options.Progress, "Sending frames to the pins", -1).Done()
	_, err = c.board.Advance(waitStep)
	for total, turn := cmp.Or(options.Frames, DefaultPinFrames), 0; c.Frames < total && c.Failure == nil && err == nil; turn++ {
		c.sendTrain(1+turn%c.ports, min(trainFrames, total-c.Frames))
		err = c.awaitTrain()
	}
	if c.Failure == nil && err == nil {
		// Nothing more may leave.
		err = c.compareAfter(longestWait / 4)
	}
	return &c.PinReport, err
}

func newPinCheck(design *hdlgen.Design, options PinOptions) (*pinCheck, error) {
	if err := CheckHasPins(design, options.Board); err != nil {
		return nil, err
	}
	tables, err := bootTables(design)
	if err != nil {
		return nil, err
	}
	c := &pinCheck{
		PinReport: PinReport{Board: options.Board.Name}, random: rand.New(rand.NewPCG(options.Seed, 0)),
		ports: min(design.Switch.Ports, len(options.Board.Ethernet.Ports)), due: map[int][][]byte{}, state: golden.SwitchState{Down: map[uint32]bool{}},
	}
	c.state.Down[golden.LocalPort] = true // it has no pins
	for port := c.ports + 1; port <= design.Switch.Ports; port++ {
		c.state.Down[uint32(port)] = true
	}
	c.state.Full = slices.ContainsFunc(design.Flows.Tables, func(t hdlgen.FlowTable) bool {
		return 100*(t.TCAMEntries-t.WideEntries+t.HashedRules) >= design.Config.FullAt*t.Room()
	})
	routes := cmp.Or(tables.Routes, &table.RouteFile{}).Routes
	c.frames = stimulus.NewFrames(c.random, c.ports, tables.Flows.Flows, routes)
	c.frames.Longest = min(design.Switch.LongestFrame(), trainBytes)
	for _, model := range []**golden.Switch{&c.model, &c.scout} {
		if *model, err = switchModel(design, tables); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *pinCheck) simulation(design *hdlgen.Design, options PinOptions) boardsim.Options {
	// Ethernet allows each clock 100 ppm.
	phys := map[int]boardsim.PHY{1: {Plugged: true, PPM: 100}, 2: {Plugged: true, PPM: -100}}
	simulation := boardsim.Options{Board: options.Board.Name, PHYs: phys, Progress: options.Progress, Watch: func(crossing boardsim.Crossing) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.left = append(c.left, crossing)
	}}
	if n := options.Netlist; n != nil {
		c.Netlist = &n.NetlistSummary
		simulation.Netlist = &boardsim.Netlist{
			Top: board.Top{Name: n.Top, Files: n.Verilog}, ClocksPerBit: board.MinClocksPerBit, ClockMHz: cmp.Or(design.Switch.ClockMHz, options.Board.TargetMHz),
		}
	}
	return simulation
}

// sendTrain draws so many frames, and sends to a port those that are sure to have room.
func (c *pinCheck) sendTrain(port, frames int) {
	in, out := 0, 0
	for range frames {
		_, frame := c.frames.Next()
		frame = boardsim.Padded(frame)
		copied := 0
		result := c.scout.Forward(uint32(port), frame, c.state)
		for _, output := range result.Outputs {
			if output.Port != 0 {
				copied += len(boardsim.Padded(output.Frame))
			}
		}
		metered := slices.ContainsFunc(result.Hits, func(hit table.Flow) bool { return hit.Meter() != 0 })
		if metered || len(frame) > c.frames.Longest || in+len(frame) > trainBytes || out+copied > trainBytes {
			continue
		}
		in, out = in+len(frame), out+copied
		c.send(port, frame)
	}
}

func (c *pinCheck) send(port int, frame []byte) {
	burst := boardsim.NewBurst(frame)
	if c.Frames++; c.random.IntN(damagedOneIn) == 0 {
		c.Damaged++
		burst.Bytes[boardsim.PreambleBytes+c.random.IntN(len(frame)+boardsim.CheckBytes)] ^= 1 << c.random.IntN(8)
	} else {
		for _, output := range c.model.Forward(uint32(port), frame, c.state).Outputs {
			if output.Port != 0 {
				c.due[int(output.Port)] = append(c.due[int(output.Port)], boardsim.Padded(output.Frame))
			}
		}
	}
	c.arriving++
	c.board.Receive(port, burst)
}

// awaitTrain runs the board until the train has arrived and each of its copies has left.
func (c *pinCheck) awaitTrain() error {
	for waited := time.Duration(0); c.Failure == nil; waited += waitStep {
		if err := c.compareAfter(waitStep); err != nil {
			return err
		}
		port := c.portWithFramesDue()
		switch {
		case port == 0 && c.arriving == 0:
			return nil
		case waited < longestWait:
		case port == 0:
			c.fail(0, "the board never brought a link up", nil, nil)
		default:
			c.fail(port, "a frame did not leave", c.due[port][0], nil)
		}
	}
	return nil
}

func (c *pinCheck) portWithFramesDue() int {
	for port := 1; port <= c.ports; port++ {
		if len(c.due[port]) > 0 {
			return port
		}
	}
	return 0
}

func (c *pinCheck) compareAfter(wait time.Duration) error {
	_, err := c.board.Advance(wait)
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, got := range c.left {
		switch due := c.due[got.Port]; {
		case !got.Left:
			c.arriving--
		case len(due) == 0:
			c.fail(got.Port, "a frame left that the model does not send", nil, got.Frame)
		case got.Flaws != 0:
			c.fail(got.Port, "a frame left with "+got.Flaws.String(), due[0], got.Frame)
		case !bytes.Equal(due[0], got.Frame):
			c.fail(got.Port, "a frame differs from the model's", due[0], got.Frame)
		default:
			c.due[got.Port], c.Copies = due[1:], c.Copies+1
		}
	}
	c.left = nil
	return err
}

func (c *pinCheck) fail(port int, cause string, want, got []byte) {
	if c.Failure != nil {
		return
	}
	c.Mismatches, c.Failure = 1, &Failure{Cause: cause, Want: fmt.Sprintf("%x", want), Got: fmt.Sprintf("%x", got)}
	if port > 0 {
		c.Failure.Cause = fmt.Sprintf("on port %d, %s", port, cause)
	}
}
