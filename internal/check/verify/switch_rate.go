package verify

import (
	"slices"

	"fsngen/device"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	rateFrames     = 200
	rateFrameBytes = 64
	// rateTries bounds the search for frames that the tables pass on at their own length.
	rateTries = 30 * rateFrames
)

// measureRate sends short frames back to back that each get one output, no longer or shorter.
func (c *switchCheck) measureRate() error {
	batch := verilator.Batch{Pins: c.batchWithDown(0).Pins}
	frames, err := c.findPlainFrames()
	if err != nil {
		return err
	}
	if len(frames) > 0 {
		return c.timeFrames(batch, frames)
	}
	// The tables pass no such frame, so a flow is lent that passes all.
	lent := table.Flow{Line: 1, Priority: 0xffff, Actions: table.Action{Kind: table.Output, Arg: table.PortIngress}.String()}
	if slices.ContainsFunc(c.ledger.allFlows(), func(f table.Flow) bool { return f.Key() == lent.Key() }) {
		return nil
	}
	if made, err := c.change(device.Change{Flow: &lent}); !made {
		return err
	}
	if err := c.timeFrames(batch, []verilator.Frame{{InPort: 1, Data: make([]byte, rateFrameBytes)}}); err != nil {
		return err
	}
	_, err = c.change(device.Change{Flow: &lent, Delete: true})
	return err
}

func (c *switchCheck) findPlainFrames() (frames []verilator.Frame, err error) {
	// A model of its own, since asking the real one would use up its groups' turns.
	scratch, err := c.newModel()
	traffic := c.traffic(c.ledger.allFlows(), c.routes)
	for try := 0; try < rateTries && len(frames) < rateFrames && err == nil; try++ {
		inPort, data := traffic.Whole(0)
		if len(data) > rateFrameBytes {
			continue
		}
		data = append(data, make([]byte, rateFrameBytes-len(data))...)
		if outputs := scratch.Forward(inPort, data, c.state).Outputs; len(outputs) == 1 && len(outputs[0].Frame) == rateFrameBytes {
			frames = append(frames, verilator.Frame{InPort: inPort, Data: data})
		}
	}
	return frames, err
}

// timeFrames sends the frames twice and times the second lot, by when the queues have settled.
// They then serve to time a fence.
func (c *switchCheck) timeFrames(batch verilator.Batch, frames []verilator.Frame) error {
	frames = slices.Repeat(frames, rateFrames/len(frames)+1)[:rateFrames]
	outcome, err := c.runSteady(batch, slices.Repeat(frames, 2))
	if outcome == nil || c.report.Failure != nil {
		return err
	}
	sent := outcome.Crossed[verilator.FramesOut]
	c.noteRate(len(sent)/2, sent[len(sent)/2:])
	return c.unlessSlow(func() error { return c.checkFence(batch, frames) })()
}
