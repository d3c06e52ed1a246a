package main

import (
	"github.com/spf13/cobra"

	"fsngen/internal/study/lsp"
	"fsngen/internal/study/topology"
	"fsngen/internal/sys/interrupt"
)

func (a *app) lspCommand() *cobra.Command {
	options, dir := lsp.Defaults, ""
	cmd := &cobra.Command{
		Use:     "lsp TOPOLOGY",
		Short:   "Plan reusable label paths on a topology file, or on grid:NxN",
		Example: "  fsngen lsp examples/metro.edges --demands all\n  fsngen lsp grid:5x5 --demands 100 --max-stack 3 -o build/grid-paths",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			graph, err := readFile(cmd, topology.Read, args[0])
			if err != nil {
				return err
			}
			a.warn(graph.Warnings)
			if err := lsp.Folder.Check(dir); err != nil {
				return err
			}
			options.Progress = a.stderr
			plan, err := lsp.NewPlan(cmd.Context(), graph, options)
			if err != nil {
				return err
			}
			report, err := interrupt.Abandon(cmd.Context(), func() (*lsp.Report, error) { return plan.Report(), nil })
			if err != nil {
				return err
			}
			if err := report.WriteFolder(cmd.Context(), dir); err != nil {
				return err
			}
			a.log.Info("wrote label tables, flows and plots", "folder", dir)
			if err := a.print(report, report.WriteText); err != nil {
				return err
			}
			if err := report.Check(); err != nil {
				return failedCheck{err}
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&dir, "output", "o", "build/lsp", "`DIR` to write")
	flags.StringVar(&options.Demands, "demands", options.Demands, "routes (`N|all|FILE`): a number of random pairs, all pairs, or those in a file")
	flags.Uint64Var(&options.Seed, "seed", options.Seed, "seed of the random pairs")
	flags.StringVar(&options.Aim, "aim", "", "shallow (stacks; the default), fewest (paths), or paper (the paper's heuristic)")
	flags.BoolVar(&options.Exact, "exact", false, "find the fewest paths with CBC, and say whether that is proved")
	flags.DurationVar(&options.TimeLimit, "time-limit", options.TimeLimit, "time that --exact gives the solver")
	flags.IntVar(&options.MaxStack, "max-stack", 0, "add paths until no route needs more labels than this (0: no limit)")
	flags.IntVar(&options.Threshold, "threshold", options.Threshold, "TTL at which a label is popped")
	flags.StringArrayVar(&options.Failures, "fail", nil, "repair the plan after the link `A,B` fails; may be repeated")
	return cmd
}
