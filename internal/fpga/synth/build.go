// Package synth builds a design into a bitstream with Yosys, nextpnr and the family's packer.
package synth

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"fsngen/constraints"
	"fsngen/internal/fpga/board"
	"fsngen/internal/sys/progress"
	"fsngen/internal/sys/toolchain"
)

// build is one run of the flow.
type build struct {
	Options
	core   core
	flow   constraints.Flow
	out    folder
	report Report
	// limit allows for the block RAMs once the design is synthesised.
	limit ceiling
}

func buildCore(ctx context.Context, c core, options Options) (*Report, error) {
	options = options.withDefaults()
	if err := errors.Join(options.validate(), c.validate()); err != nil {
		return nil, err
	}
	target := options.Board
	// A measurement may aim beyond the part, to make the placer work hard. It then misses timing, and is not packed.
	if err := options.ceiling(ramUse{any: c.blockRAMs > 0}).check(target.Part, options.FreqMHz); err != nil && !options.Core {
		return nil, err
	}
	out, err := newFolder(c.dir, target.Name)
	if err != nil {
		return nil, err
	}
	defer out.discard()
	if err := checkFit(target, cellDemands(Cells{BlockRAMs: c.blockRAMs}, target)); err != nil {
		return nil, errors.Join(err, out.withdraw())
	}
	b := newBuild(c, options, out)
	// Every tool is asked now, so that a missing packer does not show after minutes of routing.
	for _, tool := range Tools(target.Family) {
		if b.report.Tools[tool.Name], err = tool.Version(ctx); err != nil {
			return nil, err
		}
	}
	return b.finish(ctx, b.runTools(ctx))
}

func newBuild(c core, options Options, out folder) *build {
	b := &build{Options: options, core: c, flow: options.Board.Family.Traits().Flow, out: out, limit: options.ceiling(ramUse{})}
	if b.FreqMHz < b.Board.ClockMHz {
		b.warn("aiming for %g MHz, not %g: the oscillator of %s clocks the bitstream at that rate", b.Board.ClockMHz, b.FreqMHz, b.Board.Name)
		b.FreqMHz = b.Board.ClockMHz
	}
	if !b.Core {
		b.core = c.onBoard()
	}
	b.report.Board, b.report.Seed, b.report.TargetMHz = b.Board.Name, b.Seed, b.FreqMHz
	b.report.PredictedBlockRAMs = c.blockRAMs
	b.report.YosysLog = filepath.Join(out.final, yosysLogFile)
	b.report.NextpnrLog = filepath.Join(out.final, nextpnrLogFile)
	b.report.Tools = map[string]string{}
	return b
}

func (b *build) runTools(ctx context.Context) error {
	if err := b.synthesise(ctx); err != nil {
		return err
	}
	if actual := b.report.BlockRAMs; actual != b.core.blockRAMs {
		b.warn("Yosys used %d block RAMs where %d were predicted; %s shows how each memory was mapped", actual, b.core.blockRAMs, b.report.YosysLog)
	}
	if err := checkFit(b.Board, cellDemands(b.report.Cells, b.Board)); err != nil {
		return err
	}
	if full := percentFull(b.report.Cells, b.Board); full >= crowdedPercent {
		b.warn("the logic fills at least %d%% of %s, and placement may not finish; if it stalls, try another --seed or a bigger board", full, b.Board.Name)
	}
	if err := b.route(ctx); err != nil {
		return err
	}
	if b.report.TimingMet {
		if err := b.pack(ctx); err != nil {
			return err
		}
	}
	return b.report.write(b.out.staging)
}

func (b *build) synthesise(ctx context.Context) error {
	defer progress.New(b.Progress, "synthesising for "+b.Board.Name, -1).Done()
	wrapper, err := b.wrap()
	if err != nil {
		return err
	}
	if b.report.Sources, err = b.core.digest(); err != nil {
		return err
	}
	var rams ramUse
	b.report.Cells, rams, err = runYosys(ctx, b.out.staging, b.core, &wrapper, b.Board.Family)
	b.limit = b.ceiling(rams)
	return err
}

// wrap returns the Verilog that joins the core to the board's pins.
func (b *build) wrap() (board.Top, error) {
	if b.Core {
		b.report.Core, b.report.ClockMHz = true, b.Board.ClockMHz
		return measuringWrapper(b.core.top, b.core.ports, b.Board)
	}
	b.report.ClockMHz, b.report.Baud = board.FastestClock(b.Board, b.FreqMHz).MHz, b.Baud
	top, err := b.boardTop(b.core.design)
	if err == nil && b.ethernet {
		b.report.Ethernet, err = b.ethernetBuild(top)
	}
	return top, err
}

func (b *build) pack(ctx context.Context) error {
	defer progress.New(b.Progress, "packing the bitstream", -1).Done()
	args := slices.Concat(b.flow.PackerArgs, []string{b.flow.RoutedFile, b.flow.BitstreamFile})
	b.report.Bitstream = filepath.Join(b.out.final, b.flow.BitstreamFile)
	_, err := toolchain.Named(b.flow.Packer).Run(ctx, b.out.staging, args...)
	return err
}

// finish publishes the folder. After a failure that keeps the logs, and drops any bitstream.
// An interrupted run leaves the last build as it was.
func (b *build) finish(ctx context.Context, failure error) (*Report, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if failure != nil {
		removeFiles(b.out.staging, b.flow.BitstreamFile)
	}
	if err := b.out.publish(); err != nil {
		return nil, errors.Join(failure, err)
	}
	switch {
	case errors.As(failure, new(*toolchain.ExitError)), errors.As(failure, new(*StallError)), errors.Is(failure, errCircling):
		return nil, fmt.Errorf("%w\nthe logs are in %s", failure, b.out.final)
	case failure != nil:
		return nil, failure
	case !b.report.TimingMet:
		return &b.report, &TimingError{&b.report}
	}
	return &b.report, nil
}

func (b *build) warn(format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	b.report.Warnings = append(b.report.Warnings, warning)
	b.Log.Warn(warning)
}
