// Package labeltest carries packets through the label stage's RTL, for tests.
package labeltest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// Stage builds one label stage with room for any of the tables. The function that it returns loads
// a node's table through the driver, and passes packets through.
func Stage(t testing.TB, tables []*table.LabelFile) func(node int, packets []golden.LabelPacket) []golden.LabelResult {
	largest, config := &table.LabelFile{}, hdlgen.DefaultConfig()
	for _, file := range tables {
		if len(file.Swaps) > len(largest.Swaps) {
			largest.Swaps = file.Swaps
		}
		for _, swap := range file.Swaps {
			config.Ports = max(config.Ports, int(swap.Port))
		}
		for _, push := range file.Pushes {
			config.StackDepth = max(config.StackDepth, len(push.Stack))
			if len(largest.Pushes) == 0 || push.Route > largest.Pushes[0].Route {
				largest.Pushes = []table.Push{push}
			}
		}
	}
	config.Headroom = 200
	design := designtest.Generate(t, hdlgen.Tables{Labels: largest}, func(c *hdlgen.Config) { *c = config })
	sim, err := verilator.Start(t.Context(), design, nil, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = sim.Close() })
	driver, err := device.Open(design, sim, device.Options{})
	require.NoError(t, err)

	layout := design.Labels.Layout()
	return func(node int, packets []golden.LabelPacket) (results []golden.LabelResult) {
		require.NoError(t, driver.Reload(hdlgen.Tables{Labels: tables[node]}))
		var keys []byte
		for _, packet := range packets {
			keys = layout.AppendKey(keys, packet.Route, packet.Stack)
		}
		answers, err := sim.Exchange(design.Streams[0], keys)
		require.NoError(t, err)
		for _, data := range answers {
			verdict, port, stack := layout.AnswerOf(data)
			results = append(results, golden.LabelResult{Verdict: golden.LabelVerdict(verdict), Port: port, Stack: stack})
		}
		return results
	}
}
