package verify

import (
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

// crowdFrames is more than the egress can queue, so that some must wait in the stages.
const crowdFrames = 48

// checkFence holds frames back, and then lets them go towards a blocked output. A fence must last
// until they move again. Each frame has one output.
func (c *switchCheck) checkFence(batch verilator.Batch, frames []verilator.Frame) error {
	stream, _ := c.design.Stream("frames")
	filled := stream.Latency + crowdFrames*rateFrameBytes*8/min(c.design.Switch.DataBits, 64)
	batch.Script = []verilator.Step{
		verilator.Sleep(filled), verilator.Write(hdlgen.RegHold, 0),
		verilator.BlockOutputs(filled + 2*stream.DrainClocks()), verilator.Sleep(filled), verilator.Write(hdlgen.RegFence, 0),
	}
	if err := c.sim.WriteAll([]hdlgen.BusWrite{{Address: hdlgen.RegHold, Data: 1}}); err != nil {
		return err
	}
	outcome, err := c.runSteady(batch, frames[:crowdFrames])
	if outcome == nil || c.report.Failure != nil {
		return err
	}
	sent, release, fence := outcome.Crossed[verilator.FramesOut], outcome.Steps[1], outcome.Steps[4]
	failure := Failure{Stream: "frames", Clock: outcome.FirstClock + uint64(fence.EndClock)}
	switch {
	case len(sent) == 0:
	case sent[0] < release.StartClock:
		failure.Cause = "a frame left while HOLD was set"
	case sent[0] > fence.EndClock:
		failure.Cause = "FENCE ended while earlier frames waited in the stages"
	}
	if failure.Cause != "" {
		c.fail(failure)
	}
	return nil
}
