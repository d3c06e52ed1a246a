package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/control/offload"
	"fsngen/sim/verilator"
	"fsngen/table"
)

func (a *app) offloadCommand() *cobra.Command {
	var (
		config = offload.Config{Log: a.log, Progress: a.stderr}
		board  *deviceFlags
		flows  string
	)
	cmd := &cobra.Command{
		Use:   "offload [DIR]",
		Short: "Make a router, simulated or on a board, follow the Linux kernel until interrupted",
		Example: "  fsngen offload build/design --device /dev/ttyUSB0\n" +
			"  fsngen offload build/design --port 1=tap:wire1 --port 2=tap:wire2",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if config.Design, err = hdlgen.Open(a.designDir(args)); err != nil {
				return err
			}
			if flows != "" {
				if config.AccessList, err = table.ReadFlows(flows); err != nil {
					return err
				}
				for _, warning := range config.AccessList.Warnings {
					a.log.Warn(warning)
				}
			}
			if board.path != "" {
				// The line outlives an interrupt, so that no update is cut short.
				if config.Board, err = board.open(context.WithoutCancel(cmd.Context()), config.Design); err != nil {
					return err
				}
				defer config.Board.Close()
			}
			last, err := offload.Run(cmd.Context(), config)
			if errors.Is(err, device.ErrNoRoom) || errors.As(err, new(*verilator.StoppedError)) {
				return failedCheck{err}
			} else if err != nil || last == nil {
				return err
			}
			return a.print(last, func(w io.Writer) { describeOffload(w, last) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&config.Ports, "port", nil, "`N=LINK` plugs a simulated port's wire into tap:NAME, punix:PATH, unix:PATH or pcap:in=FILE,out=FILE")
	flags.StringVar(&flows, "flows", "", "`FILE` with an access list, in place of the one that the router holds")
	flags.BoolVar(&config.BypassFilters, "bypass-filters", false, "forward in hardware even though that skips netfilter, policy rules or rp_filter")
	flags.StringVar(&config.Metrics, "metrics", "", "`PORT` on loopback at which to serve counters to Prometheus")
	board = addDeviceFlags(cmd)
	return cmd
}

func describeOffload(w io.Writer, s *offload.Status) {
	fmt.Fprintf(w, "%s\nNeighbours in the hardware: %d\n", s.Routes, s.Neighbours)
	for _, p := range s.Ports {
		fmt.Fprintf(w, "%s: %s; %d frames in, %d routed out by the hardware; %d to the kernel, %d from it\n",
			p.Interface, map[bool]string{true: "up", false: "down"}[p.Up], p.RxPackets, p.TxPackets, p.ToKernel, p.FromKernel)
	}
	for _, note := range s.Notes {
		fmt.Fprintln(w, note)
	}
}
