package main

import (
	"encoding/json"
	"fmt"

	"fsngen/golden"
)

const routerStem = "examples/router/router"

var routerFlags = []string{
	"--blocks", "switch", "--ports", "4", "--flows", routerStem + ".flows", "--routes", routerStem + ".routes", "--groups", routerStem + ".groups",
}

func switchFrames(b *bench) error {
	b.say("`fsngen verify --headers N --updates 600`, with random idle clocks, back-pressure and dead ports. Every counter is compared, " +
		"and frames in must equal frames forwarded plus counted drops. The rate is for back-to-back 64-byte frames with one output each. " +
		"Frames sent during updates are among the forwarded and dropped, and not in N.")
	b.table("Design", "Data bits", "N", "Updates", "Forwarded", "Dropped", "Mismatches", "Output beats a clock")
	for _, run := range []struct {
		name         string
		flags        []string
		bits, frames int
	}{
		{"example router", routerFlags, 64, 1_000_000},
		{"example router", routerFlags, 8, 20_000},
		{"example router", routerFlags, 512, 20_000},
		{"general switch", []string{"--blocks", "switch"}, 64, 100_000},
	} {
		design, _, err := b.generate(append([]string{"--data-bits", fmt.Sprint(run.bits)}, run.flags...)...)
		if err != nil {
			return err
		}
		checked, _, err := b.verify(design, "--headers", fmt.Sprint(run.frames), "--updates", "600")
		if err != nil {
			return err
		}
		var covered struct{ Verdicts map[string]int }
		if err := json.Unmarshal(checked.Coverage["frames"], &covered); err != nil {
			return err
		}
		forwarded, all := covered.Verdicts[golden.FrameForwarded.String()], 0
		for _, count := range covered.Verdicts {
			all += count
		}
		b.row(run.name, run.bits, checked.Headers, checked.Updates, forwarded, all-forwarded, checked.Mismatches, checked.LookupsPerClock)
	}
	return nil
}

func switchClock(b *bench) error {
	design, _, err := b.generate(routerFlags...)
	if err != nil {
		return err
	}
	built, err := b.synth(design, "--core", "--freq", "110")
	b.say("The example router with a 64-bit path, on ulx3s-85f: `fsngen synth --core --freq 110`.")
	b.table("MHz", "LUTs", "Flip-flops", "Block RAMs")
	b.row(built.FmaxMHz, built.LUTs, built.FlipFlops, built.BlockRAMs)
	return err
}
