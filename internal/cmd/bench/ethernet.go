package main

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"

	"fsngen/internal/check/pinlevel"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
)

func lineRate(b *bench) error {
	const shortest, longest, mixedFrames, shortFrames, linkChanges = 64, 1518, 500_000, 50_000, 200
	flows := filepath.Join(b.dir, "crossover.flows")
	if err := os.WriteFile(flows, []byte("in_port=1 actions=output:2\nin_port=2 actions=output:1\n"), 0o666); err != nil {
		return err
	}
	design, _, err := b.generate("--blocks", "switch", "--board", "colorlight-5a-75b", "--flows", flows)
	if err != nil {
		return err
	}
	ppm := [board.EthernetPorts]float64{100, -100}
	options := boardsim.Options{PHYs: map[int]boardsim.PHY{1: {Plugged: true, PPM: ppm[0]}, 2: {Plugged: true, PPM: ppm[1]}}}
	random := rand.New(rand.NewPCG(1, 1))
	run := func(name string, traffic func(*pinlevel.Rig) (pinlevel.Tallies, error)) error {
		rig, err := pinlevel.Start(b.ctx, design, options)
		if err != nil {
			return err
		}
		defer rig.Close()
		tallies, err := traffic(rig)
		for i, t := range tallies {
			b.row(name, i+1, t.Wanted, t.Left, t.Lost(), t.Counted[board.SendNoRoom]+t.Counted[board.DroppedDown], t.WantedBytes-t.LeftBytes,
				int(tallies.ForcedBytes(i+1, ppm)), t.Mbps())
		}
		return err
	}
	steady := func(frames int, length func(n int) int) func(*pinlevel.Rig) (pinlevel.Tallies, error) {
		return func(rig *pinlevel.Rig) (pinlevel.Tallies, error) {
			tallies, err := rig.Stream([...]pinlevel.Source{pinlevel.Frames(random, frames, length), pinlevel.Frames(random, frames, length)}, nil)
			if err != nil {
				return tallies, err
			}
			return tallies, errors.Join(tallies.CheckCounters(), tallies.CheckLoss(ppm))
		}
	}

	b.say("A two-flow switch for colorlight-5a-75b, simulated from its RGMII pins with a %g MHz core. Both ports receive at once, with the shortest gaps.", design.Switch.ClockMHz)
	b.say("Port 1's clock is 100 ppm fast and port 2's 100 ppm slow. Every frame that leaves is compared with the golden model.")
	b.say("In the mix, every third frame has any length from %d to %d bytes, and the others %[1]d to %[3]d. Bytes and Mb/s include preambles and gaps.", shortest, longest, 2*shortest-1)
	b.say("Forced is the bytes that the slower clock has no time for.")
	b.table("Frames", "Out of port", "Due", "Left", "Lost", "Counted as dropped", "Bytes lost", "Forced", "Mb/s")
	options.RealWaits = true
	if err := run("mix", steady(mixedFrames, func(n int) int {
		if n%3 == 0 {
			return shortest + random.IntN(longest-shortest+1)
		}
		return shortest + random.IntN(shortest)
	})); err != nil {
		return err
	}
	if err := run("64 bytes", steady(shortFrames, func(int) int { return shortest })); err != nil {
		return err
	}

	options.RealWaits = false
	rig, err := pinlevel.Start(b.ctx, design, options)
	if err != nil {
		return err
	}
	defer rig.Close()
	tallies, err := rig.Flap(random, linkChanges)
	b.say("\nThen links were unplugged or changed speed %d times under traffic. %d frames left whole, and %d were on the pins as their link failed.",
		linkChanges, tallies[0].Left+tallies[1].Left, tallies[0].Cut+tallies[1].Cut)
	b.say("No other was cut, joined or sent twice, and the board's counters accounted for every frame that it received.")
	return err
}
