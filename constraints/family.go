package constraints

import (
	"strings"
	"time"
)

// Family is a line of FPGAs that share primitives and a place-and-route tool.
type Family string

// The supported families, named as Yosys and nextpnr name them.
const (
	ICE40 Family = "ice40"
	ECP5  Family = "ecp5"
)

// Traits is everything that differs between families.
type Traits struct {
	// Title is the family's name as its maker writes it.
	Title string
	// RAMShapes are the simple-dual-port shapes of one block RAM, widest first.
	RAMShapes []RAMShape
	RAMCosts  RAMCosts
	// RAMStartup is how long after configuration block RAM may read wrongly, whatever the clock.
	RAMStartup time.Duration
	// RAMOutputRegister says that block RAM has a register of its own, which Yosys leaves unused.
	RAMOutputRegister bool
	// LUTRAM says that LUTs can serve as small memories.
	LUTRAM   bool
	LUTRates LUTRates
	PLL      PLL
	Flow     Flow
	Cells    []Cell
}

// RAMShape is one way to configure a block RAM: Depth words of Width bits.
type RAMShape struct{ Depth, Width int }

// RAMCosts is what decides the shapes that a memory is built from, as Yosys's memory library has it.
type RAMCosts struct {
	// WriteLanes says, for each of RAMShapes, how many bits share a write enable.
	WriteLanes []int
	// YosysWeight is what Yosys takes one block to be worth, in multiplexer inputs.
	YosysWeight int
	// LUTsPerBlock prices a block in LUTs: about the same share of a part.
	LUTsPerBlock int
	// LargestPiece is the most blocks that one address can reach within a fast clock, or 0 if the parts are all small.
	LargestPiece int
}

// LUTRates is the coefficients of the area estimate, measured by synthesis. They differ mostly because
// some families count their carry cells as LUTs.
type LUTRates struct {
	// Popcount is for each bit counted, and Compare for each bit of a less-than.
	Popcount, Compare float64
	// Inverter is for each bit of a memory in registers, where flip-flops cannot boot as ones.
	Inverter float64
	// Registers is the control bus with no tables, and Bridge the board top with no streams.
	Registers, Bridge float64
}

// Range is a span of frequencies, both ends included.
type Range struct{ MinMHz, MaxMHz float64 }

// Holds says whether a frequency is in the range.
func (r Range) Holds(mhz float64) bool { return mhz >= r.MinMHz && mhz <= r.MaxMHz }

// PLL is what a family's data sheet allows its PLL. The input over the reference divider reaches the phase
// detector. That times the feedback divider is the VCO, and the VCO over the output divider is the clock.
type PLL struct {
	// Primitive is the cell's name, without any suffix that says where its input comes from.
	Primitive                 string
	Detector, VCO, Output     Range
	MaxReference, MaxFeedback int
	OutputDividers            []int
	// FilterStepsMHz are the phase detector's frequencies at which the loop filter takes its next setting, if it has settings.
	FilterStepsMHz []float64
}

// Flow names the tools that build a family's bitstreams, and their files.
type Flow struct {
	// SynthCommand is the Yosys command that maps a design.
	SynthCommand string
	// RareResetsCommand, if set, comes before that command's step map_ffs, and turns resets that few flip-flops share into logic.
	// SharedResetsCommand comes after its last step.
	RareResetsCommand, SharedResetsCommand string
	Nextpnr, Packer                        string
	// PinsFlag and RoutedFlag are nextpnr's flags for its constraint file and its result.
	PinsFlag, RoutedFlag      string
	PackerArgs                []string
	RoutedFile, BitstreamFile string
	// LogicCell is nextpnr's name for a site that holds one LUT.
	LogicCell string
	// Decompiler turns a routed design back into Verilog. It is empty if no tool can.
	Decompiler string
}

// Cell is what one primitive takes of a part.
type Cell struct {
	// Type is the primitive's name, or the start that the names of its variants share.
	Type                                string
	LUTs, FlipFlops, BlockRAMs, LUTRAMs int
}

// Families lists the supported families.
func Families() []Family { return []Family{ICE40, ECP5} }

// Traits describes the family. An unknown one has the zero value.
func (f Family) Traits() Traits {
	if describe, known := families[f]; known {
		return describe()
	}
	return Traits{}
}

var families = map[Family]func() Traits{ICE40: ice40, ECP5: ecp5}

// RAMShapes lists the simple-dual-port shapes of one block RAM, widest first.
func (f Family) RAMShapes() []RAMShape { return f.Traits().RAMShapes }

// Cell returns what a primitive takes, which is nothing for one that is not counted, such as a PLL.
func (t Traits) Cell(cellType string) Cell {
	for _, cell := range t.Cells {
		if strings.HasPrefix(cellType, cell.Type) {
			return cell
		}
	}
	return Cell{}
}
