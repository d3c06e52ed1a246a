package main

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/control/capture"
	"fsngen/internal/sys/quote"
	"fsngen/sim/verilator"
)

func (a *app) forwardCommand() *cobra.Command {
	var paths tablePaths
	job := capture.Job{Progress: a.stderr}
	cmd := &cobra.Command{
		Use:     "forward DIR CAPTURE",
		Short:   "Run a pcap or pcapng capture through a switch's Verilog, to a pcap for each port",
		Example: "  fsngen forward build/design traffic.pcap --in-port 2\n  fsngen forward build/design traffic.pcap --flows other.flows --json",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if job.Design, err = hdlgen.Open(args[0]); err != nil {
				return err
			}
			if job.Tables, err = a.readTables(cmd, paths); err != nil {
				return err
			}
			file, err := readFile(cmd, os.Open, args[1])
			if err != nil {
				return err
			}
			defer file.Close()
			// Closing ends a read that waits on a pipe.
			defer context.AfterFunc(cmd.Context(), func() { _ = file.Close() })()
			if job.Frames, err = capture.NewReader(file, args[1]); err != nil {
				return err
			}
			if a.json {
				job.Each = a.printOutputs
			}
			summary, err := job.Run(cmd.Context())
			if errors.Is(err, device.ErrNoRoom) || errors.As(err, new(*verilator.StoppedError)) {
				return failedCheck{err}
			} else if err != nil {
				return err
			}
			if summary.Cut > 0 {
				a.log.Warn("some frames were not captured whole, and ran as they are", "frames", summary.Cut)
			}
			if !a.json {
				describeForwarding(quote.Writer(a.stdout), summary, job.Dir)
			}
			return nil
		},
	}
	paths.add(cmd, "to load first, for this run")
	cmd.Flags().IntVar(&job.InPort, "in-port", 1, "port that the frames arrive on")
	cmd.Flags().IntSliceVar(&job.Down, "down", nil, "`PORTS` that are down, such as 2,3")
	cmd.Flags().StringVarP(&job.Dir, "output", "o", "build/forward", "`DIR` for the captures")
	return cmd
}

func (a *app) printOutputs(number int, sent []verilator.SentFrame) error {
	type output struct {
		Port  string `json:"port"`
		Frame string `json:"frame"`
		Queue uint8  `json:"queue,omitempty"`
	}
	outputs := make([]output, len(sent))
	for i, frame := range sent {
		outputs[i] = output{capture.PortName(frame.Port), hex.EncodeToString(frame.Data), frame.Queue}
	}
	return json.NewEncoder(a.stdout).Encode(map[string]any{"number": number, "outputs": outputs})
}

func describeForwarding(w io.Writer, summary *capture.Summary, dir string) {
	fmt.Fprintf(w, "%d frames in\n", summary.Frames)
	for _, verdict := range slices.Sorted(maps.Keys(summary.Verdicts)) {
		fmt.Fprintf(w, "  %6d %s\n", summary.Verdicts[verdict], verdict)
	}
	fmt.Fprintln(w, "Frames out")
	for port, count := range summary.Sent {
		fmt.Fprintf(w, "  %6d %s\n", count, filepath.Join(dir, capture.FileName(uint32(port))))
	}
	if summary.SentLocal > 0 {
		fmt.Fprintf(w, "  %6d %s\n", summary.SentLocal, filepath.Join(dir, capture.FileName(golden.LocalPort)))
	}
}
