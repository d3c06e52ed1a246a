package constraints

import "time"

// The limits are from the data sheets of iCE40 LP/HX (FPGA-DS-02029) and iCE40 UltraPlus (FPGA-DS-02008).
var (
	hx8k = Part{Name: "iCE40 HX8K", ClockTreeMHz: 275}
	// The RAM's figure is the data sheet's for a 256 × 16 pseudo-dual-port memory.
	up5k = Part{Name: "iCE40 UP5K", ClockTreeMHz: 185, BlockRAMMHz: 150}
)

func ice40() Traits {
	return Traits{
		Title:     "iCE40",
		RAMShapes: []RAMShape{{256, 16}, {512, 8}, {1024, 4}, {2048, 2}},
		RAMCosts:  RAMCosts{WriteLanes: []int{1, 8, 4, 2}, YosysWeight: 128, LUTsPerBlock: 240},
		LUTRates:  LUTRates{Popcount: 1.6, Compare: 1, Inverter: 0.5, Registers: 58, Bridge: 408},
		// Users have measured about 3 µs, and the data sheet gives no figure, so this has a wide margin.
		RAMStartup: 15 * time.Microsecond,
		PLL: PLL{
			Primitive: "SB_PLL40",
			Detector:  Range{10, 133}, VCO: Range{533, 1066}, Output: Range{16, 275},
			MaxReference: 16, MaxFeedback: 128, OutputDividers: []int{2, 4, 8, 16, 32, 64},
			FilterStepsMHz: []float64{17, 26, 44, 66, 101},
		},
		Flow: Flow{
			SynthCommand: "synth_ice40",
			Nextpnr:      "nextpnr-ice40", PinsFlag: "--pcf", RoutedFlag: "--asc", RoutedFile: "routed.asc", LogicCell: "ICESTORM_LC",
			Packer: "icepack", BitstreamFile: "bitstream.bin",
			Decompiler: "icebox_vlog",
		},
		Cells: []Cell{
			{Type: "SB_LUT4", LUTs: 1},
			{Type: "SB_DFF", FlipFlops: 1},
			{Type: "SB_RAM40_4K", BlockRAMs: 1},
		},
	}
}
