package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/progress"
	"fsngen/table"
)

func (a *app) generateCommand() *cobra.Command {
	config := hdlgen.DefaultConfig()
	var routesPath, dir string
	cmd := &cobra.Command{
		Use:   "fsngen",
		Short: "Turn routing tables into verified FPGA lookup pipelines",
		Long: "With no command, fsngen sizes a pipeline for the tables that it is given and writes a design folder:\n" +
			"Verilog, boot images, a C header and a datasheet.",
		Example: "  fsngen --routes campus.routes --board ulx3s-25f\n  fsngen verify\n  fsngen synth",
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("initial-bits") && config.InitialBits == 0 {
				return fmt.Errorf("--initial-bits 0 is out of range; choose 1 or more, or leave the flag out")
			}
			if err := config.Check(); err != nil {
				return err
			}
			var tables hdlgen.Tables
			var err error
			if cmd.Flags().Changed("routes") {
				if tables.Routes, err = a.readRoutes(routesPath); err != nil {
					return err
				}
			}
			bar := progress.New(a.stderr, "Generating "+dir, -1)
			design, err := hdlgen.Generate(cmd.Context(), config, tables, dir)
			bar.Done()
			if err != nil {
				return err
			}
			a.warnAbout(design)
			return a.print(design, func(w io.Writer) { describeDesign(w, design) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&routesPath, "routes", "", "route table to boot with (`FILE`)")
	flags.StringVarP(&dir, "output", "o", defaultDesignDir, "design folder to write (`DIR`)")
	flags.StringVar(&config.Board, "board", config.Board, "board whose RAM the tables are shaped for")
	flags.IntVar(&config.Headroom, "headroom", config.Headroom, "spare capacity, in percent")
	flags.IntVar(&config.Stages, "stages", config.Stages, "FSN modules that the levels are grouped into, 1 to 8")
	flags.IntVar(&config.Stride, "stride", config.Stride, "address bits a level, 2 to 6")
	flags.IntVar(&config.InitialBits, "initial-bits", 0, "address bits of the initial array, 1 to 20 (default 12, or fewer to fit the board)")
	flags.StringSliceVar(&config.Families, "families", nil, "route pipelines to build even with no route of theirs: ipv4, ipv6")
	flags.IntVar(&config.UserBits, "user-bits", config.UserBits, "width of tuser, 1 to 64")
	flags.StringVar(&config.Name, "name", config.Name, "prefix of every module and file")
	return cmd
}

func (a *app) readRoutes(path string) (*table.RouteFile, error) {
	file, err := table.ReadRoutes(path)
	if err != nil {
		return nil, err
	}
	for _, warning := range file.Warnings {
		a.log.Warn(warning)
	}
	return file, nil
}

func (a *app) warnAbout(d *hdlgen.Design) {
	if board, _ := constraints.Find(d.Board); d.PredictedBlockRAMs > board.BlockRAMs {
		a.log.Warn(fmt.Sprintf("the design needs %d block RAMs and %s has %d; it can be simulated, but not built for this board",
			d.PredictedBlockRAMs, board.Name, board.BlockRAMs))
	}
	for _, p := range d.Routes.Pipelines {
		if p.StageCount() < p.Stages {
			a.log.Warn(fmt.Sprintf("%s has only %d levels, so it gets %[2]d stages, not %d", p.Family(), p.StageCount(), p.Stages))
		}
	}
}

func describeDesign(w io.Writer, d *hdlgen.Design) {
	fmt.Fprintf(w, "Wrote %s: top module %s, %d block RAMs on %s\n", d.Dir, d.Top, d.PredictedBlockRAMs, d.Board)
	for _, stream := range d.Streams {
		fmt.Fprintf(w, "  %s: one lookup a clock, latency %d clocks\n", stream.Name, stream.Latency)
	}
	if r := d.Routes; r != nil {
		fmt.Fprintf(w, "\nRoutes: %d prefixes, %d next hops, %d RAM bits", r.Prefixes, r.NextHops, r.RAMBits)
		if r.Prefixes > 0 {
			fmt.Fprintf(w, " (%.1f a prefix)", float64(r.RAMBits)/float64(r.Prefixes))
		}
		fmt.Fprintln(w)
		describeMemories(w, r.Memories)
	}
}

func describeMemories(w io.Writer, memories []hdlgen.MemoryUse) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "  memory\twidth\tdepth\tused\tblock RAMs")
	for _, m := range memories {
		fmt.Fprintf(columns, "  %s\t%d\t%d\t%d\t%d\n", m.Name, m.Width, m.Depth, m.Used, m.BlockRAMs)
	}
	_ = columns.Flush()
}
