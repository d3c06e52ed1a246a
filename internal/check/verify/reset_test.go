package verify

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// A register that starts right but ignores reset passes everything until the reset under traffic.
func TestIgnoredResetFails(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks = []string{"tcam"} })
	designtest.Edit(t, design, "fsngen_lookup_port.v", "valid     <= {(LATENCY+1){1'b0}};", "if (!started) valid <= 0;\nstarted <= 1'b1;")
	designtest.Edit(t, design, "fsngen_lookup_port.v", "reg               delivered;", "reg delivered, started = 1'b0;")
	report, err := Run(t.Context(), design, Options{Headers: 2000, Seed: 1})
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Equal(t, 2000, report.Headers)
	assert.Equal(t, "m_axis_tcam gave a beat after reset", report.Failure.Cause)
}

// The datasheet's promises about reset are held to, in two states and in four.
func TestLoudResetFails(t *testing.T) {
	tooltest.Slow(t)
	for _, c := range []struct{ simulator, file, old, spoilt, cause string }{
		{Verilator, "fsngen_lookup_port.v", "&& !hold && !rst", "&& !hold", "s_axis_tcam_tready is not low during reset"},
		{Verilator, "fsngen_fifo_reader.v", "m_valid = 1'b0", "m_valid", "m_axis_tcam_tvalid is not low before the first clock"},
		{Icarus, "fsngen_axil_slave.v", "s_axil_rvalid = 1'b0", "s_axil_rvalid", "s_axil_rvalid is not low before the first clock"},
	} {
		t.Run(c.file, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Entries, c.KeyBits = []string{"tcam"}, 8, 8 })
			designtest.Edit(t, design, c.file, c.old, c.spoilt)
			report, err := Run(t.Context(), design, Options{Headers: 2000, Seed: 1, Simulator: c.simulator})
			require.NoError(t, err)
			require.NotNil(t, report.Failure)
			assert.Equal(t, c.cause, report.Failure.Cause)
		})
	}
}
