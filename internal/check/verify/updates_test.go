package verify

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// Where an update holds lookups to encode a table afresh, none is lost or wrong.
func TestEncodingAfreshLosesNothing(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	// With no headroom the full-width bank fills, which is what calls for it.
	design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, variedFlows())}, func(c *hdlgen.Config) { c.Headroom = 0 })
	report := requirePass(t, design, Options{Headers: 1000, Seed: 3, Updates: 1500, AllowHolds: true})
	assert.Positive(t, report.HeldClocks)
}

// Only updates show a RAM with no bypass, so verification must fail then and not before.
func TestUpdatesFindCollisions(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 a\n10.1.2.3/32 b\n")},
		func(c *hdlgen.Config) { c.InitialBits = 8 })
	designtest.Edit(t, design, "fsngen_ram.v", "collided ? wr_data : word", "word")
	report, err := Run(t.Context(), design, Options{Headers: 1000, Seed: 1, Updates: DefaultUpdates})
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Contains(t, report.Failure.Table, "under updates")
}
