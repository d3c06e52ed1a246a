package main

import (
	"github.com/spf13/cobra"

	"fsngen/internal/study/fts"
	"fsngen/internal/study/topology"
	"fsngen/internal/sys/interrupt"
)

func (a *app) ftsCommand() *cobra.Command {
	options, dir := fts.Defaults, ""
	cmd := &cobra.Command{
		Use:     "fts TOPOLOGY",
		Short:   "Plan and study overflow sharing on a GraphML, GML or edge-list file, or on grid:NxN",
		Example: "  fsngen fts examples/metro.edges\n  fsngen fts grid:5x5 --full 3 -o build/grid",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			graph, err := readFile(cmd, topology.Read, args[0])
			if err != nil {
				return err
			}
			a.warn(graph.Warnings)
			if err := fts.CheckFolder(dir); err != nil {
				return err
			}
			result, err := interrupt.Abandon(cmd.Context(), func() (*fts.Result, error) { return fts.Run(cmd.Context(), graph, options) })
			if err != nil {
				return err
			}
			if err := result.WriteFolder(cmd.Context(), dir); err != nil {
				return err
			}
			a.log.Info("wrote group files, tables and plots", "folder", dir)
			return a.print(result, result.WriteText)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&dir, "output", "o", "build/fts", "`DIR` to write")
	flags.IntVar(&options.Flows, "flows", options.Flows, "random flows to divert")
	flags.IntVar(&options.Full, "full", options.Full, "full switches in the second scenario")
	flags.IntVar(&options.Entries, "entries", options.Entries, "table size, for the overflow probability")
	flags.Float64Var(&options.Load, "load", options.Load, "arrival rate times mean lifetime, in flows, for the overflow probability")
	flags.Uint64Var(&options.Seed, "seed", options.Seed, "seed of the flows and of the experiment's traffic")
	return cmd
}
