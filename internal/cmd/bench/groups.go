package main

import "fmt"

func groupTable(b *bench) error {
	b.say("`fsngen --blocks groups --ports N --board hx8k-breakout`, then `fsngen verify --headers 1000000 --updates 10000`,")
	b.say("with random groups, weights and liveness.")
	b.table("Ports", "Packets", "Updates", "Mismatches", "Beats a clock")
	for _, ports := range []int{1, 2, 3, 8, 31, 64} {
		design, _, err := b.generate("--blocks", "groups", "--board", "hx8k-breakout", "--ports", fmt.Sprint(ports))
		if err != nil {
			return err
		}
		r, _, err := b.verify(design, "--headers", "1000000", "--updates", "10000")
		if err != nil {
			return err
		}
		b.row(ports, r.Headers, r.Updates, r.Mismatches, r.LookupsPerClock)
	}
	design, _, err := b.generate("--blocks", "groups", "--board", "hx8k-breakout")
	if err != nil {
		return err
	}
	built, err := b.synth(design, "--core", "--freq", "125")
	b.say("\nWith 8 ports, `fsngen synth --core --freq 125` reaches %.1f MHz in %d logic cells and %d block RAMs.", built.FmaxMHz, built.LogicCells, built.BlockRAMs)
	return err
}
