package verify

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

var inIcarus = Options{Headers: 500, Updates: 4, Seed: 1, Simulator: Icarus}

// A sound design lets no unknown value out, and runs clock for clock as it does in Verilator.
func TestIcarusAgreesWithVerilator(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime, toolchain.Verilator)
	design, inVerilator := shallowRoutes(t, "hx8k-breakout", 8), inIcarus
	inVerilator.Simulator = Verilator
	got, want := requirePass(t, design, inIcarus), requirePass(t, design, inVerilator)
	assert.Equal(t, Icarus, got.Simulator)
	assert.Equal(t, want.Clocks, got.Clocks)
}

// A fabric opens its inputs after one clock of reset, although its times start unknown.
func TestAFabricStartsInIcarus(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime, toolchain.CXX)
	design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 a\n11.1.0.0/16 b\n")}, func(c *hdlgen.Config) {
		c.Nodes, c.Ports, c.Stages, c.InitialBits = 2, 2, 2, 8
	})
	assert.Equal(t, 50, requirePass(t, design, Options{Headers: 50, Seed: 1, Simulator: Icarus}).Headers)
}

// An unknown value is reported with its port and clock, and a design that cannot run with its cause.
func TestIcarusCatchesFaults(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime, toolchain.CXX)
	for name, fault := range map[string]struct{ file, old, replacement, cause string }{
		"no reset": {"fsngen_axil_slave.v", "{rd_start, rd_idle, s_axil_rvalid} <= 3'b010", "{rd_start, s_axil_rvalid} <= 2'b00",
			`^s_axil_arready is X or Z on clock \d+$`},
		"floating response": {"fsngen_axil_slave.v", "{wr_failed, 1'b0}", "{wr_failed, 1'bz}", `^s_axil_bresp is X or Z on clock \d\d+$`},
		"floating tuser":    {"fsngen_top.v", ".s_axis_tuser(s_axis_ipv4_tuser)", ".s_axis_tuser()", `^m_axis_ipv4_tuser is X or Z on clock \d\d+$`},
		"bad syntax":        {"fsngen_top.v", "endmodule", "end", `does not compile:\n.*fsngen_top.v`},
		"early finish":      {"fsngen_top.v", "endmodule", `initial #50 begin $display("enough"); $finish; end endmodule`, `stopped: enough`},
	} {
		t.Run(name, func(t *testing.T) {
			design := shallowRoutes(t, "hx8k-breakout", 8)
			designtest.Edit(t, design, fault.file, fault.old, fault.replacement)
			report, err := Run(t.Context(), design, inIcarus)
			require.NoError(t, err)
			require.NotNil(t, report.Failure)
			assert.Regexp(t, fault.cause, report.Failure.Cause)
		})
	}
}

// Icarus records a waveform too, with clock n at time 10n.
func TestIcarusWaveform(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime, toolchain.CXX)
	options := Options{Headers: 1, Seed: 1, Simulator: Icarus, Waveform: filepath.Join(t.TempDir(), "first clocks é.vcd")}
	requirePass(t, shallowRoutes(t, "hx8k-breakout", 8), options)
	text, err := os.ReadFile(options.Waveform)
	require.NoError(t, err)
	assert.Contains(t, string(text), " m_axis_ipv4_tvalid ")
	assert.Contains(t, string(text), "\n#105\n")
}
