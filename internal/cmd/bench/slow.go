package main

import (
	"fmt"
	"strings"
)

func slowLookups(b *bench) error {
	stanford, err := corpusPath("routes/stanford.routes")
	if err != nil {
		return err
	}
	b.say("`fsngen --routes stanford.routes --board icebreaker FLAGS`, `fsngen verify --updates 1000`, then `fsngen synth`, which")
	b.say("builds the board top. The part has 30 block RAMs and 5,280 logic cells. Latency is that of the slower family.")
	b.table("Flags", "Mismatches", "Updates refused", "MHz", "Latency", "Logic cells", "LUTs (predicted)", "Block RAMs (predicted)")
	for _, flags := range [][]string{{"--lookup-clocks", "16"}, {"--lookup-clocks", "32", "--ipv6-routes", "100"}} {
		design, _, err := b.generate(append([]string{"--routes", stanford, "--board", "icebreaker"}, flags...)...)
		if err != nil {
			return err
		}
		checked, _, err := b.verify(design, "--updates", "1000")
		if err != nil {
			return err
		}
		built, err := b.synth(design)
		if err != nil {
			return err
		}
		b.row("`"+strings.Join(flags, " ")+"`", checked.Mismatches, checked.Refused, tenthsBelow(built.FmaxMHz), design.Streams[len(design.Streams)-1].Latency,
			built.LogicCells, fmt.Sprintf("%d (%d)", built.LUTs, design.PredictedLUTs), fmt.Sprintf("%d (%d)", built.BlockRAMs, design.PredictedBlockRAMs))
	}
	return nil
}
