package verify

import (
	"fmt"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
	"fsngen/sim/verilator"
)

// fenceRounds is how many fences are timed in a batch, since each meets the fabric's time in another phase.
const fenceRounds = 8

// only sends all of a flight to one input.
func (fl *flight) only(input int) *flight {
	all := slices.Concat(fl.sent...)
	clear(fl.sent)
	fl.sent[input] = all
	return fl
}

func (f *fabricCheck) failAt(outcome *verilator.Outcome, clock uint32, format string, args ...any) {
	f.fail(Failure{Cause: fmt.Sprintf(format, args...), Stream: f.port.Name, Clock: outcome.FirstClock + uint64(clock)})
}

// crossings returns the clocks of the beats on so many ports, in order.
func crossings(outcome *verilator.Outcome, ports int, name func(int) string) (clocks []uint32) {
	for n := range ports {
		clocks = append(clocks, outcome.Crossed[name(n)]...)
	}
	slices.Sort(clocks)
	return clocks
}

func countBefore(clocks []uint32, clock uint32) int {
	count, _ := slices.BinarySearch(clocks, clock)
	return count
}

// checkLatency uses one input at a time. With no rivals, nothing may wait.
func (f *fabricCheck) checkLatency() error {
	for input := range f.port.Inputs {
		for _, pace := range []verilator.Pace{{}, {Idle: 0.5}} {
			outcome, err := f.fly(f.drawn(f.rateLookups()/4).only(input), pace)
			if outcome == nil || f.report.Failure != nil {
				return err
			}
			accepted := outcome.Crossed[f.port.Input(input)]
			for i, left := range crossings(outcome, f.port.Outputs, f.port.Output) {
				if took := int(left - accepted[i]); took != f.port.Latency {
					f.failAt(outcome, accepted[i], "a descriptor with no rivals took %d clocks, not %d", took, f.port.Latency)
					return nil
				}
				if pace.Idle == 0 && accepted[i] != accepted[0]+uint32(i) {
					f.failAt(outcome, accepted[i], "input %d stalled with no rivals", input)
					return nil
				}
			}
		}
	}
	return nil
}

// checkFences sets HOLD, blocks the ports for a while, and asks that a fence ends with the fabric empty.
func (f *fabricCheck) checkFences() error {
	const stepsPerRound = 5
	each := f.port.Latency * f.port.Inputs
	fl := f.drawn((fenceRounds + 1) * each)
	for round := range fenceRounds {
		fl.script = append(fl.script, verilator.Await(round*each+1+f.random.IntN(each)), verilator.Write(hdlgen.RegHold, 1),
			verilator.BlockOutputs(round%2*f.random.IntN(3*f.port.DrainClocks())), verilator.Write(hdlgen.RegFence, 0), verilator.Write(hdlgen.RegHold, 0))
	}
	outcome, err := f.fly(fl, verilator.Pace{})
	if outcome == nil || f.report.Failure != nil {
		return err
	}
	accepted, left := crossings(outcome, f.port.Inputs, f.port.Input), crossings(outcome, f.port.Outputs, f.port.Output)
	for steps := range slices.Chunk(outcome.Steps[1:], stepsPerRound) {
		held, fenced := steps[1].EndClock+1, steps[3].EndClock+1
		if countBefore(accepted, fenced) != countBefore(accepted, held) {
			f.failAt(outcome, held, "a lookup was accepted while HOLD was set")
		} else if inside := countBefore(accepted, held) - countBefore(left, fenced); inside > 0 {
			f.failAt(outcome, fenced, "FENCE ended with %d earlier descriptors in the fabric", inside)
		}
	}
	return nil
}

// checkCredits blocks the ports of a mesh whose table is empty, so that any link will do. Nodes that
// choose by credit then take more than one chain of links can hold.
func (f *fabricCheck) checkCredits() error {
	if f.fabric.Radix < f.fabric.Nodes || f.routes.layout.StageCount() < 2 {
		return nil
	}
	if err := f.load(func(emit func(memory.Write)) error { return f.routes.load(nil, nil, emit) }); err != nil || f.report.Failure != nil {
		return err
	}
	// Each node lists two queues: one of times, and one of descriptors.
	chain := 0
	for stage := range slices.Chunk(f.port.Links, 2*f.fabric.Nodes) {
		chain += stage[0].Depth
	}
	// The inputs close when a port has been blocked for several latencies.
	chain = min(chain, 4*f.port.Latency-1)
	for input := range f.port.Inputs {
		fl := f.drawn(2 * chain).only(input)
		fl.script = []verilator.Step{verilator.BlockOutputs(3 * chain)}
		outcome, err := f.fly(fl, verilator.Pace{})
		if outcome == nil || f.report.Failure != nil {
			return err
		}
		if taken := countBefore(outcome.Crossed[f.port.Input(input)], outcome.Steps[1].EndClock+uint32(3*chain)); taken <= chain {
			f.failAt(outcome, uint32(taken), "with its port blocked, input %d took only %d descriptors, so links are not chosen by credit", input, taken)
		}
	}
	return nil
}
