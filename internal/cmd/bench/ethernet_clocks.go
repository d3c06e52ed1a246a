package main

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/fpga/synth"
)

// ethernetDesigns are the switches that must work on every board with Ethernet.
var ethernetDesigns = []struct {
	name  string
	flags []string
}{
	{"firewall", []string{"--blocks", "switch", "--flows", "examples/two-port-firewall/firewall.flows"}},
	{"general switch", []string{"--blocks", "switch"}},
}

func ethernetClocks(b *bench) error {
	b.say("`fsngen --blocks switch --board BOARD`, with and without the flows of [the two-port firewall](../examples/two-port-firewall/README.md),")
	b.say("then `fsngen synth --seeds 3`. This is the whole bitstream: core, MACs, bridge and PLL. Each seed's figure is given.")
	b.say("The ports' is that of the slower one, and must reach 125 MHz. A seed meets timing if every clock and")
	b.say("[every crossing](synthesis.md#clocks-and-crossings) does.")
	b.table("Design", "Board", "Seeds that meet timing", "Core's target, MHz", "Core, MHz", "Ports, MHz", "Slowest crossing, ns", "LUTs (predicted)", "Block RAMs (predicted)")
	for _, board := range []string{"colorlight-5a-75b", "colorlight-i5", "colorlight-i9"} {
		for _, d := range ethernetDesigns {
			design, _, err := b.generate(append([]string{"--board", board}, d.flags...)...)
			if err != nil {
				return err
			}
			built, err := b.synth(design, "--seeds", "3")
			if err != nil {
				return err
			}
			// A seed on which the router circled gave way to a later one, and counts as a miss.
			met := slices.DeleteFunc(slices.Clone(built.Seeds), func(s synth.SeedTiming) bool { return len(s.Misses()) > 0 })
			b.row(d.name, board, fmt.Sprint(len(met), " of ", built.Seeds[len(built.Seeds)-1].Seed), built.TargetMHz,
				eachSeed(built, "%.1f", coreMHz), eachSeed(built, "%.1f", slowerPortMHz), eachSeed(built, "%.2f", slowestCrossingNS),
				fmt.Sprintf("%d (%d)", built.LUTs, design.PredictedLUTs), fmt.Sprintf("%d (%d)", built.BlockRAMs, design.PredictedBlockRAMs))
		}
	}
	return nil
}

func eachSeed(built *synth.Report, format string, figure func(synth.Timing) float64) string {
	var shown []string
	for _, seed := range built.Seeds {
		shown = append(shown, fmt.Sprintf(format, figure(seed.Timing)))
	}
	return strings.Join(shown, ", ")
}

func coreMHz(t synth.Timing) float64 { return tenthsBelow(t.Clocks[0].FmaxMHz) }

func slowerPortMHz(t synth.Timing) float64 {
	return tenthsBelow(min(t.Clocks[1].FmaxMHz, t.Clocks[2].FmaxMHz))
}

func slowestCrossingNS(t synth.Timing) (slowest float64) {
	for _, crossing := range t.Crossings {
		slowest = max(slowest, crossing.DelayNS)
	}
	return slowest
}
