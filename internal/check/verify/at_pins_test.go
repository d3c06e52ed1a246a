package verify

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

// The example firewall does at its pins what the model does. The check fails once the two differ, in each way.
func TestFirewallAtItsPins(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	flows, err := table.ReadFlows("../../../examples/two-port-firewall/firewall.flows")
	require.NoError(t, err)
	target, err := constraints.Find("colorlight-5a-75b")
	require.NoError(t, err)
	const outward = "in_port=2 actions=output:1"
	for modelled, cause := range map[string]string{
		outward:                  "",
		"in_port=2 actions=drop": "on port 1, a frame left that the model does not send",
		"in_port=2 actions=push_vlan:0x8100,output:1": "on port 1, a frame differs from the model's",
		"in_port=2 actions=output:1,IN_PORT":          "on port 2, a frame did not leave",
	} {
		design := designtest.Generate(t, hdlgen.Tables{Flows: flows}, func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"switch"}, target.Name })
		designtest.Edit(t, design, design.Flows.File, outward, modelled)
		report, err := RunAtPins(t.Context(), design, PinOptions{Board: target, Frames: 200})
		require.NoError(t, err)
		if cause == "" {
			assert.Nil(t, report.Failure)
			assert.Greater(t, report.Copies, 100)
			assert.Positive(t, report.Damaged)
		} else if assert.NotNil(t, report.Failure, modelled) {
			assert.Equal(t, cause, report.Failure.Cause)
		}
	}
}
