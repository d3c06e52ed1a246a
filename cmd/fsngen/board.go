package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/boardsim"
)

func (a *app) boardCommand() *cobra.Command {
	var (
		options    boardsim.Options
		verilogDir string
		speeds     map[string]int
	)
	command := &cobra.Command{
		Use:   "board [DIR]",
		Short: "Simulate a board behind a serial port",
		Long: `Simulate a board that holds the design, behind a pseudo-terminal.

The first line of output is the terminal's path; give that to --device. The board
keeps its tables from one host to the next, and runs until it is interrupted.

A switch on a board with Ethernet is simulated from its RGMII and MDIO pins. A port
is down unless --port or --cable plugs it in.`,
		Example: "  fsngen board build/design --drop 0.001 --corrupt 0.001\n" +
			"  fsngen board build/design --port 1=tap:h1 --port 2=tap:h2 --speed 2=100",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			design, err := hdlgen.Open(a.designDir(args))
			if err != nil {
				return err
			}
			if options.PHYs, err = boardsim.AtSpeeds(speeds); err != nil {
				return err
			}
			options.Progress = a.stderr
			options.Log = func(format string, args ...any) { a.log.Info(fmt.Sprintf(format, args...)) }
			if verilogDir != "" {
				return boardsim.WriteVerilog(cmd.Context(), design, options, verilogDir)
			}
			board, err := boardsim.Start(cmd.Context(), design, options)
			if err != nil {
				return err
			}
			defer board.Close()
			if err := a.print(map[string]string{"device": board.Path}, func(w io.Writer) { fmt.Fprintln(w, board.Path) }); err != nil {
				return err
			}
			return board.Wait()
		},
	}
	flags := command.Flags()
	flags.BoolVar(&options.Bitstream, "bitstream", false, "run the routed iCE40 design that fsngen synth built, not the Verilog")
	flags.StringVar(&options.Board, "board", "", "`board` whose bitstream to run (default: the design's)")
	flags.Float64Var(&options.Drop, "drop", 0, "`chance` that a byte is lost, in either direction")
	flags.Float64Var(&options.Corrupt, "corrupt", 0, "`chance` that a byte is altered, in either direction")
	flags.Uint64Var(&options.Seed, "seed", 1, "seed for the faults")
	flags.StringArrayVar(&options.Ports, "port", nil, "`N=LINK` plugs Ethernet port N into tap:NAME, punix:PATH, unix:PATH or pcap:in=FILE,out=FILE,after=2s")
	flags.BoolVar(&options.Cable, "cable", false, "join Ethernet ports 1 and 2 with a cable")
	flags.StringToIntVar(&speeds, "speed", nil, "`N=MBPS` runs port N's link at 1000, 100 or 10 Mb/s (default 1000)")
	flags.StringVar(&verilogDir, "verilog", "", "write the Verilog that the simulation adds to the design into `DIR`, and stop")
	return command
}
