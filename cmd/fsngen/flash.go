package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/synth"
)

func (a *app) flashCommand() *cobra.Command {
	var (
		options   synth.FlashOptions
		boardName string
		dryRun    bool
	)
	command := &cobra.Command{
		Use:   "flash [DIR] [-- LOADER_ARGUMENTS]",
		Short: "Program a board with a design's bitstream",
		Long: `Program a board with the bitstream that fsngen synth built, using openFPGALoader.

ECP5 boards take it into SRAM, which power-off clears. iCE40 boards take it into flash.
Arguments after -- go to openFPGALoader.`,
		Example:           "  fsngen flash build/design --persist\n  fsngen flash build/design --cable ft232 -- --freq 1M",
		ValidArgsFunction: folders,
		RunE: func(cmd *cobra.Command, args []string) error {
			args, options.Args = splitLoaderArgs(args, cmd.ArgsLenAtDash())
			if err := cobra.MaximumNArgs(1)(cmd, args); err != nil {
				return fmt.Errorf("%w; put those for openFPGALoader after --", err)
			}
			design, err := hdlgen.Open(a.designDir(args))
			if err != nil {
				return err
			}
			board, err := constraints.Find(cmp.Or(boardName, design.Board, constraints.DefaultBoard))
			if err != nil {
				return err
			}
			built, err := synth.OpenBuilt(design, board)
			if err != nil {
				return err
			}
			if built.PredatesLimits() {
				a.log.Warn("this bitstream is from an earlier fsngen, which could run the PLL and the RAMs outside the part's limits; run fsngen synth again")
			}
			if built.LacksEthernet(design) {
				a.log.Warn("this bitstream is from an earlier fsngen, and has no Ethernet ports; run fsngen synth again")
			}
			flashing := built.Flashing(options)
			if dryRun {
				return a.print(flashing, func(w io.Writer) { fmt.Fprintln(w, flashing.CommandLine()) })
			}
			if err := flashing.Run(cmd.Context(), a.stderr); err != nil {
				return err
			}
			return a.print(flashing, func(w io.Writer) {
				fmt.Fprintf(w, "Wrote the %s of %s; its UART runs at %d baud\n", flashing.Memory, board.Name, built.Report.Baud)
				if e := built.Report.Ethernet; e != nil {
					fmt.Fprintf(w, "Its Ethernet ports were built with --rx-delay %d --tx-delay %d\n", e.RxTaps, e.TxTaps)
				}
			})
		},
	}
	flags := command.Flags()
	flags.StringVar(&boardName, "board", "", "`board` to program (default: the design's)")
	flags.BoolVar(&options.Persist, "persist", false, "write the board's flash, so that the design survives power-off")
	flags.StringVar(&options.Cable, "cable", "", "openFPGALoader's `name` for the programmer (default: the board's own, or ft2232 if it has none)")
	flags.BoolVar(&dryRun, "dry-run", false, "print the openFPGALoader command, and stop")
	return command
}

// splitLoaderArgs parts fsngen's arguments from openFPGALoader's. The -- may also come before a design folder,
// whose name can begin with a dash.
func splitLoaderArgs(args []string, dashAt int) (own, loader []string) {
	if dashAt < 0 {
		return args, nil
	}
	if dashAt == 0 && len(args) > 0 {
		if info, err := os.Stat(args[0]); err == nil && info.IsDir() || !strings.HasPrefix(args[0], "-") {
			dashAt = 1
		}
	}
	return args[:dashAt], args[dashAt:]
}
