package constraints

// ecp5Part describes one size at speed grade 6, the slowest. The clock tree's limit is from the data sheet
// (FPGA-DS-02012). Those of the RAM are from the shortest pulses in Project Trellis's timing database: 2,359 ps,
// and 3,235 ps in the write mode READBEFOREWRITE.
func ecp5Part(size string) Part {
	return Part{Name: "ECP5 " + size + "F", ClockTreeMHz: 257, BlockRAMMHz: 211.95, ReadBeforeWriteMHz: 154.55}
}

func ecp5() Traits {
	const maxDivider = 128
	dividers := make([]int, maxDivider)
	for i := range dividers {
		dividers[i] = i + 1
	}
	return Traits{
		Title: "ECP5",
		// The ninth bit of each byte is out of reach below a width of 9.
		RAMShapes:         []RAMShape{{512, 36}, {1024, 18}, {2048, 9}, {4096, 4}, {8192, 2}, {16384, 1}},
		RAMCosts:          RAMCosts{WriteLanes: []int{9, 9, 9, 4, 2, 1}, YosysWeight: 256, LUTsPerBlock: 400, LargestPiece: 6},
		LUTRates:          LUTRates{Popcount: 2.05, Compare: 1.2, Registers: 75, Bridge: 322},
		RAMOutputRegister: true,
		LUTRAM:            true,
		PLL: PLL{
			Primitive: "EHXPLLL",
			// ecppll lets the phase detector go down to 3.125 MHz, where the PLL may never lock.
			Detector: Range{10, 400}, VCO: Range{400, 800}, Output: Range{3.125, 400},
			MaxReference: maxDivider, MaxFeedback: maxDivider, OutputDividers: dividers,
		},
		Flow: Flow{
			// Wide LUTs cost up to eight LUT4s each, and shallow pipelined logic gains little from them.
			SynthCommand: "synth_ecp5 -nowidelut",
			// The eight flip-flops of a tile have one reset, and the two of a slice one enable.
			RareResetsCommand: "dfflegalize -cell $_DFF_?_ 01 -cell $_DFF_?P?_ r -cell $_SDFF_?P?_ r " +
				"-cell $_DFFE_??_ 01 -cell $_DFFE_?P??_ r -cell $_SDFFE_?P??_ r -minsrst 8 -mince 2",
			// Yosys gives each flip-flop with an active-low reset an inverter, and so a reset, of its own.
			SharedResetsCommand: "opt_merge -share_all t:LUT4",
			Nextpnr:             "nextpnr-ecp5", PinsFlag: "--lpf", RoutedFlag: "--textcfg", RoutedFile: "routed.config", LogicCell: "TRELLIS_COMB",
			Packer: "ecppack", PackerArgs: []string{"--compress"}, BitstreamFile: "bitstream.bit",
		},
		Cells: []Cell{
			{Type: "LUT4", LUTs: 1},
			{Type: "CCU2C", LUTs: 2},
			{Type: "TRELLIS_DPR16X4", LUTs: 6, LUTRAMs: 1},
			{Type: "TRELLIS_FF", FlipFlops: 1},
			{Type: "DP16KD", BlockRAMs: 1},
			{Type: "PDPW16KD", BlockRAMs: 1},
		},
	}
}
