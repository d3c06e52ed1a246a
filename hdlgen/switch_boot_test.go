package hdlgen_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// With real ports, the general switch boots flooding, fits with them, and keeps its groups and IPv4 fields.
func TestGeneralSwitchFloodsOnABoardWithEthernet(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Board, c.Ports = []string{"switch"}, "colorlight-5a-75b", 0 })
	file, err := design.BootFlows()
	require.NoError(t, err)
	require.Len(t, file.Flows, 1)
	assert.Zero(t, file.Flows[0].Priority)
	assert.Equal(t, "FLOOD", file.Flows[0].Actions)
	assert.NotContains(t, design.Command(), "--flows")

	assert.NotNil(t, design.Groups)
	assert.Contains(t, design.Switch.Fields, table.IPv4Src)
	assert.Greater(t, design.PredictedBlockRAMs, design.BlockRAMs(constraints.ECP5))
	assert.LessOrEqual(t, design.PredictedBlockRAMs, 56)
}
