//go:build unix

package main

import (
	"encoding/json"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// The loopback test passes with a cable and fails without, and status shows the links and the frames that it sent.
func TestLoopbackAndStatus(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	design := designtest.EthernetSwitch(t)
	dir := design.Dir
	simulated, err := boardsim.Start(t.Context(), design, boardsim.Options{Cable: true})
	require.NoError(t, err)
	defer simulated.Close()

	assert.Contains(t, succeed(t, "", "verify", dir, "--device", simulated.Path, "--loopback"), "PASS")
	var report struct {
		Ports, Tables []map[string]any
	}
	require.NoError(t, json.Unmarshal([]byte(succeed(t, "", "status", dir, "--device", simulated.Path, "--json")), &report))
	require.Len(t, report.Ports, design.Switch.Ports)
	for _, port := range report.Ports[:2] {
		assert.Subset(t, port, map[string]any{"up": true, "speed_mbps": 1000.0, "sent": 8.0, "received": 8.0, "bad_fcs": 0.0, "rx_packets": 0.0})
	}
	assert.Subset(t, report.Tables[0], map[string]any{"name": "table 0", "used": 3.0})

	simulated.ChangePHY(1, func(phy *boardsim.PHY) { phy.Plugged = false })
	require.NoError(t, simulated.Settle())
	assert.Contains(t, succeed(t, "", "status", dir, "--device", simulated.Path), "Port 2: down: the PHY has no link")
	failing := exec.CommandContext(t.Context(), "fsngen", "verify", dir, "--device", simulated.Path, "--loopback")
	output, _ := failing.Output()
	assert.Equal(t, exitFailedCheck, failing.ProcessState.ExitCode())
	assert.Contains(t, string(output), "FAIL: link on port 1")
}
