package main

import (
	"encoding/json"
	"fmt"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/synth"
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
		{"example router", routerFlags, 64, 200_000},
		{"example router", routerFlags, 8, 20_000},
		{"example router", routerFlags, 512, 20_000},
		{"general switch", []string{"--blocks", "switch"}, 64, 20_000},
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

// builtSwitch verifies a switch and builds it.
func (b *bench) builtSwitch(flags []string, synthArgs ...string) (*hdlgen.Design, *synth.Report, error) {
	design, _, err := b.generate(flags...)
	if err != nil {
		return nil, nil, err
	}
	if _, _, err := b.verify(design, "--updates", "600"); err != nil {
		return nil, nil, err
	}
	built, err := b.synth(design, synthArgs...)
	return design, built, err
}

var builtSwitchTitles = []string{"MHz", "Aim", "LUTs", "Predicted LUTs", "Flip-flops", "Block RAMs", "Predicted RAMs"}

func builtSwitchCells(built *synth.Report, predictedLUTs int) []any {
	return []any{built.FmaxMHz, built.TargetMHz, built.LUTs, predictedLUTs, built.FlipFlops, built.BlockRAMs, built.PredictedBlockRAMs}
}

func switchClock(b *bench) error {
	b.say("The example router on colorlight-i5, after `fsngen verify --updates 600`: `fsngen synth --core --freq 125`.")
	b.table(append([]string{"Data bits"}, builtSwitchTitles...)...)
	for _, bits := range []string{"64", "32"} {
		design, built, err := b.builtSwitch(append([]string{"--board", "colorlight-i5", "--data-bits", bits}, routerFlags...), "--core", "--freq", "125")
		if err != nil {
			return err
		}
		b.row(append([]any{bits}, builtSwitchCells(built, design.PredictedCoreLUTs)...)...)
	}
	return nil
}

func generalSwitch(b *bench) error {
	b.say("`fsngen --blocks switch --board B`, `fsngen verify --updates 600` and `fsngen synth`, with no other flag. Each gave a bitstream if MHz reaches the aim.")
	b.table(append([]string{"Board", "Tables", "Entries", "Fields"}, builtSwitchTitles...)...)
	for _, board := range []string{"ulx3s-25f", "ulx3s-85f"} {
		design, built, err := b.builtSwitch([]string{"--blocks", "switch", "--board", board})
		if err != nil {
			return err
		}
		tables := design.Flows.Tables
		b.row(append([]any{board, len(tables), tables[0].Geometry.Rules(), len(tables[0].Fields)}, builtSwitchCells(built, design.PredictedLUTs)...)...)
	}
	return nil
}

func faucetSwitch(name string) func(*bench) error {
	return func(b *bench) error {
		flows, err := corpusPath("flows/" + name)
		if err != nil {
			return err
		}
		design, built, err := b.builtSwitch([]string{"--blocks", "switch", "--flows", flows})
		if err != nil {
			return err
		}
		b.say("All of %s as a switch on ulx3s-85f, after `fsngen verify --updates 600`: `fsngen synth`.", name)
		b.table(append([]string{"Rules", "Tables", "Ports"}, builtSwitchTitles...)...)
		b.row(append([]any{design.Flows.Rules, len(design.Flows.Tables), design.Switch.Ports}, builtSwitchCells(built, design.PredictedLUTs)...)...)
		return nil
	}
}
