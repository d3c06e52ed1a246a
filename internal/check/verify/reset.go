package verify

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

const (
	// A short run gets fewer resets.
	mostResets      = 12
	headersPerReset = 1600
	// Enough to fill a queue before the reset, and after it.
	resetLookups = 300
	resetFrames  = 40
	switchResets = 5
)

// resetPaces find the pipelines full, the queues full, and both in part.
var resetPaces = []verilator.Pace{{}, {Stall: 0.7}, {Idle: 0.2, Stall: 0.2, Burst: 20}}

// promisesQuietReset asks the design's datasheet, since the Verilog of earlier releases is ready during reset.
func promisesQuietReset(design *hdlgen.Design) bool {
	text, _ := os.ReadFile(filepath.Join(design.Dir, "datasheet.md"))
	return strings.Contains(strings.Join(strings.Fields(string(text)), " "), "Every `tready` output is low")
}

// checkResets resets a busy design. Nothing from before may come out, and the tables must answer as they did.
func (s *session) checkResets() error {
	checks := []func(before, after verilator.Pace) error{s.resetBus}
	for _, block := range s.blocks {
		checks = append(checks, block.checkReset)
	}
	for round := range min(max(s.report.PlannedHeaders/headersPerReset, 1), mostResets) {
		for _, check := range checks {
			before, after := resetPaces[round%len(resetPaces)], resetPaces[round%2]
			before.Seed, after.Seed = s.random.Uint64(), s.random.Uint64()
			if err := check(before, after); err != nil || s.report.Failure != nil {
				return err
			}
		}
	}
	return nil
}

// interrupt resets the design in the second half of a batch of so many beats.
func (s *session) interrupt(batch verilator.Batch, beats int) (*verilator.Outcome, error) {
	batch.Script = []verilator.Step{verilator.Await(beats/2 + s.random.IntN(beats/2)), verilator.ResetIn(s.random.IntN(4))}
	return s.simulate(batch)
}

// resetBus cuts each kind of access short. It leaves HOLD set, for the reset to clear.
func (s *session) resetBus(pace, _ verilator.Pace) error {
	old, stamp := s.random.Uint32(), s.random.Uint32()
	for _, cut := range []verilator.Step{verilator.Read(hdlgen.RegMagic), verilator.Write(hdlgen.RegFence, 0), verilator.Write(hdlgen.RegStamp, stamp)} {
		for clocks := range s.design.Bus.WriteClocks() + 1 {
			script := []verilator.Step{verilator.Write(hdlgen.RegStamp, old), verilator.Write(hdlgen.RegHold, 1), verilator.ResetIn(clocks), cut}
			if outcome, err := s.simulate(verilator.Batch{Script: script, Pace: pace}); outcome == nil {
				return err
			}
			outcome, err := s.runAccesses([]access{{step: verilator.Read(hdlgen.RegStamp), what: "reading STAMP after a reset"}}, 0)
			if outcome == nil {
				return err
			}
			if got := outcome.Steps[0].Data; got != old && cut != verilator.Write(hdlgen.RegStamp, got) {
				s.fail(Failure{Cause: fmt.Sprintf("a reset changed STAMP from %#x to %#x", old, got), Clock: s.report.Clocks})
			}
		}
	}
	return nil
}

func (f *fabricCheck) checkReset(before, after verilator.Pace) error {
	count := resetLookups * f.port.Inputs
	if outcome, err := f.interrupt(verilator.Batch{Inputs: f.inputs(f.drawn(count), &trial{}), Pace: before}, count); outcome == nil {
		return err
	}
	_, err := f.fly(f.drawn(count), after)
	return err
}

// checkReset does without turns, since a packet that is lost may or may not have taken one.
func (g *groupCheck) checkReset(before, _ verilator.Pace) error {
	for _, group := range g.ledger.allGroups() {
		if !makeStateless(&group) {
			continue
		}
		if err := g.require(device.Change{Group: &group}); err != nil {
			return err
		}
		g.model.Set(g.bySlot(group))
	}
	if err := g.flushWrites(); err != nil {
		return err
	}
	_, keys := g.drawPackets(resetLookups)
	inputs := map[string][]byte{"s_axis_groups": verilator.Beats(g.port, keys, func(int) uint64 { return 0 })}
	if outcome, err := g.interrupt(verilator.Batch{Inputs: inputs, Pace: before}, resetLookups); outcome == nil {
		return err
	}
	return g.runBatch(resetLookups, 0)
}

// checkReset resets a switch several times, since a frame is in each place for only a few clocks.
func (c *switchCheck) checkReset(before, after verilator.Pace) error {
	count, traffic := min(max(c.report.PlannedHeaders/20, 4), resetFrames), c.traffic(c.ledger.allFlows(), c.routes)
	for range min(max(c.report.PlannedHeaders/headersPerReset/2, 1), switchResets) {
		// What a reset leaves behind in a stage shows only if frames have work there.
		if c.mayLend() && c.report.Updates > 0 {
			if err := c.changePrograms(); err != nil {
				return err
			}
		}
		if err := c.settleGroups(); err != nil {
			return err
		}
		frames := make([]verilator.Frame, count)
		for i := range frames {
			frames[i].InPort, frames[i].Data = traffic.Whole(0)
		}
		beats, length := verilator.FrameBeats(c.design, frames)
		before.Seed = c.random.Uint64()
		if outcome, err := c.interrupt(verilator.Batch{Inputs: map[string][]byte{verilator.FramesIn: beats}, Pace: before}, length); outcome == nil {
			return err
		}
		batch := c.drawBatch()
		batch.Pace = after
		if _, err := c.runSteady(batch, drawFrames(traffic, count/2)); err != nil || c.report.Failure != nil {
			return err
		}
	}
	// Frames that a reset cut short are not counted, or are counted both ways.
	_, _, err := c.readTotals()
	return err
}
