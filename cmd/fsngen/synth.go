package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"fsngen/constraints"
	"fsngen/device/serial"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/synth"
)

func (a *app) synthCommand() *cobra.Command {
	var (
		options   synth.Options
		boardName string
		listTools bool
		delays    = synth.DefaultDelays()
	)
	command := &cobra.Command{
		Use:   "synth [DIR]",
		Short: "Build a design into a bitstream, and report its size and speed",
		Long: `Build a design into a bitstream, and report its size and speed.

The bitstream holds the core, a PLL and a UART bridge for fsngen load and
--device. A switch also gets the board's Ethernet ports, if it has any. The build
goes to DIR/synth/BOARD. The exit status is 1 if the design does not fit the
board or misses timing on any clock.`,
		Example: "  fsngen synth build/design --board hx8k-breakout --freq 125",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			design, err := hdlgen.Open(a.designDir(args))
			if err != nil {
				return err
			}
			options.Board, err = constraints.Find(cmp.Or(boardName, design.Board, constraints.DefaultBoard))
			if err != nil {
				return err
			}
			if listTools {
				return a.printSynthTools(options.Board)
			}
			if cmd.Flags().Changed("rx-delay") || cmd.Flags().Changed("tx-delay") {
				options.Delays = &delays
			}
			options.Progress, options.Log = a.stderr, a.log
			report, err := synth.Build(cmd.Context(), design, options)
			if errors.As(err, new(*synth.FitError)) || errors.As(err, new(*synth.TimingError)) {
				err = failedCheck{err}
			}
			if report == nil {
				return err
			}
			return errors.Join(err, a.print(report, func(w io.Writer) { printSynthReport(w, report, options.Board) }))
		},
	}
	flags := command.Flags()
	flags.StringVar(&boardName, "board", "", "`board` to build for (default: the design's)")
	flags.Float64Var(&options.FreqMHz, "freq", 0, "clock to meet, in `MHz` (default: the board's target, or a switch's own)")
	flags.IntVar(&options.Seed, "seed", synth.DefaultSeed, "seed for the placer")
	flags.IntVar(&options.Seeds, "seeds", 1, "seeds to try, from --seed upwards; the best result is kept")
	flags.IntVar(&options.Baud, "baud", serial.DefaultBaud, "`rate` of the UART")
	flags.IntVar(&delays.RxTaps, "rx-delay", delays.RxTaps, "delay on what the Ethernet ports receive, in `taps` of about 25 ps, 0 to 127")
	flags.IntVar(&delays.TxTaps, "tx-delay", delays.TxTaps, "delay on the clock that the Ethernet ports send, in `taps`")
	flags.BoolVar(&options.Core, "core", false, "measure the core alone, with no PLL or UART")
	flags.DurationVar(&options.StallLimit, "stall-limit", synth.DefaultStallLimit, "give up when nextpnr logs nothing for this `long`")
	command.MarkFlagsMutuallyExclusive("core", "baud")
	flags.BoolVar(&listTools, "list-tools", false, "print the tools that the build needs, and stop")
	return command
}

func (a *app) printSynthTools(board constraints.Board) error {
	var names []string
	for _, tool := range synth.Tools(board.Family) {
		names = append(names, tool.Name)
	}
	return a.print(map[string]any{"tools": names}, func(w io.Writer) {
		for _, name := range names {
			fmt.Fprintln(w, name)
		}
	})
}

func printSynthReport(w io.Writer, report *synth.Report, board constraints.Board) {
	verdict := map[bool]string{true: "meets", false: "misses"}
	fmt.Fprintf(w, "board        %s\n", report.Board)
	fmt.Fprintf(w, "fmax         %.2f MHz, %s %g MHz\n", report.FmaxMHz, verdict[report.Clocks[0].Met()], report.TargetMHz)
	fmt.Fprintf(w, "limited by   %s\n", report.LimitedBy)
	for _, clock := range report.Clocks[1:] {
		fmt.Fprintf(w, "%-12s %.2f MHz, %s %g MHz\n", clock.Name, clock.FmaxMHz, verdict[clock.Met()], clock.TargetMHz)
	}
	for _, c := range report.Crossings {
		fmt.Fprintf(w, "crossing     %s to %s in %.2f ns, %s %g ns\n", c.From, c.To, c.DelayNS, verdict[c.Met()], c.LimitNS)
	}
	if len(report.SeedsMHz) > 1 {
		fmt.Fprintf(w, "seeds        %v MHz; seed %d is kept\n", report.SeedsMHz, report.Seed)
	}
	if !report.Core {
		fmt.Fprintf(w, "clock        %.6g MHz, UART at %d baud\n", report.ClockMHz, report.Baud)
	}
	if e := report.Ethernet; e != nil {
		fmt.Fprintf(w, "ethernet     %d ports, with --rx-delay %d --tx-delay %d\n", len(board.Ethernet.Ports), e.RxTaps, e.TxTaps)
	}
	fmt.Fprintf(w, "logic cells  %d of %d (%d LUTs, %d flip-flops)\n", report.LogicCells, board.LUTs, report.LUTs, report.FlipFlops)
	fmt.Fprintf(w, "block RAMs   %d of %d\n", report.BlockRAMs, board.BlockRAMs)
	if report.LUTRAMs > 0 {
		fmt.Fprintf(w, "LUT RAMs     %d\n", report.LUTRAMs)
	}
	fmt.Fprintf(w, "timing log   %s\n", report.NextpnrLog)
	fmt.Fprintf(w, "bitstream    %s\n", cmp.Or(report.Bitstream, "none"))
}
