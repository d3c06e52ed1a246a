// Package constraints describes the supported boards: their parts, resources and pins.
package constraints

import (
	"embed"
	"fmt"
	"slices"
	"strings"
)

// DefaultBoard is the board used when none is named.
const DefaultBoard = "ulx3s-85f"

//go:embed *.pcf *.lpf
var pinFiles embed.FS

// Board is an FPGA on a circuit board.
type Board struct {
	Name   string
	Family Family
	// LUTs and BlockRAMs are what the part supplies. Each LUT has one flip-flop beside it.
	LUTs, BlockRAMs int
	// ClockMHz is the frequency of the board's oscillator.
	ClockMHz float64
	// ClockOnPLLPad says that the oscillator is on the pin of an iCE40 PLL, which must then take it directly.
	ClockOnPLLPad bool
	// TargetMHz is the frequency that synthesis aims for unless told otherwise.
	TargetMHz float64
	// NextpnrArgs select the part, its package and its speed grade.
	NextpnrArgs []string
	// PinFile names the constraint file that places the ports clk, rx, tx and led.
	PinFile      string
	LEDActiveLow bool
	// NoLED says that no pin is free for led, so the top module lacks that port.
	NoLED bool
	// Loader is the board's name for openFPGALoader -b.
	Loader string
	// Cable is the programmer for openFPGALoader -c, unless another is named, on a board that has none of its own.
	Cable string
	// FlashArgs are what openFPGALoader needs besides -f to write the board's flash.
	FlashArgs []string
	// FlashOnly says that the programmer reaches the flash alone, and not the FPGA's SRAM.
	FlashOnly bool
	// HeldHigh names further outputs in PinFile, which the top module drives high. PulledUp names further
	// inputs, which it ignores and PinFile pulls up.
	HeldHigh, PulledUp []string
	Part               Part
	Ethernet           Ethernet
}

// Ethernet is a board's gigabit ports. Its zero value is none.
type Ethernet struct {
	// Ports has what the board calls each, from port 1.
	Ports []string
	// PHY is the part number of their transceivers.
	PHY string
	// DrivesReset says that the top module has eth_reset_n. It must not where a PHY makes the FPGA's clock.
	DrivesReset bool
	// PinFile names the constraint file that places the ports ethN_* and eth_*.
	PinFile string
}

// Part is a chip, with the limits on its clock that nextpnr does not check.
type Part struct {
	Name string
	// ClockTreeMHz is the fastest clock that the global network carries.
	ClockTreeMHz float64
	// BlockRAMMHz is the fastest clock for block RAM, and ReadBeforeWriteMHz for one with a port that reads a
	// word as it replaces it. Each is zero if it is no lower than the limit before it.
	BlockRAMMHz, ReadBeforeWriteMHz float64
}

// Boards lists every supported board, by family and then by size.
func Boards() []Board {
	return []Board{
		{
			Name: "icebreaker", Family: ICE40, Part: up5k, LUTs: 5280, BlockRAMs: 30, ClockMHz: 12, TargetMHz: 36,
			NextpnrArgs: []string{"--up5k", "--package", "sg48"},
			PinFile:     "icebreaker.pcf", ClockOnPLLPad: true, LEDActiveLow: true, Loader: "ice40_generic", FlashOnly: true,
		},
		{
			Name: "hx8k-breakout", Family: ICE40, Part: hx8k, LUTs: 7680, BlockRAMs: 32, ClockMHz: 12, TargetMHz: 100,
			NextpnrArgs: []string{"--hx8k", "--package", "ct256"},
			PinFile:     "hx8k-breakout.pcf", Loader: "ice40_generic", FlashOnly: true,
		},
		colorlightModule("i5", "25", 24288, 56),
		{
			Name: "colorlight-5a-75b", Family: ECP5, Part: ecp5Part("25"), LUTs: 24288, BlockRAMs: 56, ClockMHz: 25, TargetMHz: 100,
			NextpnrArgs: []string{"--25k", "--package", "CABGA256", "--speed", "6"},
			PinFile:     "colorlight-5a-75b.lpf", NoLED: true, Loader: "colorlight", Cable: "ft2232",
			FlashArgs: []string{"--unprotect-flash"},
			Ethernet:  Ethernet{Ports: []string{"PHY0", "PHY1"}, PHY: "RTL8211F", PinFile: "colorlight-5a-75b-ethernet.lpf"},
		},
		ulx3s("25", 24288, 56),
		ulx3s("45", 43848, 108),
		colorlightModule("i9", "45", 43848, 108),
		ulx3s("85", 83640, 208),
	}
}

// colorlightModule describes the i5 or the i9, which differ in their part and their LED's pin.
func colorlightModule(model, size string, luts, blockRAMs int) Board {
	name := "colorlight-" + model
	return Board{
		Name: name, Family: ECP5, Part: ecp5Part(size), LUTs: luts, BlockRAMs: blockRAMs, ClockMHz: 25, TargetMHz: 100,
		NextpnrArgs: []string{"--" + size + "k", "--package", "CABGA381", "--speed", "6"},
		PinFile:     name + ".lpf", LEDActiveLow: true, Loader: name,
		// Its flash is shipped write-protected.
		FlashArgs: []string{"--unprotect-flash"},
		// Port 1 has the PHY of the lower MDIO address, whose pairs the module's edge calls ETH2.
		Ethernet: Ethernet{Ports: []string{"ETH2", "ETH1"}, PHY: "B50612D", DrivesReset: true, PinFile: "colorlight-i5-ethernet.lpf"},
	}
}

// ulx3s describes the one circuit board that is sold with three sizes of part.
func ulx3s(size string, luts, blockRAMs int) Board {
	return Board{
		Name: "ulx3s-" + size + "f", Family: ECP5, Part: ecp5Part(size), LUTs: luts, BlockRAMs: blockRAMs, ClockMHz: 25, TargetMHz: 100,
		NextpnrArgs: []string{"--" + size + "k", "--package", "CABGA381", "--speed", "6"},
		PinFile:     "ulx3s.lpf", Loader: "ulx3s", HeldHigh: []string{"wifi_gpio0"}, PulledUp: []string{"wifi_gpio0_v316"},
	}
}

// Find returns the board of that name.
func Find(name string) (Board, error) {
	var names []string
	for _, board := range Boards() {
		if board.Name == name {
			return board, nil
		}
		names = append(names, board.Name)
	}
	return Board{}, fmt.Errorf("unknown board %q; choose one of %s", name, strings.Join(names, ", "))
}

// Pins returns the contents of the board's PinFile.
func (b Board) Pins() ([]byte, error) {
	return pinFiles.ReadFile(b.PinFile)
}

// Pins returns the contents of PinFile. They follow the board's own, for a top module that has Ethernet.
func (e Ethernet) Pins() ([]byte, error) {
	return pinFiles.ReadFile(e.PinFile)
}

// Package names the part's package, as nextpnr does.
func (b Board) Package() string {
	return b.NextpnrArgs[slices.Index(b.NextpnrArgs, "--package")+1]
}
