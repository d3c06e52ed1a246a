package boardsim

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/cells"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/progress"
	"fsngen/internal/sys/toolchain"
	"fsngen/sim/verilator"
)

//go:embed model/ice40_pll.v
var ice40PLL []byte

// routedTop is icebox_vlog's name for its module.
const routedTop = "chip"

// icebox_vlog declares its ports again as nets, which Verilog allows only after a header of the old style.
var routedHeader = regexp.MustCompile(`(?m)^module ` + routedTop + ` \(.*\);`)

const oldStyleHeader = "module " + routedTop + " (clk, rx, tx, led);\ninput clk, rx;\noutput tx, led;"

// Netlist is a whole board top, core and all, with models of its cells. Its PLL must be a wire.
type Netlist struct {
	Top board.Top
	// ClocksPerBit and ClockMHz are what the top was made for.
	ClocksPerBit int
	ClockMHz     float64
}

// pace is how many clocks a bit takes on a board's line, the base-2 logarithm of those in its power-on reset, and their rate.
type pace struct {
	clocksPerBit, resetBits int
	clockMHz                float64
}

// arguments are those of model/main.cpp.
func (p pace) arguments(design *hdlgen.Design, target constraints.Board) []string {
	quietClocks := board.TimeoutClocks(design) + 4*board.BitsPerByte*p.clocksPerBit
	if EthernetPorts(design, target) > 0 {
		// A frame may cross a queue, the core and another queue, at a byte a clock, with no pin stirring.
		quietClocks += 3 * design.Switch.LongestFrame()
	}
	// Twice the reset allows for the clocks before and after it.
	bootClocks := 2 << p.resetBits
	period := int(1000 * femtosecondsPerNanosecond / p.clockMHz)
	return []string{strconv.Itoa(p.clocksPerBit), strconv.Itoa(quietClocks), strconv.Itoa(bootClocks), strconv.Itoa(period)}
}

func findBoard(design *hdlgen.Design, options Options) (constraints.Board, error) {
	return constraints.Find(cmp.Or(options.Board, design.Board, constraints.DefaultBoard))
}

// build returns a program that simulates the board.
func build(ctx context.Context, design *hdlgen.Design, target constraints.Board, options Options) (program string, _ pace, _ error) {
	top, timing, err := simulatedTop(ctx, design, target, options)
	if err != nil {
		return "", pace{}, err
	}
	program, err = verilator.Build(ctx, design, verilator.Options{
		Main: harness(EthernetPorts(design, target)), Top: top.Name, Verilog: top.Files,
		Standalone: options.Bitstream || options.Netlist != nil, Progress: options.Progress,
	})
	return program, timing, err
}

// WriteVerilog writes what Start would add to the design's own Verilog, for other tools to read.
func WriteVerilog(ctx context.Context, design *hdlgen.Design, options Options, dir string) error {
	target, err := findBoard(design, options)
	if err != nil {
		return err
	}
	top, _, err := simulatedTop(ctx, design, target, options)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for name, verilog := range top.Files {
		if err := os.WriteFile(filepath.Join(dir, name), verilog, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func simulatedTop(ctx context.Context, design *hdlgen.Design, target constraints.Board, options Options) (board.Top, pace, error) {
	top, timing, err := fpgaTop(ctx, design, target, options)
	if err == nil && EthernetPorts(design, target) > 0 {
		top, err = wire(top, target)
	}
	return top, timing, err
}

func fpgaTop(ctx context.Context, design *hdlgen.Design, target constraints.Board, options Options) (board.Top, pace, error) {
	if options.Bitstream {
		return routedVerilog(ctx, design, target, options)
	}
	if n := options.Netlist; n != nil {
		return n.Top, pace{n.ClocksPerBit, board.ResetBits(target.Family, n.ClockMHz), n.ClockMHz}, nil
	}
	clockMHz := target.TargetMHz
	if design.Switch != nil {
		clockMHz = cmp.Or(design.Switch.ClockMHz, clockMHz)
	}
	top, err := board.NewTop(design, board.Options{Board: target, ClocksPerBit: board.MinClocksPerBit, ShortWaits: !options.RealWaits})
	return top, pace{board.MinClocksPerBit, board.ResetBits(target.Family, 0), clockMHz}, err
}

// routedVerilog turns the routed design that the bitstream was packed from back into Verilog.
func routedVerilog(ctx context.Context, design *hdlgen.Design, target constraints.Board, options Options) (board.Top, pace, error) {
	decompiler := target.Family.Traits().Flow.Decompiler
	if decompiler == "" {
		return board.Top{}, pace{}, fmt.Errorf("only iCE40 bitstreams can be simulated, and %s is not an iCE40 board; leave out --bitstream, or use --board hx8k-breakout", target.Name)
	}
	built, err := synth.OpenBuilt(design, target)
	if err != nil {
		return board.Top{}, pace{}, err
	}
	clocksPerBit, err := board.ClocksPerBit(built.Report.ClockMHz, built.Report.Baud)
	if err != nil {
		return board.Top{}, pace{}, err
	}
	defer progress.New(options.Progress, "Turning the bitstream into Verilog", -1).Done()
	dir, routed := filepath.Split(built.Routed)
	verilog, err := toolchain.Named(decompiler).Run(ctx, dir, "-s", "-n", routedTop, "-d", target.Package(), "-p", target.PinFile, routed)
	if err != nil {
		return board.Top{}, pace{}, err
	}
	ram, err := cells.Models("SB_RAM40_4K")
	return board.Top{Name: routedTop, Files: map[string][]byte{
		routedTop + ".v": routedHeader.ReplaceAllLiteral(verilog, []byte(oldStyleHeader)),
		"ice40_cells.v":  slices.Concat(ice40PLL, ram["SB_RAM40_4K.v"]),
	}}, pace{clocksPerBit, board.ResetBits(target.Family, built.Report.ClockMHz), built.Report.ClockMHz}, err
}
