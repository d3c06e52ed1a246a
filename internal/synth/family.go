package synth

import (
	"fsngen/constraints"
	"fsngen/internal/toolchain"
)

// flow is what differs between FPGA families.
type flow struct {
	synthCommand    string
	nextpnr, packer toolchain.Tool
	// pinsFlag and routedFlag are nextpnr's flags for its constraint file and its result.
	pinsFlag, routedFlag string
	packerArgs           []string
	routed, bitstream    string
	// logicCell is nextpnr's name for a site that holds one LUT.
	logicCell string
}

var flows = map[constraints.Family]flow{
	constraints.ICE40: {
		synthCommand: "synth_ice40",
		nextpnr:      toolchain.NextpnrICE40,
		packer:       toolchain.IcePack,
		pinsFlag:     "--pcf",
		routedFlag:   "--asc",
		routed:       "routed.asc",
		bitstream:    "bitstream.bin",
		logicCell:    "ICESTORM_LC",
	},
	constraints.ECP5: {
		// Wide LUTs cost up to eight LUT4s each, and shallow pipelined logic gains little from them.
		synthCommand: "synth_ecp5 -nowidelut",
		nextpnr:      toolchain.NextpnrECP5,
		packer:       toolchain.ECPPack,
		pinsFlag:     "--lpf",
		routedFlag:   "--textcfg",
		packerArgs:   []string{"--compress"},
		routed:       "routed.config",
		bitstream:    "bitstream.bit",
		logicCell:    "TRELLIS_COMB",
	},
}

// Tools lists what a build for the family runs.
func Tools(family constraints.Family) []toolchain.Tool {
	return []toolchain.Tool{toolchain.Yosys, flows[family].nextpnr, flows[family].packer}
}
