package synth

import (
	"context"

	"fsngen/constraints"
	"fsngen/hdlgen"
)

// Build synthesises, routes and packs a design into DIR/synth/BOARD.
//
// A design that is too large gives a *FitError. One that is too slow gives its
// report together with a *TimingError.
func Build(ctx context.Context, design *hdlgen.Design, options Options) (*Report, error) {
	if options.FreqMHz == 0 && design.Switch != nil {
		options.FreqMHz = min(design.Switch.ClockMHz, options.Board.TargetMHz)
	}
	c, err := coreOf(design, options.Board.Family)
	if err != nil {
		return nil, err
	}
	if top, present := design.FrameTop(options.Board); present && !options.Core {
		c.blockRAMs, options.ethernet = c.blockRAMs+top.BlockRAMs(), top.EthernetPorts > 0
	}
	if last := retunable(design, options.withDefaults()); last != nil {
		if report, err := retune(ctx, c, last, options.withDefaults()); report != nil || err != nil {
			return report, err
		}
	}
	return buildCore(ctx, c, options)
}

// CountCells runs only Yosys, on the design with no wrapper. It writes nothing to the design's folder.
func CountCells(ctx context.Context, design *hdlgen.Design, family constraints.Family) (Cells, error) {
	c, err := coreOf(design, family)
	if err != nil {
		return Cells{}, err
	}
	return countCells(ctx, c, family)
}

// Sources is the hash of a design's Verilog and boot images as they stand, which a build records.
func Sources(design *hdlgen.Design) (string, error) {
	verilog, err := design.VerilogFiles()
	if err != nil {
		return "", err
	}
	return core{dir: design.Dir, verilog: verilog, images: design.Images()}.digest()
}

func coreOf(design *hdlgen.Design, family constraints.Family) (core, error) {
	verilog, err := design.VerilogFiles()
	return core{
		design: design, dir: design.Dir, top: design.Top, ports: design.Ports,
		verilog: verilog, images: design.Images(), blockRAMs: design.BlockRAMs(family),
	}, err
}
