package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/internal/sys/progress"
	"fsngen/table"
)

func (a *app) generateCommand() *cobra.Command {
	config := hdlgen.DefaultConfig()
	var dir string
	var paths tablePaths
	var fields []string
	cmd := &cobra.Command{
		Use:   "fsngen",
		Short: "Turn routing and OpenFlow tables into verified FPGA lookup pipelines",
		Long: "With no command, fsngen sizes a pipeline for the tables that it is given and writes a design folder:\n" +
			"Verilog, boot images, a C header and a datasheet.",
		Example: "  fsngen --routes examples/campus.routes --board hx8k-breakout\n" +
			"  fsngen --ipv4-routes 2000 --ipv6-routes 500 --board ulx3s-45f\n" +
			"  fsngen --flows examples/firewall.flows -o build/firewall",
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := refuseZeroSizes(cmd); err != nil {
				return err
			}
			config.Fields = make([]table.Field, len(fields))
			for i, name := range fields {
				if err := config.Fields[i].UnmarshalText([]byte(name)); err != nil {
					return fmt.Errorf("--fields: %w", err)
				}
			}
			if err := config.Check(); err != nil {
				return err
			}
			tables, err := a.readTables(cmd, paths)
			if err != nil {
				return err
			}
			bar := progress.New(a.stderr, "Generating "+dir, -1)
			design, err := hdlgen.Generate(cmd.Context(), config, tables, dir)
			bar.Done()
			if err != nil {
				return err
			}
			a.warnAbout(design)
			return a.print(design, func(w io.Writer) {
				describeDesign(w, design)
				describeReading(w, paths.routes, tables.Routes)
			})
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	paths.add(cmd, "to size for and boot with")
	endFlagGroup(flags, "Table")

	flags.StringSliceVar(&config.Blocks, "blocks", nil, "blocks to build even with no table of theirs: routes, flows, groups, labels, tcam; switch, for frames in and out; or router, to follow Linux")
	flags.StringVarP(&dir, "output", "o", defaultDesignDir, "design folder to write (`DIR`)")
	flags.StringVar(&config.Board, "board", config.Board, "board whose RAM the tables are shaped for")
	flags.IntVar(&config.Headroom, "headroom", config.Headroom, "spare capacity, in percent")
	flags.IntVar(&config.Ports, "ports", 0, "ports of a switch, a fabric or a group table, 1 to 64 (default 8; for a switch, a board's Ethernet ports)")
	flags.IntVar(&config.UserBits, "user-bits", config.UserBits, "width of tuser, 1 to 64")
	flags.StringVar(&config.Name, "name", config.Name, "prefix of every module and file")
	endFlagGroup(flags, "Design")

	flags.IntVar(&config.Stages, "stages", config.Stages, "FSN modules that the levels are grouped into, 1 to 8 (default 4; on icebreaker 2)")
	flags.IntVar(&config.IPv4Routes, "ipv4-routes", 0, "room for so many IPv4 routes, shaped like the table or else like the Internet")
	flags.IntVar(&config.IPv6Routes, "ipv6-routes", 0, "room for so many IPv6 routes, likewise")
	flags.IntVar(&config.LookupClocks, "lookup-clocks", 0, "take one route lookup every `N` clocks, from one memory for all levels and both families (default 1)")
	flags.IntVar(&config.Stride, "stride", config.Stride, "address bits a level, 2 to 6 (default 4; on icebreaker 3)")
	flags.IntVar(&config.InitialBits, "initial-bits", 0, "address bits of the initial array, 1 to 20 (default 12, or fewer to fit the board)")
	flags.StringSliceVar(&config.Families, "families", nil, "route pipelines to build even with no route of theirs: ipv4, ipv6")
	endFlagGroup(flags, "Route lookup")

	flags.IntVar(&config.Nodes, "nodes", config.Nodes, "nodes a stage, 1, 2, 4 or 8; more than 1 makes a fabric with that many inputs")
	flags.IntVar(&config.Radix, "radix", 0, "links from each node of a fabric, 2, 4 or 8 (default: a full mesh)")
	flags.BoolVar(&config.Unordered, "unordered", false, "let a fabric's descriptors overtake one another")
	endFlagGroup(flags, "Fabric")

	flags.Float64Var(&config.Eta, "eta", config.Eta, "TCAM bits that a dictionary must save for each bit of its RAM")
	flags.BoolVar(&config.NoFICO, "no-fico", false, "match on the fields as they are, with no pre-encoder")
	flags.TextVar(&config.RFC6052, "rfc6052", config.RFC6052, "`PREFIX` that maps IPv4 addresses into IPv6 ones")
	flags.BoolVar(&config.NoHashing, "no-hashing", false, "keep every rule in a TCAM, however large its table")
	flags.StringArrayVar(&config.Exact, "exact", nil, "`TABLE:FIELDS:RULES` makes room in block RAM for exact matches, as in 2:vlan_vid,eth_dst:4096")
	flags.StringSliceVar(&fields, "fields", nil, "fields that flow tables can match on even if no flow does yet")
	flags.StringVar(&config.TCAMStyle, "tcam-style", config.TCAMStyle, "what TCAMs are built from: auto, block, lut or registers")
	flags.IntVar(&config.Entries, "entries", 0, "entries of the bare TCAM (default 32), and the least of each flow table")
	flags.IntVar(&config.KeyBits, "key-bits", config.KeyBits, "width of the bare TCAM")
	endFlagGroup(flags, "Classifier and TCAM")

	flags.IntVar(&config.FullAt, "full-at", config.FullAt, "percent of a flow table from which sharing groups divert packets")
	endFlagGroup(flags, "Group table")

	flags.IntVar(&config.StackDepth, "stack-depth", 0, "labels that a stack can hold (default 4, or the table's deepest)")
	endFlagGroup(flags, "Label stage")

	flags.IntVar(&config.DataBits, "data-bits", config.DataBits, "width of a switch's frame streams, 8 to 512")
	flags.IntVar(&config.Tables, "tables", 0, "flow tables, numbered from 0 (default: those that the flows use, or what the board holds)")
	flags.StringSliceVar(&config.Actions, "actions", nil, "edits to build even if no flow makes them yet, such as push_vlan or set_ipv4_dst; write_actions, meter, chained_groups or port_mod; all; or none")
	flags.IntVar(&config.MaxFrame, "max-frame", 0, "`BYTES` in the longest frame, 256 to 10240 (default 10240; on a board with Ethernet 1536)")
	flags.IntVar(&config.Neighbours, "neighbours", 0, "hosts and gateways that a router has room for (default 128, or more on a larger board)")
	endFlagGroup(flags, "Switch and router")
	return cmd
}

// refuseZeroSizes catches a typed 0, which a Config would take to mean the default.
func refuseZeroSizes(cmd *cobra.Command) error {
	for _, name := range []string{"stages", "stride", "initial-bits", "entries", "ports", "tables", "max-frame", "neighbours"} {
		if cmd.Flags().Changed(name) && cmd.Flags().Lookup(name).Value.String() == "0" {
			return fmt.Errorf("--%s 0 is out of range; choose more, or leave the flag out", name)
		}
	}
	return nil
}
