// Package pinlevel sends frames through a simulated board's RGMII pins, and checks what leaves against the golden model.
package pinlevel

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"fsngen/device/serial"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
)

const (
	// Step is the simulated time between looks at the pins.
	Step = 20 * time.Microsecond
	// queuedBytes keeps a port busy for two steps at 1000 Mb/s, after the frame that it has begun.
	queuedBytes = 2 * int(Step/(8*time.Nanosecond))
	// anyBaud will do for a pseudo-terminal.
	anyBaud = 115200
)

// Rig is a simulated board with a link partner on each port.
type Rig struct {
	*boardsim.Board
	// Host is the far end of its serial line, which works only between streams.
	Host *serial.Port
	// Model and State say what should leave.
	Model *golden.Switch
	State golden.SwitchState

	design *hdlgen.Design
	random *rand.Rand
	// queued holds the offers that have yet to cross each port's pins.
	queued [board.EthernetPorts][]Offer
	exits  [board.EthernetPorts]exit

	crossings []boardsim.Crossing
	watching  sync.Mutex
}

// Start boots a board, with the golden model of its boot tables. A port that options.PHYs leaves out has a gigabit link.
func Start(ctx context.Context, design *hdlgen.Design, options boardsim.Options) (_ *Rig, err error) {
	r := &Rig{design: design, random: rand.New(rand.NewPCG(options.Seed, 0)), State: golden.SwitchState{Down: map[uint32]bool{golden.LocalPort: true}}}
	if r.Model, err = verify.BootModel(design); err != nil {
		return nil, err
	}
	for port := board.EthernetPorts + 1; port <= design.Switch.Ports; port++ {
		r.State.Down[uint32(port)] = true
	}
	phys := map[int]boardsim.PHY{1: {Plugged: true}, 2: {Plugged: true}}
	maps.Copy(phys, options.PHYs)
	options.PHYs, options.Watch = phys, func(c boardsim.Crossing) {
		r.watching.Lock()
		defer r.watching.Unlock()
		r.crossings = append(r.crossings, c)
	}
	if r.Board, err = boardsim.Start(ctx, design, options); err != nil {
		return nil, err
	}
	if r.Host, err = serial.Open(ctx, r.Path, anyBaud, design); err != nil {
		return nil, errors.Join(err, r.Board.Close())
	}
	return r, nil
}

// Close ends the simulation.
func (r *Rig) Close() error { return errors.Join(r.Host.Close(), r.Board.Close()) }

// Stream keeps each port busy until its source, which may be nil, runs out, and then waits for the last frame to leave.
// eachStep, unless nil, is called at each Step until then. A wrong frame is a Fault; a lost one is only counted.
func (r *Rig) Stream(sources [board.EthernetPorts]Source, eachStep func()) (tallies Tallies, err error) {
	before, err := r.Counts()
	if err != nil {
		return tallies, err
	}
	r.exits = [board.EthernetPorts]exit{}
	if _, err := r.Advance(0); err != nil {
		return tallies, err
	}
	for silence := time.Duration(0); silence < r.patience(); silence += Step {
		if r.feed(&sources) {
			silence = 0
			if eachStep != nil {
				eachStep()
			}
		}
		if _, err := r.Advance(Step); err != nil {
			return tallies, err
		}
		if crossed, err := r.score(); err != nil {
			return tallies, err
		} else if crossed {
			silence = 0
		}
	}
	if err := r.Settle(); err != nil {
		return tallies, err
	}
	after, err := r.Counts()
	if err != nil {
		return tallies, err
	}
	_, err = r.score()
	for i := range tallies {
		tallies[i] = r.exits[i].Tally
		for counter := range board.PortCounters {
			tallies[i].Counted[counter] = int(uint32(after[i][counter] - before[i][counter]))
		}
	}
	return tallies, err
}

// patience is how long the pins must be silent for a stream to be over.
func (r *Rig) patience() (longest time.Duration) {
	for i := range r.exits {
		if r.exits[i].waiting() {
			// A byte may take this long in the core, at its narrowest and slowest, and again on either side of it.
			const inside = 3 * 50 * time.Nanosecond
			onWire := 8 * time.Microsecond / time.Duration(r.PHY(i+1).Mbps())
			longest = max(longest, time.Duration(r.design.Switch.LongestFrame())*(inside+onWire))
		}
	}
	return longest + 2*Step
}

// feed tops up the ports, and says whether any has something to receive.
func (r *Rig) feed(sources *[board.EthernetPorts]Source) (busy bool) {
	for i := range sources {
		bytes := 0
		for _, offer := range r.queued[i][min(1, len(r.queued[i])):] {
			bytes += wireBytes(offer.Frame) + offer.ExtraGap
		}
		for sources[i] != nil && bytes*1000 < queuedBytes*r.PHY(i+1).Mbps() {
			offer, more := sources[i]()
			if !more {
				sources[i] = nil
				break
			}
			if len(r.queued[i]) > 0 {
				bytes += wireBytes(offer.Frame) + offer.ExtraGap
			}
			r.queued[i] = append(r.queued[i], offer)
			r.Receive(i+1, offer.burst(r.random))
		}
		busy = busy || len(r.queued[i]) > 0
	}
	return busy
}

// score takes in what has crossed the pins, and says whether anything has.
func (r *Rig) score() (bool, error) {
	r.watching.Lock()
	crossings := r.crossings
	r.crossings = nil
	r.watching.Unlock()
	for _, c := range crossings {
		if !c.Left {
			r.enter(c)
		} else if err := r.exits[c.Port-1].see(c); err != nil {
			return false, err
		}
	}
	return len(crossings) > 0, nil
}

func (r *Rig) enter(c boardsim.Crossing) {
	offer := r.queued[c.Port-1][0]
	r.queued[c.Port-1] = slices.Delete(r.queued[c.Port-1], 0, 1)
	if c.Flaws == boardsim.LinkLost {
		return
	}
	counter := offer.counter(r.design.Switch.LongestFrame())
	if r.exits[c.Port-1].Entered[counter]++; counter != board.Received {
		return
	}
	for _, output := range r.Model.Forward(uint32(c.Port), offer.Frame, r.State).Outputs {
		if output.Port >= 1 && output.Port <= board.EthernetPorts {
			r.exits[output.Port-1].expect(c.Port, output.Frame)
		}
	}
}
