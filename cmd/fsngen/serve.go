package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/control/serve"
	"fsngen/sim/verilator"
)

func (a *app) serveCommand() *cobra.Command {
	var (
		config     = serve.Config{Log: a.log, Progress: a.stderr}
		paths      tablePaths
		board      *deviceFlags
		datapathID string
		fullAt     int
	)
	cmd := &cobra.Command{
		Use:   "serve [DIR]",
		Short: "Run a design as an OpenFlow 1.3 switch, simulated or on a board, until interrupted",
		Example: "  fsngen serve build/design --listen ptcp:6653\n" +
			"  fsngen serve build/design --controller tcp:127.0.0.1:6653 --port 1=tap:h1 --port 2=tap:h2",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if config.DatapathID, err = strconv.ParseUint(strings.TrimPrefix(datapathID, "0x"), 16, 64); err != nil {
				return fmt.Errorf("--datapath-id %q is not a datapath id; write up to 16 hexadecimal digits", datapathID)
			}
			if config.Design, err = hdlgen.Open(a.designDir(args)); err != nil {
				return err
			}
			if config.Tables, err = a.readTables(cmd, paths); err != nil {
				return err
			}
			if cmd.Flags().Changed("full-at") {
				config.FullAt = &fullAt
			}
			if board.path != "" {
				// The line outlives an interrupt, so that no update is cut short and the tables can be stamped.
				port, err := board.open(context.WithoutCancel(cmd.Context()), config.Design)
				if err != nil {
					return err
				}
				defer port.Close()
				config.Board = port
			}
			err = a.serve(cmd.Context(), config)
			if errors.Is(err, device.ErrNoRoom) || errors.As(err, new(*verilator.StoppedError)) {
				return failedCheck{err}
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&config.Listen, "listen", nil, "`PLACE` to listen: ptcp:PORT[:IP], pssl:PORT[:IP] or punix:PATH (default ptcp:6653:127.0.0.1, if no --controller)")
	flags.StringArrayVar(&config.Controllers, "controller", nil, "`ADDRESS` to stay connected to: tcp:HOST[:PORT], ssl:HOST[:PORT] or unix:PATH")
	flags.StringArrayVar(&config.Ports, "port", nil, "`N=LINK` plugs port N into tap:NAME, punix:PATH, unix:PATH or pcap:in=FILE,out=FILE,after=2s")
	flags.StringVar(&datapathID, "datapath-id", "1", "the switch's `ID`, in hexadecimal")
	flags.StringVar(&config.TLS.PrivateKey, "private-key", "", "PEM `FILE` of the switch's key, for TLS")
	flags.StringVar(&config.TLS.Certificate, "certificate", "", "PEM `FILE` of the switch's certificate")
	flags.StringVar(&config.TLS.CACert, "ca-cert", "", "PEM `FILE` of the authority that signs controllers' certificates")
	paths.add(cmd, "to load first")
	flags.IntVar(&fullAt, "full-at", 0, "`percent` of a flow table from which sharing groups divert packets (default: the design's)")
	board = addDeviceFlags(cmd)
	return cmd
}

func (a *app) serve(ctx context.Context, config serve.Config) error {
	server, err := serve.Open(ctx, config)
	if err != nil {
		return err
	}
	defer server.Close()
	if err := server.Run(ctx); err != nil {
		if ctx.Err() != nil {
			a.log.Error(err.Error()) // main says no more than "interrupted"
		}
		return err
	}
	summary := server.Summary()
	return a.print(summary, func(w io.Writer) { describeServing(w, summary) })
}

func describeServing(w io.Writer, summary serve.Summary) {
	list := func(title string, counts map[string]int) {
		fmt.Fprintln(w, title)
		for _, name := range slices.Sorted(maps.Keys(counts)) {
			fmt.Fprintf(w, "  %6d %s\n", counts[name], name)
		}
	}
	list("Messages received", summary.Messages.Received)
	list("Messages sent", summary.Messages.Sent)
	fmt.Fprintf(w, "Packet-ins dropped: %d\n", summary.Messages.PacketInsDropped)
	if d := summary.BoardDrops; d != nil {
		fmt.Fprintf(w, "Packet-ins dropped on the board since it started: %d\n", uint64(d.Ordinary)+uint64(d.Urgent))
	}
	for _, p := range summary.Ports {
		fmt.Fprintf(w, "Port %d: %d frames in, %d out, %d dropped\n", p.Port, p.Received, p.Sent, p.Dropped)
	}
}
