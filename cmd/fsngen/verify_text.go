package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/sys/quote"
)

// replayCommand is "" if nothing failed in a simulation.
func replayCommand(design *hdlgen.Design, report *verify.Report, options verify.Options) string {
	if report.Failure == nil || report.Failure.Clock == 0 {
		return ""
	}
	command := fmt.Sprintf("fsngen verify %s --seed %d --headers %d", quote.Path(design.Dir), report.Seed, report.PlannedHeaders)
	if usual, _ := verify.UsualEffort(design, options.Simulator); options.Updates != usual || options.Changes != nil {
		command += fmt.Sprint(" --updates ", options.Updates)
	}
	if options.Changes != nil {
		command += " --changes " + quote.Path(options.Changes.Name)
	}
	if report.Shard != "" {
		command += " --shard " + report.Shard
	}
	if options.AllowHolds {
		command += " --allow-holds"
	}
	if report.Netlist != nil {
		command += " --netlist --board " + report.Netlist.Board
	}
	if report.Simulator == verify.Icarus {
		command += " --simulator " + verify.Icarus
	}
	return command + " --waveform mismatch.vcd"
}

func describeVerification(w io.Writer, r *verify.Report, replay string) {
	verdict := "PASS"
	if r.Failure != nil {
		verdict = "FAIL"
	}
	fmt.Fprintf(w, "%s: %d mismatches in %d lookups", verdict, r.Mismatches, r.Headers)
	if r.LookupsPerClock > 0 {
		fmt.Fprintf(w, ", at %.3f lookups a clock", r.LookupsPerClock)
	}
	fmt.Fprintf(w, "\n  %d updates with %d more lookups and %d stalls; %d others did not fit\n", r.Updates, r.UpdateHeaders, r.Stalls, r.Refused)
	if r.Changes > 0 {
		fmt.Fprintf(w, "  those include the %d listed changes, but for any that deleted an absent route\n", r.Changes)
	}
	if r.Shard != "" {
		fmt.Fprintln(w, "  this was shard", r.Shard)
	}
	if r.HeldClocks > 0 {
		fmt.Fprintf(w, "  lookups were held for %d clocks while tables were encoded afresh\n", r.HeldClocks)
	}
	if r.RandomTables > 0 {
		fmt.Fprintf(w, "  %d random tables with %d more lookups\n", r.RandomTables, r.RandomHeaders)
	}
	if n := r.Netlist; n != nil {
		fmt.Fprintf(w, "  simulated the netlist for %s: %d LUTs, %d flip-flops and %d block RAMs, %d with their output register\n",
			n.Board, n.LUTs, n.FlipFlops, n.BlockRAMs, n.RegisteredBlockRAMs)
	}
	if r.Simulator == verify.Icarus {
		fmt.Fprintln(w, "  simulated in Icarus, with the outputs watched for X and Z")
	}
	for _, note := range r.Notes {
		fmt.Fprintln(w, "  note:", note)
	}
	f := r.Failure
	if f == nil {
		for _, stream := range slices.Sorted(maps.Keys(r.Coverage)) {
			fmt.Fprintf(w, "  %s: %s\n", stream, r.Coverage[stream])
		}
		return
	}
	describeFields(w, [][2]string{
		{"cause", f.Cause}, {"seed", fmt.Sprint(r.Seed)}, {"stream", f.Stream}, {"table", f.Table}, {"header", f.Header},
		{"model", f.Want}, {"rtl", f.Got}, {"clock", fmt.Sprint(f.Clock)}, {"replay", replay},
	})
	if f.Shrunk != nil {
		describeShrunk(w, f.Shrunk)
	} else if f.NotShrunk != "" {
		fmt.Fprintln(w, "Not shrunk:", f.NotShrunk)
	}
}

// describeShrunk lists the rules that are left, or the first of them.
func describeShrunk(w io.Writer, s *verify.Shrunk) {
	const mostListed = 20
	traffic := "one header"
	if len(s.Frames) == 1 {
		traffic = "one frame"
	} else if len(s.Frames) > 1 {
		traffic = fmt.Sprint(len(s.Frames), " frames in a row")
	}
	fmt.Fprintf(w, "Shrunk from %d rules to %d, and %s", s.Of, len(s.Rules), traffic)
	if !s.Minimal {
		fmt.Fprint(w, ", before the search ran out of time")
	}
	fmt.Fprintln(w, ":")
	for _, rule := range s.Rules[:min(len(s.Rules), mostListed)] {
		fmt.Fprintln(w, "   ", rule)
	}
	if more := len(s.Rules) - mostListed; more > 0 {
		fmt.Fprintf(w, "    and %d more, which --json lists\n", more)
	}
	describeFields(w, [][2]string{
		{"cause", s.Cause}, {"header", s.Header}, {"model", s.Want}, {"rtl", s.Got}, {"saved", s.Dir}, {"replay", s.Replay},
	})
	if len(s.Needs) > 0 {
		fmt.Fprintf(w, "  fsngen forward cannot replay this, since it needs %s\n", strings.Join(s.Needs, ", and "))
	}
}

// describeFields leaves out those with no value.
func describeFields(w io.Writer, fields [][2]string) {
	for _, field := range fields {
		if field[1] != "" {
			fmt.Fprintf(w, "  %-7s %s\n", field[0]+":", field[1])
		}
	}
}
