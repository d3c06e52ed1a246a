package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/internal/query"
	"fsngen/sim/verilator"
)

func (a *app) lookupCommand() *cobra.Command {
	var engine string
	cmd := &cobra.Command{
		Use:     "lookup [DIR]",
		Short:   "Look up an address a line from stdin, and print its next hop or -",
		Example: "  echo 192.0.2.1 | fsngen lookup build/design",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			design, err := hdlgen.Open(designDir(args))
			if err != nil {
				return err
			}
			if a.json {
				return errors.New("lookup prints a line for each address and has no --json")
			}
			switch engine {
			case "model":
				return query.Routes(cmd.Context(), design, nil, a.stdin, a.stdout)
			case "rtl":
				sim, err := verilator.Start(cmd.Context(), design, nil, a.stderr)
				if err != nil {
					return err
				}
				defer sim.Close()
				return query.Routes(cmd.Context(), design, sim, a.stdin, a.stdout)
			}
			return fmt.Errorf("--engine %q is unknown; choose rtl or model", engine)
		},
	}
	cmd.Flags().StringVar(&engine, "engine", "rtl", "rtl (the Verilog, simulated) or model (the golden model)")
	return cmd
}
