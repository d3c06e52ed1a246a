package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/fpga/synth"
)

// verifyPins is fsngen verify --pins.
func (a *app) verifyPins(cmd *cobra.Command, dir string, f *verifyFlags) error {
	if err := checkPinFlags(cmd, f); err != nil {
		return err
	}
	design, err := hdlgen.Open(dir)
	if err != nil {
		return err
	}
	options := verify.PinOptions{Frames: f.options.Headers, Seed: f.options.Seed, Progress: a.stderr}
	if options.Board, err = constraints.Find(cmp.Or(f.board, design.Board, constraints.DefaultBoard)); err != nil {
		return err
	}
	if err := verify.CheckHasPins(design, options.Board); err != nil {
		return err
	}
	if f.netlist {
		if options.Netlist, err = synth.NewBoardNetlist(cmd.Context(), design, options.Board, a.stderr); err != nil {
			return err
		}
	}
	report, err := verify.RunAtPins(cmd.Context(), design, options)
	if err != nil {
		return err
	}
	err = a.print(report, func(w io.Writer) { describePins(w, report) })
	if report.Failure != nil {
		err = errors.Join(failedCheck{errors.New(dir + " failed verification")}, err)
	}
	return err
}

func checkPinFlags(cmd *cobra.Command, f *verifyFlags) (err error) {
	if cmd.Flags().Changed("headers") && f.options.Headers < 1 {
		return fmt.Errorf("--headers %d would check nothing; give 1 or more", f.options.Headers)
	}
	cmd.LocalNonPersistentFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && !slices.Contains([]string{"pins", "netlist", "board", "headers", "seed"}, flag.Name) {
			err = fmt.Errorf("--pins sends frames through a simulated board's boot tables, and has no use for --%s; leave out one of them", flag.Name)
		}
	})
	return err
}

func describePins(w io.Writer, r *verify.PinReport) {
	if f := r.Failure; f != nil {
		fmt.Fprintf(w, "FAIL: %s\n  want %s\n  got  %s\n", f.Cause, cmp.Or(f.Want, "nothing"), cmp.Or(f.Got, "nothing"))
	} else {
		fmt.Fprintf(w, "PASS: 0 mismatches at the RGMII pins of %s\n", r.Board)
	}
	fmt.Fprintf(w, "  %d frames arrived, %d with a bad check sequence; %d copies left as the model says\n", r.Frames, r.Damaged, r.Copies)
	if n := r.Netlist; n != nil {
		fmt.Fprintf(w, "  simulated the netlist of the board top: %d LUTs, %d flip-flops and %d block RAMs\n", n.LUTs, n.FlipFlops, n.BlockRAMs)
	}
}
