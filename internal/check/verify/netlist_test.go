package verify

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// shallowRoutes generates a route lookup of few levels, which is quick to synthesise and to simulate.
func shallowRoutes(t *testing.T, board string, initialBits int) *hdlgen.Design {
	t.Helper()
	routes := designtest.Routes(t, "0.0.0.0/1 a\n10.0.0.0/8 b\n10.1.0.0/16 c\n10.1.2.0/24 d\n192.0.2.1/32 e\n240.0.0.0/5 f\n")
	return designtest.Generate(t, hdlgen.Tables{Routes: routes}, func(c *hdlgen.Config) {
		c.Board, c.InitialBits, c.Stages = board, initialBits, 1
	})
}

func netlistOptions(t *testing.T, design *hdlgen.Design) Options {
	t.Helper()
	board, err := constraints.Find(design.Board)
	require.NoError(t, err)
	netlist, err := synth.NewNetlist(t.Context(), design, board, nil)
	require.NoError(t, err)
	return Options{Headers: 20_000, Updates: 50, RandomTables: 1, Seed: 1, Netlist: netlist}
}

// What Yosys makes of a design for iCE40 answers as the golden model does.
func TestNetlistICE40(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, toolchain.Yosys, toolchain.Verilator)
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Board, c.Blocks = "hx8k-breakout", []string{"tcam"} })
	report := requirePass(t, design, netlistOptions(t, design))
	assert.Equal(t, constraints.ICE40, report.Netlist.Family)
	assert.Equal(t, design.PredictedBlockRAMs, report.Netlist.BlockRAMs)
}

// So does the ECP5 netlist, with its output registers and with an array deeper than any one block.
// It is the netlist that is simulated: one RAM without its register fails.
func TestNetlistECP5(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, toolchain.Yosys, toolchain.Verilator)
	design := shallowRoutes(t, "ulx3s-85f", 15)
	options := netlistOptions(t, design)
	report := requirePass(t, design, options)
	assert.Equal(t, design.PredictedBlockRAMs, report.Netlist.RegisteredBlockRAMs)

	right := options.Netlist.Verilog[synth.NetlistFile]
	wrong := bytes.Replace(right, []byte(`.REGMODE_A("OUTREG")`), []byte(`.REGMODE_A("NOREG")`), 1)
	options.Netlist.Verilog[synth.NetlistFile] = bytes.Replace(wrong, []byte(`.REGMODE_B("OUTREG")`), []byte(`.REGMODE_B("NOREG")`), 1)
	report, err := Run(t.Context(), design, options)
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Regexp(t, "^wrong ", report.Failure.Cause)
}
