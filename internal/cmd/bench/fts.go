package main

import (
	"fmt"
	"path/filepath"

	"fsngen/internal/study/fts"
	"fsngen/internal/study/topology"
)

func overflowSharing(b *bench) error {
	var large *topology.Graph
	var studied *fts.Result
	b.say("`fsngen fts TOPOLOGY`, %d flows. The paper reports 95%% within two extra hops, on an AS graph of 6,744 nodes.", fts.Defaults.Flows)
	b.table("Topology", "Full", "Weights", "Stranded", "Met a full switch", "Within two hops", "Extra hops", "Stretch", "Extra entries")
	var took cost
	for _, name := range []string{"Abilene.gml", "Geant2012.graphml", "Kdl.gml", "as20000102.txt"} {
		path, err := corpusPath("topologies/" + name)
		if err != nil {
			return err
		}
		if large, err = topology.Read(path); err != nil {
			return err
		}
		large.Name = name
		if took, err = timed(func() (err error) { studied, err = fts.Run(b.ctx, large, fts.Defaults); return err })(); err != nil {
			return err
		}
		for _, r := range studied.Rows() {
			b.row(name, r.FullSwitches, r.Weights, fts.Percent(r.Stranded), fts.Percent(r.MetFull),
				fts.Percent(r.WithinTwoHops), r.MeanExtraHops, r.MeanStretch, r.MeanExtraEntries)
		}
	}
	written, err := timed(func() error { return studied.WriteFolder(b.ctx, filepath.Join(b.dir, "fts")) })()
	if err != nil {
		return err
	}
	allPairs, err := fastest(timed(func() error {
		search := large.NewSearch()
		for node := range large.Nodes {
			search.From(node)
		}
		return nil
	}))
	if err != nil {
		return err
	}
	b.say("\nOn %s, planning, both scenarios and the experiment take %.1f s: %.1f times one all-pairs breadth-first search (%.2f s).",
		large.Name, took.seconds, took.seconds/allPairs.seconds, allPairs.seconds)
	b.say("Writing the folder takes %.1f s more. %d switches spill to a port above %d.", written.seconds, len(studied.BeyondHardware), fts.HardwarePorts)
	b.say("\n![Extra hops](fts-extra-hops.svg)\n![Stretch](fts-stretch.svg)\n![Extra entries](fts-extra-entries.svg)")
	return studied.SavePlots("docs")
}

func overflowMessages(b *bench) error {
	b.say("The four-switch experiment, with 100 entries; [overflow-sharing.md](overflow-sharing.md#the-four-switch-experiment) has the assumptions.")
	b.say("Cells give no overflow / eviction / sharing. The paper reports a hundred times fewer messages, 0.227 / 768 / under 8 ms,")
	b.say("and 15%% UDP loss with eviction. `fsngen fts` runs the first row.")
	b.table("Flows", "Seconds a flow", "Control messages", "Reduction", "Delay, ms", "Loss")
	for _, traffic := range []fts.Traffic{fts.DefaultTraffic, {Flows: 150, Seconds: 1}, {Flows: 150, Seconds: 60}, {Flows: 110, Seconds: 10}, {Flows: 200, Seconds: 10}} {
		e, err := fts.RunExperiment(traffic, fts.Defaults.Seed)
		if err != nil {
			return err
		}
		room, evict, share := e.NoOverflow, e.Eviction, e.Sharing
		b.row(e.Flows, e.Seconds, fmt.Sprintf("%d / %d / %d", room.ControlMessages, evict.ControlMessages, share.ControlMessages),
			fmt.Sprintf("%.0f×", e.MessageReduction), fmt.Sprintf("%.3f / %.3f / %.3f", room.MeanDelayMS, evict.MeanDelayMS, share.MeanDelayMS),
			fts.Percent(room.Loss)+" / "+fts.Percent(evict.Loss)+" / "+fts.Percent(share.Loss))
	}
	return nil
}
