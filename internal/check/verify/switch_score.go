package verify

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fsngen/golden"
	"fsngen/internal/compile/action"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// shownBytes is as much of a frame as a failure prints: all that the parser reads.
const shownBytes = 256

// scoreSteady gives each frame as many outputs as it should have, so that tags may repeat.
func (c *switchCheck) scoreSteady(batch verilator.Batch, frames []verilator.Frame, want []golden.FrameResult, outcome *verilator.Outcome) {
	sent, err := outcome.SentFrames(c.design)
	if err != nil {
		c.fail(Failure{Cause: err.Error(), Stream: "frames", Clock: c.report.Clocks})
		return
	}
	starts := c.startClocks(frames, outcome)
	for i, frame := range frames {
		own, tag := 0, verilator.FrameTag(c.design, i)
		for own < len(sent) && sent[own].Tag == tag && (own < len(want[i].Outputs) || !c.tagComesNext(want, i)) {
			own++
		}
		got := sent[:own]
		sent = sent[own:]
		if cause := cmp.Or(c.compareOutputs(frame, want[i], got), c.compareSenders(want[i], got)); cause != "" {
			c.noteWrong(batch, frames, i)
			c.failFrame(cause, frame, want[i], got, outcome.FirstClock+uint64(starts[i]))
			return
		}
		c.count(frame, want[i])
	}
	if len(sent) > 0 {
		c.fail(Failure{Cause: "an output that belongs to no frame", Stream: "frames", Got: describeSent(sent[:1]), Clock: c.report.Clocks})
	}
}

// tagComesNext says whether the next frame with any output has frame i's tag.
func (c *switchCheck) tagComesNext(want []golden.FrameResult, i int) bool {
	gap := 1 + slices.IndexFunc(want[i+1:], func(r golden.FrameResult) bool { return len(r.Outputs) > 0 })
	return gap > 0 && gap%verilator.DistinctTags(c.design) == 0
}

// startClocks returns the clock on which each frame's first beat was accepted.
func (c *switchCheck) startClocks(frames []verilator.Frame, outcome *verilator.Outcome) (clocks []uint32) {
	beat := 0
	for _, frame := range frames {
		clocks = append(clocks, outcome.Crossed[verilator.FramesIn][beat])
		full, rest := len(frame.Data)/(c.design.Switch.DataBits/8), len(frame.Data)%(c.design.Switch.DataBits/8)
		if beat += full; rest > 0 || full == 0 || c.nullBeats {
			beat++
		}
	}
	return clocks
}

// compareOutputs says what is wrong with a frame's outputs. Only the order on each port is fixed.
func (c *switchCheck) compareOutputs(frame verilator.Frame, want golden.FrameResult, got []verilator.SentFrame) string {
	if len(got) != len(want.Outputs) {
		return "wrong number of outputs"
	}
	wanted := slices.SortedStableFunc(slices.Values(want.Outputs), func(a, b golden.FrameOutput) int { return cmp.Compare(a.Port, b.Port) })
	for i, sent := range slices.SortedStableFunc(slices.Values(got), func(a, b verilator.SentFrame) int { return cmp.Compare(a.Port, b.Port) }) {
		switch {
		case sent.Port != wanted[i].Port:
			return "wrong port"
		case !bytes.Equal(sent.Data, wanted[i].Frame):
			return "wrong bytes"
		case sent.InPort != frame.InPort:
			return "wrong ingress port in tuser"
		case sent.Expired != wanted[i].Expired || sent.Bridged != wanted[i].Bridged:
			return "wrong reason in tuser"
		case sent.Queue != wanted[i].Queue:
			return "wrong queue in tid"
		case sent.Port == 0 && sent.Metadata != wanted[i].Metadata && c.design.Switch.TellsMetadata():
			return "wrong tmetadata"
		}
	}
	return ""
}

// compareSenders asks that a copy for the controller names a flow that the frame hit.
func (c *switchCheck) compareSenders(want golden.FrameResult, got []verilator.SentFrame) string {
	for _, sent := range got {
		named := func(hit table.Flow) bool { return c.numberOf(hit) == ruleNumber{sent.Table, sent.Rule} }
		if c.design.IsRouter() && sent.Table == action.HostTable || sent.Expired && len(want.Hits) == 0 {
			continue
		}
		if sent.Port == 0 && !slices.ContainsFunc(want.Hits, named) && (sent.Table != action.NoTable || c.design.Switch.Managed || !c.mayComeFromBucket(want)) {
			return fmt.Sprintf("tuser names rule number %d of table %d, which the frame did not hit", sent.Rule, sent.Table)
		}
	}
	return ""
}

// mayComeFromBucket says whether a group may have sent the frame to the controller, which names no flow.
func (c *switchCheck) mayComeFromBucket(result golden.FrameResult) bool {
	reachesGroup := slices.ContainsFunc(result.Hits, func(hit table.Flow) bool {
		return len(hit.Groups()) > 0 || strings.Contains(strings.ToLower(hit.Actions), "normal")
	})
	return reachesGroup && slices.ContainsFunc(c.ledger.allGroups(), func(g table.Group) bool {
		return slices.ContainsFunc(g.Buckets, func(b table.Bucket) bool { return b.Controller })
	})
}

func (c *switchCheck) failFrame(cause string, frame verilator.Frame, want golden.FrameResult, got []verilator.SentFrame, clock uint64) {
	var hits []string
	for _, hit := range want.Hits {
		hits = append(hits, hit.String())
	}
	wanted := make([]verilator.SentFrame, len(want.Outputs))
	for i, output := range want.Outputs {
		wanted[i] = verilator.SentFrame{Port: output.Port, Data: output.Frame}
	}
	c.fail(Failure{
		Cause: cause, Stream: "frames", Table: strings.Join(hits, "; "), Clock: clock,
		Header: fmt.Sprintf("from port %d, with ports %v down: %s", frame.InPort, c.portsDown(), describeBytes(frame.Data)),
		Want:   fmt.Sprintf("%s (%s)", describeSent(wanted), want.Verdict), Got: describeSent(got),
	})
}

func (c *switchCheck) portsDown() (down []int) {
	for port := 1; port <= c.ports; port++ {
		if c.state.Down[uint32(port)] {
			down = append(down, port)
		}
	}
	return down
}

func describeSent(frames []verilator.SentFrame) string {
	var parts []string
	for _, frame := range frames {
		parts = append(parts, fmt.Sprintf("to port %d: %s", frame.Port, describeBytes(frame.Data)))
	}
	return cmp.Or(strings.Join(parts, "; "), "nothing")
}

func describeBytes(frame []byte) string {
	return fmt.Sprintf("%d bytes, %x", len(frame), frame[:min(len(frame), shownBytes)])
}
