package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/internal/check/query"
	"fsngen/sim/verilator"
)

func (a *app) lookupCommand() *cobra.Command {
	return a.queryCommand(&cobra.Command{
		Use:     "lookup [DIR]",
		Short:   "Look up an address a line from stdin, and print its next hop or -",
		Example: "  echo 192.0.2.1 | fsngen lookup build/design",
	}, func(cmd *cobra.Command, q query.Query) error { return q.Routes(cmd.Context()) })
}

func (a *app) classifyCommand() *cobra.Command {
	var number int
	cmd := a.queryCommand(&cobra.Command{
		Use:     "classify [DIR]",
		Short:   "Classify a header a line from stdin, and print the winning rule's line number or -",
		Example: "  echo in_port=1,tcp,nw_dst=192.0.2.1,tp_dst=22 | fsngen classify build/design",
	}, func(cmd *cobra.Command, q query.Query) error {
		if !cmd.Flags().Changed("table") && q.Design.Flows != nil {
			number = q.Design.Flows.Tables[0].Table
		}
		return q.Flows(cmd.Context(), number)
	})
	cmd.Flags().IntVar(&number, "table", 0, "flow table to ask (default: the design's first)")
	return cmd
}

// queryCommand completes a command that answers lines from the engine that the user chooses.
func (a *app) queryCommand(cmd *cobra.Command, serve func(*cobra.Command, query.Query) error) *cobra.Command {
	var engine string
	port := addDeviceFlags(cmd)
	cmd.Flags().StringVar(&engine, "engine", "rtl", "rtl (the Verilog, simulated) or model (the golden model)")
	cmd.Args = cobra.MaximumNArgs(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if a.json {
			return errors.New(cmd.Name() + " prints a line for each line of input and has no --json")
		}
		if engine != "rtl" && engine != "model" {
			return fmt.Errorf("--engine %q is unknown; choose rtl or model", engine)
		}
		design, err := hdlgen.Open(a.designDir(args))
		if err != nil {
			return err
		}
		if design.Switch != nil && engine != "model" {
			return fmt.Errorf("%s is a switch, whose lookups have no ports; use fsngen forward, or --engine model", design.Dir)
		}
		q := query.Query{Design: design, In: a.stdin, Out: a.stdout}
		if engine == "rtl" {
			q.Start = func() (query.Hardware, error) { return verilator.Start(cmd.Context(), design, nil, a.stderr) }
		}
		if port.path != "" {
			if cmd.Flags().Changed("engine") {
				return errors.New("--device and --engine each say what answers; give one")
			}
			q.Start = func() (query.Hardware, error) { return port.open(cmd.Context(), design) }
		}
		return serve(cmd, q)
	}
	return cmd
}
