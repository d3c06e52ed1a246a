package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/internal/verify"
)

func (a *app) verifyCommand() *cobra.Command {
	options := verify.Options{Progress: a.stderr, RandomTables: verify.DefaultRandomTables}
	var port *deviceFlags
	cmd := &cobra.Command{
		Use:   "verify [DIR]",
		Short: "Check a design's Verilog, as it stands, against the golden model",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("headers") && options.Headers < 1 {
				return fmt.Errorf("--headers %d would check nothing; give 1 or more", options.Headers)
			}
			if options.Updates < 0 {
				return fmt.Errorf("--updates %d is out of range; give 0 or more", options.Updates)
			}
			design, err := hdlgen.Open(designDir(args))
			if err != nil {
				return err
			}
			report, err := runVerification(cmd.Context(), design, port, options)
			if err != nil {
				return err
			}
			if options.Waveform != "" {
				a.log.Info("wrote the waveform", "file", options.Waveform)
			}
			result := struct {
				*verify.Report
				Replay string `json:"replay,omitempty"`
			}{report, replayCommand(design, report, options)}
			err = a.print(result, func(w io.Writer) { describeVerification(w, report, result.Replay) })
			if err == nil && report.Failure != nil {
				err = failedCheck{errors.New(design.Dir + " failed verification")}
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&options.Headers, "headers", 0, "lookups in the boot tables (default: enough for every edge, and 200000 or more)")
	flags.IntVar(&options.Updates, "updates", verify.DefaultUpdates, "changes to make under traffic")
	flags.BoolVar(&options.AllowHolds, "allow-holds", false, "let updates encode a flow table afresh, which holds lookups")
	port = addDeviceFlags(cmd)
	flags.Uint64Var(&options.Seed, "seed", 1, "seed of all random stimulus")
	flags.StringVar(&options.Waveform, "waveform", "", "write the clocks around the first failure to a VCD `FILE`")
	return cmd
}

func runVerification(ctx context.Context, design *hdlgen.Design, port *deviceFlags, options verify.Options) (*verify.Report, error) {
	if port.path == "" {
		return verify.Run(ctx, design, options)
	}
	if options.Waveform != "" {
		return nil, errors.New("a device gives no waveform; leave out --device or --waveform")
	}
	board, err := port.open(ctx, design)
	if err != nil {
		return nil, err
	}
	defer board.Close()
	return verify.RunOnBoard(ctx, design, board, options)
}

// replayCommand is "" if nothing failed in a simulation.
func replayCommand(design *hdlgen.Design, report *verify.Report, options verify.Options) string {
	if report.Failure == nil || report.Failure.Clock == 0 {
		return ""
	}
	command := fmt.Sprintf("fsngen verify %s --seed %d --headers %d", shellWord(design.Dir), report.Seed, report.PlannedHeaders)
	if options.Updates != verify.DefaultUpdates {
		command += fmt.Sprint(" --updates ", options.Updates)
	}
	if options.AllowHolds {
		command += " --allow-holds"
	}
	return command + " --waveform mismatch.vcd"
}

var plainWord = regexp.MustCompile(`^[\w./][\w./-]*$`)

func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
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
	if r.HeldClocks > 0 {
		fmt.Fprintf(w, "  lookups were held for %d clocks while tables were encoded afresh\n", r.HeldClocks)
	}
	if r.RandomTables > 0 {
		fmt.Fprintf(w, "  %d random tables with %d more lookups\n", r.RandomTables, r.RandomHeaders)
	}
	f := r.Failure
	if f == nil {
		for _, stream := range slices.Sorted(maps.Keys(r.Coverage)) {
			fmt.Fprintf(w, "  %s: %s\n", stream, r.Coverage[stream])
		}
		return
	}
	for _, line := range [][2]string{
		{"cause", f.Cause}, {"seed", fmt.Sprint(r.Seed)}, {"stream", f.Stream}, {"table", f.Table}, {"header", f.Header},
		{"model", f.Want}, {"rtl", f.Got}, {"clock", fmt.Sprint(f.Clock)}, {"replay", replay},
	} {
		if line[1] != "" {
			fmt.Fprintf(w, "  %-7s %s\n", line[0]+":", line[1])
		}
	}
}
