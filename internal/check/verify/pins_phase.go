package verify

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/boardsim"
)

// EndAtPins adds a run through the RGMII pins to the report of a switch that has passed, if its board has them.
func (r *Report) EndAtPins(ctx context.Context, design *hdlgen.Design, options Options) error {
	target, err := constraints.Find(cmp.Or(design.Board, constraints.DefaultBoard))
	if err != nil || r.Failure != nil || boardsim.EthernetPorts(design, target) == 0 {
		return err
	}
	start := time.Now()
	pins, err := RunAtPins(ctx, design, PinOptions{Board: target, Seed: options.Seed, Progress: options.Progress})
	if err != nil {
		return err
	}
	r.Coverage["pins"], r.Failure, r.Mismatches = pins, pins.Failure, pins.Mismatches
	r.Phases = append(r.Phases, Phase{Name: "Ethernet pins", Took: time.Since(start), Failed: pins.Failure != nil})
	return nil
}

func (r *PinReport) String() string {
	return fmt.Sprintf("%d frames into the RGMII pins of %s, %d with a bad check sequence; %d copies left", r.Frames, r.Board, r.Damaged, r.Copies)
}
