package synth

import (
	"fsngen/constraints"
	"fsngen/internal/sys/toolchain"
)

// Tools lists what a build for the family runs.
func Tools(family constraints.Family) []toolchain.Tool {
	flow := family.Traits().Flow
	return []toolchain.Tool{toolchain.Yosys, toolchain.Named(flow.Nextpnr), toolchain.Named(flow.Packer)}
}
