package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/explore"
	"fsngen/internal/sys/progress"
	"fsngen/internal/sys/quote"
)

func (a *app) exploreCommand() *cobra.Command {
	config := hdlgen.DefaultConfig()
	var paths tablePaths
	var top int
	cmd := &cobra.Command{
		Use:   "explore",
		Short: "Rank the strides, initial bits and TCAM styles with which tables fit a board",
		Long: "Sizes a design in each stride, number of initial bits and TCAM style, and lists those that fit the board,\n" +
			"the smallest first. If none does, it tries --lookup-clocks. It runs no outside tool and writes nothing.",
		Example: "  fsngen explore --routes examples/campus.routes --board hx8k-breakout",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := refuseZeroSizes(cmd); err != nil {
				return err
			}
			if top < 0 {
				return fmt.Errorf("--top %d is out of range; give a count, or 0 for all", top)
			}
			if err := config.Check(); err != nil {
				return err
			}
			tables, err := a.readTables(cmd, paths)
			if err != nil {
				return err
			}
			bar := progress.New(a.stderr, "Exploring designs for "+config.Board, -1)
			result, err := explore.Search(cmd.Context(), config, tables)
			bar.Done()
			if result == nil {
				return err
			}
			if err != nil {
				err = failedCheck{err}
			}
			if top > 0 {
				result.Candidates = result.Candidates[:min(top, result.Fitting)]
			}
			return errors.Join(err, a.print(result, func(w io.Writer) { describeCandidates(w, result, generationCommand(cmd)) }))
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	paths.add(cmd, "to size for")
	flags.StringSliceVar(&config.Blocks, "blocks", nil, "blocks to build even with no table of theirs: routes, flows, groups, labels, tcam, switch")
	flags.StringVar(&config.Board, "board", config.Board, "board to fit")
	flags.IntVar(&config.Headroom, "headroom", config.Headroom, "spare capacity, in percent")
	flags.IntVar(&config.Stages, "stages", config.Stages, "FSN modules that the levels are grouped into, 1 to 8 (default 4; on icebreaker 2)")
	flags.StringSliceVar(&config.Families, "families", nil, "route pipelines to build even with no route of theirs: ipv4, ipv6")
	flags.IntVar(&config.IPv4Routes, "ipv4-routes", 0, "room for so many IPv4 routes, shaped like the table or else like the Internet")
	flags.IntVar(&config.IPv6Routes, "ipv6-routes", 0, "room for so many IPv6 routes, likewise")
	flags.IntVar(&config.Nodes, "nodes", config.Nodes, "nodes a stage, 1, 2, 4 or 8")
	flags.IntVar(&config.Entries, "entries", 0, "entries of the bare TCAM (default 32), and the least of each flow table")
	flags.IntVar(&config.KeyBits, "key-bits", config.KeyBits, "width of the bare TCAM")
	flags.IntVar(&config.Stride, "stride", 0, "try only this stride")
	flags.IntVar(&config.InitialBits, "initial-bits", 0, "try only so many initial bits")
	flags.IntVar(&config.LookupClocks, "lookup-clocks", 0, "try only one route lookup every `N` clocks")
	flags.StringVar(&config.TCAMStyle, "tcam-style", config.TCAMStyle, "try only this style: block, lut or registers")
	flags.IntVar(&top, "top", 10, "candidates to list, or 0 for all")
	return cmd
}

// generationCommand repeats, for a shell, the flags that every candidate shares.
func generationCommand(cmd *cobra.Command) string {
	words := []string{"fsngen"}
	for _, name := range []string{
		"routes", "vrf", "columns", "flows", "groups", "labels", "blocks", "board", "headroom", "stages", "families", "ipv4-routes", "ipv6-routes", "nodes", "entries", "key-bits",
	} {
		flag := cmd.Flags().Lookup(name)
		if !flag.Changed {
			continue
		}
		value := flag.Value.String()
		if list, isList := flag.Value.(pflag.SliceValue); isList {
			value = strings.Join(list.GetSlice(), ",")
		}
		words = append(words, "--"+name, quote.Shell(value))
	}
	return strings.Join(words, " ")
}

func describeCandidates(out io.Writer, r *explore.Result, command string) {
	fmt.Fprintf(out, "%d of %d designs fit %s, which has %d block RAMs and %d LUTs\n", r.Fitting, r.Tried, r.Board, r.BlockRAMs, r.LUTs)
	listed := r.Candidates
	if r.Slowed {
		fmt.Fprintln(out, "None fits at one route lookup a clock. With --lookup-clocks N, one takes N clocks.")
	}
	if r.NearestMiss != nil {
		listed = append(slices.Clip(listed), *r.NearestMiss)
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	defer w.Flush()
	fmt.Fprintln(w, "  flags\tblock RAMs\tLUTs\tshare\tlatency\tbits a prefix")
	for _, c := range listed {
		flags, bits := cmp.Or(c.Flags, "-"), "-"
		if c.BitsPerPrefix > 0 {
			bits = fmt.Sprintf("%.1f", c.BitsPerPrefix)
		}
		fmt.Fprintf(w, "  %s\t%d\t%d\t%.0f%%\t%d\t%s\n", flags, c.BlockRAMs, c.LUTs, 100*c.Share, c.Latency, bits)
	}
	if r.Fitting > 0 {
		fmt.Fprintln(w, "To generate the first:", strings.TrimSpace(command+" "+listed[0].Flags))
	}
}
