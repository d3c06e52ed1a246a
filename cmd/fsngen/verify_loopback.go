package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/internal/check/loopback"
)

// tableTestFlags are those of verify that mean nothing to a test of the Ethernet ports.
var tableTestFlags = []string{"headers", "updates", "allow-holds", "no-shrink", "output", "junit", "routes", "vrf", "columns", "flows", "groups", "labels"}

func (a *app) verifyLoopback(cmd *cobra.Command, dir string, f *verifyFlags) error {
	if f.port.path == "" {
		return errors.New("--loopback tests a board with a cable between its two ports; add --device PORT")
	}
	for _, name := range tableTestFlags {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--loopback tests the Ethernet ports and not the tables; leave out --%s or --loopback", name)
		}
	}
	design, err := hdlgen.Open(dir)
	if err != nil {
		return err
	}
	// The line outlives an interrupt, so that the board is left forwarding.
	line, err := f.port.open(context.WithoutCancel(cmd.Context()), design)
	if err != nil {
		return err
	}
	defer line.Close()
	report, err := loopback.Run(cmd.Context(), design, line, f.options.Seed, loopback.LinkPatience)
	if err != nil {
		return err
	}
	if err = a.print(report, func(w io.Writer) { describeLoopback(w, report) }); len(report.Faults) > 0 {
		err = errors.Join(failedCheck{errors.New("the board failed the loopback test")}, err)
	}
	return err
}

func describeLoopback(w io.Writer, r *loopback.Report) {
	for _, link := range r.Links {
		fmt.Fprintln(w, describeLink(link))
	}
	for _, d := range r.Directions {
		fmt.Fprintf(w, "Port %d to port %d: %d of %d frames intact\n", d.From, d.To, d.Intact, d.Frames)
	}
	for _, fault := range r.Faults {
		what := fmt.Sprintf("%s on port %d", fault.Part, fault.Port)
		if fault.Part == loopback.TransmitOrReceive {
			what = fmt.Sprintf("transmit on port %d, or receive on the other", fault.Port)
		}
		fmt.Fprintf(w, "FAIL: %s: %s\n", what, fault.Symptom)
		for _, step := range fault.Try {
			fmt.Fprintln(w, "  -", step)
		}
	}
	if len(r.Faults) == 0 {
		fmt.Fprintln(w, "PASS: link, transmit and receive work on both ports. Take the cable out, or forwarded frames may circle in it")
	}
}
