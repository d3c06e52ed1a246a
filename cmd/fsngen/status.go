package main

import (
	"errors"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"fsngen/device/serial"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/loopback"
	"fsngen/internal/control/offload"
	"fsngen/internal/control/status"
)

func (a *app) statusCommand() *cobra.Command {
	var board *deviceFlags
	cmd := &cobra.Command{
		Use:     "status [DIR]",
		Short:   "Show a board's links, its counters and how full its tables are, or what a router has offloaded",
		Example: "  fsngen status --device /dev/ttyUSB0\n  fsngen status build/router",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			design, err := hdlgen.Open(a.designDir(args))
			if err != nil {
				return err
			}
			// An offload has the serial line to itself.
			if running, err := offload.ReadStatus(design); err != nil {
				return err
			} else if running != nil {
				return a.print(running, func(w io.Writer) { describeOffload(w, running) })
			}
			if board.path == "" && design.IsRouter() {
				return fmt.Errorf("no fsngen offload is running %s; start one, or give a board's --device PORT", design.Dir)
			} else if board.path == "" {
				return errors.New("say which board: give --device PORT")
			}
			line, err := board.open(cmd.Context(), design)
			if err != nil {
				return err
			}
			defer line.Close()
			report, err := status.Read(design, line)
			if err != nil {
				return err
			}
			return a.print(report, func(w io.Writer) { describeStatus(w, report) })
		},
	}
	board = addDeviceFlags(cmd)
	return cmd
}

func describeStatus(w io.Writer, r *status.Report) {
	fmt.Fprintf(w, "Design %s, stamp %s\n", r.Identity, r.Stamp)
	if r.Diverting {
		fmt.Fprintln(w, "Nothing is forwarded, since a loopback test was cut short; run fsngen verify --loopback to its end, or restart the board")
	}
	for _, p := range r.Ports {
		fmt.Fprintln(w, describeLink(p.Link))
		if c := p.EthernetCounts; c != nil {
			fmt.Fprintf(w, "  received %d; dropped %d bad check sequence, %d runt, %d oversize, %d receive error, %d no room\n",
				c.Received, c.BadFCS, c.Runts, c.Oversize, c.ReceiveErrors, c.ReceiveNoRoom)
			fmt.Fprintf(w, "  sent %d; dropped %d no room, %d link down, %d underrun\n", c.Sent, c.SendNoRoom, c.DroppedDown, c.Underruns)
			fmt.Fprintf(w, "  link losses %d\n", c.LinkDowns)
		}
		describeSwitched(w, p.Switched)
	}
	if c := r.Controller; c != nil {
		fmt.Fprintf(w, "Controller port: dropped %d ordinary, %d urgent\n", c.Dropped.Ordinary, c.Dropped.Urgent)
		describeSwitched(w, c.Switched)
	}
	if r.Verdicts != nil {
		fmt.Fprintf(w, "Frames: %d forwarded", r.Verdicts[golden.FrameForwarded.String()])
		for verdict := golden.FrameForwarded + 1; int(verdict) < golden.FrameVerdicts; verdict++ {
			if count := r.Verdicts[verdict.String()]; count > 0 {
				fmt.Fprintf(w, ", %d %s", count, verdict)
			}
		}
		fmt.Fprintln(w)
	}
	describeTableUse(w, r)
}

func describeLink(link serial.Link) string {
	state := "down"
	switch {
	case !link.Ethernet && link.Up:
		state = "up, with no jack"
	case !link.Ethernet:
		state = "down, with no jack"
	case link.Up:
		state = fmt.Sprintf("up, %d Mb/s, full duplex", link.Mbps)
	default:
		state += ": " + loopback.WhyDown(link)
	}
	if link.PHYFound {
		state += fmt.Sprintf(" (PHY %08x at address %d)", link.PHYID, link.PHYAddress)
	}
	return fmt.Sprintf("Port %d: %s", link.Port, state)
}

func describeSwitched(w io.Writer, s status.Switched) {
	fmt.Fprintf(w, "  into the tables %d frames, %d bytes; out of them %d frames, %d bytes\n", s.RxPackets, s.RxBytes, s.TxPackets, s.TxBytes)
}

func describeTableUse(w io.Writer, r *status.Report) {
	if !r.TablesKnown {
		fmt.Fprintln(w, "Tables: not known, since no state with this stamp is saved in the design folder; fsngen load writes them afresh")
		return
	}
	fmt.Fprintln(w, "Tables")
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer columns.Flush()
	for _, t := range r.Tables {
		if t.Capacity == 0 {
			fmt.Fprintf(columns, "  %s\t%d %s\n", t.Name, t.Used, t.Unit)
		} else {
			fmt.Fprintf(columns, "  %s\t%d of %d %s, %d%% full\n", t.Name, t.Used, t.Capacity, t.Unit, 100*t.Used/t.Capacity)
		}
	}
}
