package report

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"fsngen/device"
	"fsngen/internal/check/stimulus"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	shortFrameBytes = 64
	frameTries      = 400
	// frameTagBit is where the tag begins in the output's tuser.
	frameTagBit = 40
)

// frameProbe finds short frames that the boot tables pass on, those with one copy to a port first.
func (t *tracer) frameProbe() (*probe, error) {
	flows, err := t.design.BootFlows()
	if err != nil {
		return nil, err
	}
	var routes []table.Route
	if t.design.Routes != nil {
		if routes, err = t.design.BootRoutes(); err != nil {
			return nil, err
		}
	}
	var frames []verilator.Frame
	for traffic, try := stimulus.NewFrames(t.random, t.design.Switch.Ports, flows.Flows, routes), 0; try < frameTries; try++ {
		if inPort, data := traffic.Whole(0); len(data) <= shortFrameBytes {
			frames = append(frames, verilator.Frame{InPort: inPort, Data: append(data, make([]byte, shortFrameBytes-len(data))...)})
		}
	}
	outputs, err := t.sim.Forward(t.design, frames)
	if err != nil {
		return nil, err
	}
	var passed []int
	for i, copies := range outputs {
		if len(copies) > 0 {
			passed = append(passed, i)
		}
	}
	toPort := func(i int) int { return int(min(outputs[i][0].Port, 1)) }
	slices.SortStableFunc(passed, func(a, b int) int { return cmp.Or(len(outputs[a])-len(outputs[b]), toPort(b)-toPort(a)) })

	p := &probe{answer: describeFrames}
	for _, i := range passed[:min(len(passed), probeSamples)] {
		p.samples = append(p.samples, frameSample(frames[i]))
	}
	if len(p.samples) == 0 {
		back := table.Flow{Line: 1, Priority: 0xffff, Actions: table.Action{Kind: table.Output, Arg: table.PortIngress}.String()}
		p.lent = []device.Change{{Flow: &back}}
		p.note = "The boot tables passed none of the frames tried, so a flow that sends every frame back was first written over the bus."
		p.samples = slices.Repeat([]sample{frameSample(verilator.Frame{InPort: 1, Data: make([]byte, shortFrameBytes)})}, shownSamples)
	}
	return p, nil
}

func frameSample(f verilator.Frame) sample {
	return sample{f.Data, f.InPort, fmt.Sprintf("%d bytes of type %#x, from port %d", len(f.Data), f.Data[12:14], f.InPort)}
}

func describeFrames(beats []beat) string {
	var copies []string
	size := 0
	for _, b := range beats {
		if size += bits.OnesCount64(b.value("tkeep").Uint64()); !b.last() {
			continue
		}
		to := fmt.Sprint("port ", b.value("tdest"))
		if b.value("tdest").Sign() == 0 {
			to = "the controller"
		}
		copies, size = append(copies, fmt.Sprintf("%d bytes to %s", size, to)), 0
	}
	return strings.Join(copies, ", ")
}
