package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/internal/check/report"
	"fsngen/internal/sys/toolchain"
)

func (a *app) reportCommand() *cobra.Command {
	options := report.Options{Progress: a.stderr}
	var output string
	cmd := &cobra.Command{
		Use:     "report [DIR]",
		Short:   "Verify a design, and describe it on one HTML page",
		Example: "  fsngen report build/design\n  fsngen report build/design --no-simulation -o design.html",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if options.NoSimulation && (cmd.Flags().Changed("headers") || cmd.Flags().Changed("seed")) {
				return errors.New("--headers and --seed shape a simulation; leave them out, or --no-simulation")
			}
			if cmd.Flags().Changed("headers") && options.Headers < 1 {
				return fmt.Errorf("--headers %d would check nothing; give 1 or more, or --no-simulation", options.Headers)
			}
			design, err := hdlgen.Open(a.designDir(args))
			if err != nil {
				return err
			}
			file, err := report.Destination(design, output)
			if err != nil {
				return err
			}
			found, err := report.New(cmd.Context(), design, options)
			if errors.As(err, new(*toolchain.MissingError)) {
				return fmt.Errorf("%w; or add --no-simulation, for a page on which nothing is checked", err)
			} else if err != nil {
				return err
			}
			if err := found.WriteFile(file); err != nil {
				return err
			}
			result := struct {
				Page string `json:"page"`
				*report.Report
			}{file, found}
			err = a.print(result, func(w io.Writer) { describeReport(w, file, design, found) })
			if err == nil && found.Verdict == report.Failed {
				err = failedCheck{errors.New(design.Dir + " failed verification")}
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&output, "output", "o", "", "write the page to `FILE` (default: DIR/"+hdlgen.ReportFile+")")
	flags.BoolVar(&options.NoSimulation, "no-simulation", false, "check nothing, and leave out the timing diagrams and coverage")
	flags.IntVar(&options.Headers, "headers", 0, "lookups, or a switch's frames, to verify (default: as for fsngen verify)")
	flags.Uint64Var(&options.Seed, "seed", 1, "seed of all random stimulus")
	return cmd
}

func describeReport(w io.Writer, file string, design *hdlgen.Design, r *report.Report) {
	fmt.Fprintf(w, "Wrote %s: %s, identity %s\n", file, r.Top, r.Identity)
	switch v := r.Verification; {
	case v == nil:
		fmt.Fprintln(w, "  nothing was checked")
	case v.Failure != nil:
		fmt.Fprintln(w, "  FAIL:", v.Failure.Cause)
	case r.Fault != "":
		fmt.Fprintln(w, "  FAIL:", r.Fault)
	case design.Switch != nil:
		fmt.Fprintf(w, "  PASS: 0 mismatches in %d frames and %d updates\n", v.Headers, v.Updates)
	default:
		fmt.Fprintf(w, "  PASS: 0 mismatches in %d lookups and %d updates\n", v.Headers, v.Updates)
	}
	for _, l := range r.Latencies {
		if l.Samples > 0 {
			fmt.Fprintf(w, "  %s: latency %s clocks measured, %d stated\n", l.Stream, l.Measured(), l.Stated)
		}
	}
	for _, b := range r.Builds {
		if b.Stale {
			fmt.Fprintf(w, "  %s: the build is stale; run fsngen synth again\n", b.Board)
		} else {
			fmt.Fprintf(w, "  %s: %.2f MHz by static timing, %d LUTs, %d block RAMs\n", b.Board, b.FmaxMHz, b.LUTs, b.BlockRAMs)
		}
	}
}
