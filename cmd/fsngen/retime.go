package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/outfolder"
)

func (a *app) retimeCommand() *cobra.Command {
	var output, within string
	command := &cobra.Command{
		Use:   "retime NETLIST",
		Short: "Speed up the ECP5 block RAMs in a netlist of your own",
		Long: `Speed up the ECP5 block RAMs in a Yosys JSON netlist, as fsngen synth does in its own.

Run it between synth_ecp5 and nextpnr. It moves the flip-flops behind each RAM into
the RAM's output register, and sets the NORMAL write mode. A RAM that would then
behave differently is left as it is, and named.`,
		Example: "  fsngen retime top.json -o top-retimed.json",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			netlist, err := os.ReadFile(args[0])
			if err != nil {
				return err
			}
			netlist, done, err := synth.Retime(netlist, within)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if err := outfolder.ReplaceFile(output, netlist); err != nil {
				return err
			}
			return a.print(done, func(w io.Writer) { printRetiming(w, output, done) })
		},
	}
	flags := command.Flags()
	flags.StringVarP(&output, "output", "o", "", "`FILE` to write, which may be NETLIST itself")
	_ = command.MarkFlagRequired("output") // the flag exists
	flags.StringVar(&within, "within", "", "touch only the RAMs under this `instance`, such as router.core")
	return command
}

func printRetiming(w io.Writer, output string, done synth.Retiming) {
	fmt.Fprintf(w, "Wrote %s: %d of %d block RAMs use their output register\n", output, done.BlockRAMs-len(done.Unregistered), done.BlockRAMs)
	for _, name := range done.Unregistered {
		fmt.Fprintf(w, "  no output register: %s\n", name)
	}
	for _, name := range done.ReadBeforeWrite {
		fmt.Fprintf(w, "  still READBEFOREWRITE: %s\n", name)
	}
	if done.BlockRAMs > 0 {
		fmt.Fprintf(w, "At speed grade 6 these RAMs run at up to %g MHz, which nextpnr does not check\n", done.LimitMHz)
	}
}
