package main

func labelStage(b *bench) error {
	design, _, err := b.generate("--blocks", "labels", "--board", "hx8k-breakout")
	if err != nil {
		return err
	}
	checked, _, err := b.verify(design, "--headers", "1000000", "--updates", "10000")
	if err != nil {
		return err
	}
	built, err := b.synth(design, "--core", "--freq", "125")
	b.say("`fsngen --blocks labels --board hx8k-breakout` (stacks of %d), `fsngen verify`, then `fsngen synth --core --freq 125`.", design.Labels.Depth)
	b.table("Headers", "Updates", "Mismatches", "Headers a clock", "MHz", "Logic cells", "Block RAMs")
	b.row(checked.Headers, checked.Updates, checked.Mismatches, checked.LookupsPerClock, built.FmaxMHz, built.LogicCells, built.BlockRAMs)
	return err
}
