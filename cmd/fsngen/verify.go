package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/outfolder"
	"fsngen/internal/sys/quote"
)

type verifyFlags struct {
	options               verify.Options
	port                  *deviceFlags
	held                  tablePaths
	pins                  bool
	netlist, noShrink     bool
	loopback              bool
	board, junit, changes string
	shrunkDir             string
}

type verifyResult struct {
	*verify.Report
	Replay string `json:"replay,omitempty"`
}

func (a *app) verifyCommand() *cobra.Command {
	f := verifyFlags{options: verify.Options{Progress: a.stderr}}
	cmd := &cobra.Command{
		Use:     "verify [DIR]",
		Short:   "Check a design's Verilog, as it stands, against the golden model",
		Example: "  fsngen verify build/design\n  fsngen verify build/design --changes examples/campus.changes\n  fsngen verify build/design --device /dev/ttyUSB0 --headers 1000\n  fsngen verify build/design --device /dev/ttyUSB0 --loopback",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.pins {
				return a.verifyPins(cmd, a.designDir(args), &f)
			}
			if err := f.check(cmd); err != nil {
				return err
			}
			dir := a.designDir(args)
			if f.loopback {
				return a.verifyLoopback(cmd, dir, &f)
			}
			result, err := f.run(a, cmd, dir)
			junitErr := f.writeJUnit(dir, result, err)
			if err != nil {
				return errors.Join(err, junitErr)
			}
			if f.options.Waveform != "" {
				a.log.Info("wrote the waveform", "file", f.options.Waveform)
			}
			err = errors.Join(a.print(result, func(w io.Writer) { describeVerification(w, result.Report, result.Replay) }), junitErr)
			if result.Failure != nil {
				err = errors.Join(failedCheck{errors.New(dir + " failed verification")}, err)
			}
			return err
		},
	}
	flags, options := cmd.Flags(), &f.options
	flags.IntVar(&options.Headers, "headers", 0, "lookups in the boot tables (default: enough for every edge, and 200000 or more)")
	flags.IntVar(&options.Updates, "updates", verify.DefaultUpdates, "changes to make under traffic")
	flags.StringVar(&f.changes, "changes", "", "first make the route changes in a `FILE` under traffic; random ones then need --updates")
	flags.BoolVar(&options.AllowHolds, "allow-holds", false, "let updates encode a flow table afresh, which holds lookups")
	flags.BoolVar(&f.netlist, "netlist", false, "synthesise the design, and simulate the netlist")
	flags.BoolVar(&f.pins, "pins", false, "simulate a switch's whole board top, and send frames to its Ethernet pins")
	flags.StringVar(&f.board, "board", "", "board that --netlist or --pins is for (default: the design's)")
	flags.StringVar(&options.Simulator, "simulator", verify.Verilator, "verilator, or icarus to find X and Z on the outputs, with fewer lookups and updates")
	f.port = addDeviceFlags(cmd)
	flags.BoolVar(&f.loopback, "loopback", false, "with --device, test the Ethernet ports through a cable between them")
	f.held.add(cmd, "that the device should hold (default: what fsngen load last gave it)")
	flags.Uint64Var(&options.Seed, "seed", 1, "seed of all random stimulus")
	flags.Var(&options.Shard, "shard", "make only part i, from 1, of the run split n ways")
	flags.BoolVar(&f.noShrink, "no-shrink", false, "do not look for a few rules that show a wrong answer again")
	flags.StringVarP(&f.shrunkDir, "output", "o", "", "`DIR` for a switch's shrunk failure (default: build/shrunk, or build/shrunk-I for shard I)")
	flags.StringVar(&f.junit, "junit", "", "write the outcome to a `FILE` of JUnit XML as well")
	flags.StringVar(&options.Waveform, "waveform", "", "write the clocks around the first failure to a VCD `FILE`")
	return cmd
}

func (f *verifyFlags) check(cmd *cobra.Command) error {
	switch o, onDevice := f.options, f.port.path != ""; {
	case cmd.Flags().Changed("headers") && o.Headers < 1:
		return fmt.Errorf("--headers %d would check nothing; give 1 or more", o.Headers)
	case o.Headers > 0 && o.Headers < o.Shard.Count:
		return fmt.Errorf("--headers %d leaves some of %d shards nothing to check; give more, or fewer shards", o.Headers, o.Shard.Count)
	case o.Updates < 0:
		return fmt.Errorf("--updates %d is out of range; give 0 or more", o.Updates)
	case o.Simulator != verify.Verilator && o.Simulator != verify.Icarus:
		return fmt.Errorf("--simulator %q is not known; choose %s or %s", o.Simulator, verify.Verilator, verify.Icarus)
	case f.board != "" && !f.netlist:
		return errors.New("--board says what a netlist is built for; add --netlist, or leave out --board")
	case onDevice && (f.netlist || cmd.Flags().Changed("simulator")):
		return errors.New("a device is not simulated; leave out --device, or --netlist and --simulator")
	case !onDevice && f.held.given():
		return errors.New("table files say what a device should hold, and a simulation boots with the design's own; add --device, or leave them out")
	case onDevice && f.changes != "":
		return errors.New("on a device, lookups cannot run during changes; use fsngen load --changes, and then verify")
	case o.Shard.Count > 0 && f.changes != "":
		return errors.New("a list of changes must be made in order, and cannot be split; leave out --shard or --changes")
	case onDevice && o.Waveform != "":
		return errors.New("a device gives no waveform; leave out --device or --waveform")
	case onDevice && o.Shard.Count > 0:
		return errors.New("a run on a device cannot be split; leave out --device or --shard")
	}
	return nil
}

func (f *verifyFlags) run(a *app, cmd *cobra.Command, dir string) (result verifyResult, err error) {
	ctx, options := cmd.Context(), f.options
	design, err := hdlgen.Open(dir)
	if err != nil {
		return result, err
	}
	var usualUpdates int
	usualUpdates, options.RandomTables = verify.UsualEffort(design, options.Simulator)
	if options.Shrink = !f.noShrink; !cmd.Flags().Changed("updates") {
		options.Updates = usualUpdates
		if f.changes != "" {
			options.Updates = 0
		}
	}
	if options.Changes, err = a.readChanges(design, f.changes); err != nil {
		return result, err
	}
	if f.port.path != "" {
		if options.Held, err = a.readTables(cmd, f.held); err != nil {
			return result, err
		}
		board, err := f.port.open(ctx, design)
		if err != nil {
			return result, err
		}
		defer board.Close()
		result.Report, err = verify.RunOnBoard(ctx, design, board, options)
		return result, err
	}
	if f.netlist {
		board, err := constraints.Find(cmp.Or(f.board, design.Board, constraints.DefaultBoard))
		if err != nil {
			return result, err
		}
		if options.Netlist, err = synth.NewNetlist(ctx, design, board, options.Progress); err != nil {
			return result, err
		}
	}
	if result.Report, err = verify.Run(ctx, design, options); err != nil {
		return result, err
	}
	result.Replay = replayCommand(design, result.Report, options)
	f.saveShrunk(ctx, a, design, result.Failure)
	// The board top takes a build of its own, which a run that was cut to size is spared.
	if result.Failure == nil && options.Headers == 0 && options.Shard.Count == 0 && !f.netlist && options.Simulator == verify.Verilator {
		if err = result.EndAtPins(ctx, design, options); result.Failure != nil {
			result.Replay = fmt.Sprintf("fsngen verify %s --pins --seed %d", quote.Path(design.Dir), options.Seed)
		}
	}
	return result, err
}

// saveShrunk only warns if it cannot write, since the report holds the case too.
func (f *verifyFlags) saveShrunk(ctx context.Context, a *app, design *hdlgen.Design, failure *verify.Failure) {
	if design.Switch == nil || failure == nil || failure.Shrunk == nil {
		return
	}
	usual := "build/shrunk"
	if shard := f.options.Shard; shard.Count > 0 {
		usual += fmt.Sprint("-", shard.Index)
	}
	if err := failure.Shrunk.Save(ctx, design, cmp.Or(f.shrunkDir, usual)); err != nil {
		a.log.Warn("the shrunk failure was not saved", "error", err)
	}
}

// writeJUnit records an error too, so that an earlier pass is not left to stand for this run.
func (f *verifyFlags) writeJUnit(dir string, result verifyResult, runErr error) error {
	if f.junit == "" {
		return nil
	}
	name := "fsngen verify " + dir
	if shard := f.options.Shard.String(); shard != "" {
		name += " --shard " + shard
	}
	var summary strings.Builder
	if runErr == nil {
		describeVerification(&summary, result.Report, result.Replay)
	}
	text, err := verify.JUnit(name, result.Report, summary.String(), runErr)
	if err != nil {
		return err
	}
	return outfolder.ReplaceFile(f.junit, text)
}
