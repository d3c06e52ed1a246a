package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/emit"
	"fsngen/table"
)

func (a *app) warnAbout(d *hdlgen.Design) {
	for _, name := range d.Withheld {
		a.log.Warn(filepath.Join(d.Dir, name) + " is yours and was kept; to get the generated one, move it and generate again")
	}
	board, _ := constraints.Find(d.Board)
	if d.PredictedBlockRAMs > board.BlockRAMs {
		a.log.Warn(fmt.Sprintf("the design needs %d block RAMs and %s has %d; it can be simulated, but not built for this board",
			d.PredictedBlockRAMs, board.Name, board.BlockRAMs))
	}
	if d.PredictedLUTs > board.LUTs {
		a.log.Warn(fmt.Sprintf("the design needs about %d LUTs and %s has %d; it can be simulated, and fsngen explore may find one that fits",
			d.PredictedLUTs, board.Name, board.LUTs))
	}
	if d.Routes == nil {
		return
	}
	if d.Switch != nil && !d.Switch.Bridges && !d.IsRouter() && d.Routes.Prefixes == 0 {
		a.log.Warn("NORMAL routes in this switch, and drops every frame until routes are loaded")
	}
	if d.Config.LookupClocks > 1 && d.Config.Stages > 1 {
		a.log.Warn(fmt.Sprintf("with --lookup-clocks all levels share one stage, so --stages %d has no effect", d.Config.Stages))
	}
	for _, p := range d.Routes.Pipelines {
		if p.StageCount() < d.Config.Stages {
			a.log.Warn(fmt.Sprintf("%s has only %d levels, so it gets %[2]d stages, not %d", p.Family(), p.StageCount(), p.Stages))
		}
	}
}

func describeDesign(out io.Writer, d *hdlgen.Design) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	defer w.Flush()
	fmt.Fprintf(w, "Wrote %s: top module %s, %d block RAMs on %s\n", d.Dir, d.Top, d.PredictedBlockRAMs, d.Board)
	fmt.Fprintf(w, "  logic: about %d LUTs with the board top, %d as a core\n", d.PredictedLUTs, d.PredictedCoreLUTs)
	board, _ := constraints.Find(d.Board)
	if top, present := d.FrameTop(board); present {
		ports := "the controller port"
		if top.EthernetPorts > 0 {
			ports = fmt.Sprint(top.EthernetPorts, " Ethernet ports and ", ports)
		}
		fmt.Fprintf(w, "  board top: %s, in %d of those block RAMs\n", ports, top.BlockRAMs())
	}
	if d.Flows != nil && d.Flows.Supplied {
		fmt.Fprintf(w, "  at boot: floods every frame, by the one flow in %s\n", d.Flows.File)
	}
	for _, stream := range d.Streams {
		if stream.Frames {
			describeSwitch(w, d.Switch)
			if stream.LookupClocks > 0 {
				fmt.Fprintf(w, "  routed frames: one every %d clocks\n", stream.LookupClocks)
			}
			continue
		}
		if stream.Inputs > 0 {
			fmt.Fprintf(w, "  %s: %d inputs and %d ports, latency from %d clocks\n", stream.Name, stream.Inputs, stream.Outputs, stream.Latency)
			continue
		}
		rate := "a clock"
		if stream.LookupClocks > 0 {
			rate = fmt.Sprintf("every %d clocks", stream.LookupClocks)
		}
		if stream.TakesTurnsWith != "" {
			rate += ", in turns with " + stream.TakesTurnsWith
		}
		fmt.Fprintf(w, "  %s: one lookup %s, latency %d clocks\n", stream.Name, rate, stream.Latency)
	}
	if d.IsRouter() {
		fmt.Fprintf(w, "\nRouter: room for %d IPv4 routes, %d IPv6 routes and %d neighbours; fsngen offload makes it follow Linux\n",
			d.Config.IPv4Routes, d.Config.IPv6Routes, d.Config.Neighbours)
	}
	if d.Routes != nil {
		describeRoutes(w, d.Routes)
	}
	if d.Flows != nil {
		describeFlows(w, d.Dir, d.Flows)
	}
	if g := d.Groups; g != nil {
		fmt.Fprintf(w, "\nGroups: %d of %d, with up to %d buckets on %d ports\n", g.Count, g.Slots, g.Buckets, g.Ports)
	}
	if l := d.Labels; l != nil {
		fmt.Fprintf(w, "\nLabels: %d swaps and %d routes, with stacks of up to %d\n", l.SwapCount, l.RouteCount, l.Depth)
	}
	if t := d.TCAM; t != nil {
		fmt.Fprintf(w, "\nTCAM: %d entries of %d bits, style %s\n", t.Entries, t.KeyBits, t.Style)
	}
}

// describeReading lets the user check how a file of routes was understood.
func describeReading(w io.Writer, path string, routes *table.RouteFile) {
	if routes == nil {
		return
	}
	fmt.Fprintf(w, "\nRead %s in the format %s\n", path, routes.Format)
	for _, choice := range routes.Choices {
		fmt.Fprintln(w, " ", choice)
	}
}

func describeSwitch(w io.Writer, s *hdlgen.Switch) {
	fmt.Fprintf(w, "  frames: %d bits wide, on %d ports, of up to %d bytes; a 64-byte one every %d clocks at best\n", s.DataBits, s.Ports, s.MaxFrame, s.FrameClocks)
	if s.SharedTables {
		fmt.Fprintf(w, "  each flow table that a frame visits takes %d clocks\n", emit.VisitClocks)
	}
	edits := func(set action.Edits) string {
		if set == action.AllEdits {
			return "all"
		}
		return cmp.Or(strings.Join(set.Names(), ", "), "none")
	}
	fmt.Fprintf(w, "  edits in flows: %s; %s\n", edits(s.FlowEdits()), map[bool]string{true: "with an action set", false: "no action set"}[s.ActionSet])
	if s.Groups != nil {
		fmt.Fprintf(w, "  edits in buckets: %s\n", edits(s.BucketEdits()))
	}
	if s.GroupDepth > 1 {
		fmt.Fprintf(w, "  groups: chains of up to %d\n", s.GroupDepth)
	}
	if s.Meters > 0 {
		fmt.Fprintf(w, "  meters: %d\n", s.Meters)
	}
	if s.Managed {
		fmt.Fprintln(w, "  for a controller: port-mod, the LOCAL port, and packet-in on an invalid TTL")
	}
	if s.Bridges && s.Routes != nil {
		fmt.Fprintln(w, "  NORMAL: bridges, until the switch is given a route")
	} else if s.Bridges {
		fmt.Fprintln(w, "  NORMAL: bridges")
	}
}

func describeRoutes(w io.Writer, r *hdlgen.Routes) {
	fmt.Fprintf(w, "\nRoutes: %d prefixes, %d next hops, %d RAM bits", r.Prefixes, r.NextHops, r.RAMBits)
	if r.Prefixes > 0 {
		fmt.Fprintf(w, " (%.1f a prefix)", float64(r.RAMBits)/float64(r.Prefixes))
	}
	if r.Pipelines[0].Fabric != nil {
		fmt.Fprintf(w, "; %d subtrees migrated", r.Migrations)
	}
	for _, c := range r.Capacity {
		fmt.Fprintf(w, "\n  %s: sized for %d routes and %d next hops; any %d routes fit", c.Family, c.Routes, c.NextHops, c.Guaranteed)
	}
	fmt.Fprintln(w, "\n  memory\twidth\tdepth\tused\tblock RAMs")
	for _, m := range r.Memories {
		fmt.Fprintf(w, "  %s\t%d\t%d\t%d\t%d\n", m.Name, m.Width, m.Depth, m.Used, m.BlockRAMs)
	}
}

func describeFlows(w io.Writer, dir string, f *hdlgen.Flows) {
	fmt.Fprintf(w, "\nFlows: %s\n", flowSummary(f.FlowCounts))
	if f.PortNames != "" {
		pins, _ := os.ReadFile(filepath.Join(dir, f.PortNames))
		fmt.Fprintf(w, "Named ports have these numbers. For others, put such lines in the flow file:\n%s", pins)
	}
	for i, l := range f.Layouts() {
		t := f.Tables[i]
		if t.SharedBy > 1 {
			fmt.Fprintf(w, "\nTables 0 to %d share room for %d flows, which can match on these fields\n", t.SharedBy-1, t.Room())
		} else {
			fmt.Fprintf(w, "\nTable %d: %s\n", t.Table, flowSummary(t.FlowCounts))
		}
		for n, h := range l.HashedWords {
			fmt.Fprintf(w, "  hashed bank: %d of %d rules, in %d ways of %d words of %d bits; %s\n",
				t.InHashedBanks[n], h.Rules, h.Ways, 1<<h.IndexBits, h.Words.Width, l.DescribeSlices(h.Hashed))
		}
		fmt.Fprintf(w, "  narrow bank: %d of %d entries, %d bits, style %s\n",
			t.TCAMEntries-t.WideEntries, t.Narrow.Entries, t.Narrow.KeyBits, t.Narrow.Style)
		if t.Wide.Entries > 0 {
			fmt.Fprintf(w, "  full-width bank: %d of %d entries, %d bits, style %s\n", t.WideEntries, t.Wide.Entries, t.Wide.KeyBits, t.Wide.Style)
		}
		fmt.Fprintln(w, "  fields\tmethod\tbits before\tafter\tRAM bits")
		for s := range l.Subsets {
			plan := l.Summarise(s)
			fmt.Fprintf(w, "  %s\t%s\t%d\t%d\t%d\n", plan.Fields, plan.Method, plan.BitsBefore, plan.BitsAfter, plan.RAMBits)
		}
	}
}

func flowSummary(c hdlgen.FlowCounts) string {
	text := fmt.Sprintf("%d rules in %d entries", c.Rules, c.TCAMEntries)
	if c.HashedRules > 0 {
		text = fmt.Sprintf("%d rules, %d in block RAM and the others in %d entries", c.Rules, c.HashedRules, c.TCAMEntries)
	}
	if c.PlainBits == 0 {
		return text
	}
	return text + fmt.Sprintf("; %d TCAM bits for %d plain (%.0f%% saved), %d bits of encoder RAM",
		c.TCAMBits, c.PlainBits, 100*c.Saving(), c.EncoderRAMBits)
}
