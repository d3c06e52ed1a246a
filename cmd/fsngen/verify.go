package main

import (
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
	cmd := &cobra.Command{
		Use:   "verify [DIR]",
		Short: "Check a design's Verilog, as it stands, against the golden model",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("headers") && options.Headers < 1 {
				return fmt.Errorf("--headers %d would check nothing; give 1 or more", options.Headers)
			}
			design, err := hdlgen.Open(designDir(args))
			if err != nil {
				return err
			}
			report, err := verify.Run(cmd.Context(), design, options)
			if err != nil {
				return err
			}
			if options.Waveform != "" {
				a.log.Info("wrote the waveform", "file", options.Waveform)
			}
			result := struct {
				*verify.Report
				Replay string `json:"replay,omitempty"`
			}{report, replayCommand(design, report)}
			err = a.print(result, func(w io.Writer) { describeVerification(w, report, result.Replay) })
			if err == nil && report.Failure != nil {
				err = failedCheck{errors.New(design.Dir + " failed verification")}
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&options.Headers, "headers", 0, "lookups in the boot tables (default: enough for every edge, and 200000 or more)")
	flags.Uint64Var(&options.Seed, "seed", 1, "seed of all random stimulus")
	flags.StringVar(&options.Waveform, "waveform", "", "write the clocks around the first failure to a VCD `FILE`")
	return cmd
}

// replayCommand is "" if nothing failed in a simulation.
func replayCommand(design *hdlgen.Design, report *verify.Report) string {
	if report.Failure == nil || report.Failure.Clock == 0 {
		return ""
	}
	return fmt.Sprintf("fsngen verify %s --seed %d --headers %d --waveform mismatch.vcd",
		shellWord(design.Dir), report.Seed, report.PlannedHeaders)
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
	fmt.Fprintf(w, "%s: %d mismatches in %d lookups as booted and %d in %d random tables; %.3f lookups a clock\n",
		verdict, r.Mismatches, r.Headers, r.RandomHeaders, r.RandomTables, r.LookupsPerClock)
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
