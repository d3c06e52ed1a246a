package main

import (
	"fmt"
	"path/filepath"

	"fsngen/internal/study/fts"
	"fsngen/internal/study/ftslive"
	"fsngen/internal/sys/toolchain"
)

// The model's table size and packet rate.
const liveRoom, livePacketsPerSecond = 100, 100

// Longer flows show a greater reduction, but every eviction costs milliseconds of simulation.
var liveTraffic = []fts.Traffic{{Flows: 150, Seconds: 1}}

func liveSharing(b *bench) error {
	design, err := ftslive.Generate(b.ctx, filepath.Join(b.dir, "fts-live"))
	if err != nil {
		return err
	}
	b.say("The same experiment on four simulated switches' Verilog under os-ken; [serve.md](serve.md#the-four-switch-experiment) has the setup.")
	b.say("Cells give no overflow / eviction / sharing. Every packet arrived once and unchanged. The model has as many packets on average.")
	b.table("Source", "Flows", "Packets a flow", "Control messages", "Reduction", "Sharing over no overflow", "Packet-ins", "Flow-mods", "Packets by S4")
	for _, traffic := range liveTraffic {
		each := int(traffic.Seconds * livePacketsPerSecond)
		var results [3]ftslive.Result
		for i, trial := range []ftslive.Trial{{Room: ftslive.Entries - 1}, {Room: liveRoom}, {Room: liveRoom, Sharing: true}} {
			trial.Flows, trial.Packets = traffic.Flows, traffic.Flows*each
			if results[i], err = trial.Run(b.ctx, design); err != nil {
				return err
			}
		}
		model, err := fts.RunExperiment(traffic, fts.Defaults.Seed)
		if err != nil {
			return err
		}
		row := func(source string, room, evict, share int, more ...any) {
			b.row(append([]any{source, traffic.Flows, each, fmt.Sprintf("%d / %d / %d", room, evict, share),
				fmt.Sprintf("%.0f×", float64(evict)/float64(share)), fmt.Sprintf("%+.1f%%", 100*float64(share-room)/float64(room))}, more...)...)
		}
		room, evict, share := results[0], results[1], results[2]
		row("Verilog and os-ken", room.Messages(), evict.Messages(), share.Messages(),
			fmt.Sprintf("%d / %d / %d", room.PacketIns, evict.PacketIns, share.PacketIns),
			fmt.Sprintf("%d / %d / %d", room.FlowMods, evict.FlowMods, share.FlowMods),
			fmt.Sprintf("%d / %d / %d", room.ByS4, evict.ByS4, share.ByS4))
		row("Model", model.NoOverflow.ControlMessages, model.Eviction.ControlMessages, model.Sharing.ControlMessages, "", "", "")
	}
	b.row("Paper (Mininet, Ryu, iperf)", "", "", "", "about 100×", "+13.5%", "", "", "")
	b.tools[toolchain.Verilator.Name], _ = toolchain.Verilator.Version(b.ctx)
	return nil
}
