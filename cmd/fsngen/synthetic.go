package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"fsngen/internal/check/synthetic"
	"fsngen/internal/compile/tcam"
)

func (a *app) syntheticCommand() *cobra.Command {
	var rules int
	var seed uint64
	cmd := &cobra.Command{
		Use:     "synthetic",
		Short:   "Print a synthetic flow table: a seeded mix of L2, IPv4, IPv6, TCP, UDP and masked rules",
		Example: "  fsngen synthetic --rules 500 > mixed.flows",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if rules < 1 || rules > tcam.MaxEntries {
				return fmt.Errorf("--rules %d is out of range; choose 1 to %d", rules, tcam.MaxEntries)
			}
			_, err := a.stdout.Write(synthetic.Mixed(seed, rules))
			return err
		},
	}
	cmd.Flags().IntVar(&rules, "rules", 1000, "rules to make")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "seed of the table")
	return cmd
}
