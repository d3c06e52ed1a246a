//go:build unix

package synth

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
)

// timed is a report of nextpnr's with three clocks, a crossing from the second port, and a slow path to a pin.
func timed(coreMHz, portMHz, crossingNS float64) string {
	return fmt.Sprintf(`{"fmax": {
		"$glbnet$core_clk": {"achieved": %g},
		"$glbnet$eth1_rxc$TRELLIS_IO_IN": {"achieved": 140},
		"$glbnet$eth2_rxc$TRELLIS_IO_IN": {"achieved": %g}
	}, "critical_paths": [
		{"from": "posedge $glbnet$eth2_rxc$TRELLIS_IO_IN", "to": "posedge $glbnet$core_clk", "path": [{"delay": 0.5}, {"delay": %g}]},
		{"from": "posedge $glbnet$core_clk", "to": "posedge $glbnet$core_clk", "path": [{"delay": 11}]},
		{"from": "posedge $glbnet$eth1_rxc$TRELLIS_IO_IN", "to": "<async>", "path": [{"delay": 30}]}
	]}`, coreMHz, portMHz, crossingNS-0.5)
}

// routeAs routes a top with Ethernet by a nextpnr that gives these reports in turn.
func routeAs(t *testing.T, reports ...string) (*build, error) {
	mockTool(t, "nextpnr-ecp5", `touch routed.config nextpnr.log; set -- seed*.json; mv "$1" timing.json`)
	options := Options{Board: findBoard(t, "colorlight-5a-75b"), FreqMHz: 75, Seeds: len(reports), ethernet: true}
	b := newBuild(core{}, options.withDefaults(), folder{staging: t.TempDir()})
	for i, report := range reports {
		require.NoError(t, writeFile(b.out.staging, fmt.Sprint("seed", i, ".json"), []byte(report)))
	}
	return b, b.route(t.Context())
}

// Each clock is held to its own target and each crossing to its limit, and fmax_mhz stays the core's.
func TestEveryClockIsJudged(t *testing.T) {
	for report, miss := range map[string]string{
		timed(90, 125, 8):    "",
		timed(74, 130, 2):    "core reaches 74.00 MHz against a target of 75 MHz",
		timed(90, 124, 2):    "eth2_rxc reaches 124.00 MHz against a target of 125 MHz",
		timed(90, 130, 8.25): "a path from eth2_rxc to core takes 8.25 ns against a limit of 8 ns",
	} {
		b, err := routeAs(t, report)
		require.NoError(t, err)
		assert.Equal(t, miss == "", b.report.TimingMet, miss)
		assert.Less(t, b.report.FmaxMHz, 100.0)
		assert.Len(t, b.report.Clocks, 3)
		assert.Len(t, b.report.Crossings, 1)
		if miss != "" {
			assert.ErrorContains(t, &TimingError{&b.report}, "timing missed: "+miss+", so")
		}
	}
	_, err := routeAs(t, `{"fmax": {"core_clk": {"achieved": 90}, "eth1_rxc": {"achieved": 140}}}`)
	assert.ErrorContains(t, err, "did not time the clock eth2_rxc")
}

// A seed that meets every clock beats one with a faster core.
func TestTheSeedThatMeetsTimingIsKept(t *testing.T) {
	b, err := routeAs(t, timed(110, 120, 2), timed(80, 130, 2), timed(120, 130, 9))
	require.NoError(t, err)
	assert.True(t, b.report.TimingMet)
	assert.Equal(t, 2, b.report.Seed)
	assert.Equal(t, []float64{110, 80, 120}, b.report.SeedsMHz)
	pins, err := os.ReadFile(filepath.Join(b.out.staging, b.Board.PinFile))
	require.NoError(t, err)
	assert.Contains(t, string(pins), `FREQUENCY PORT "eth2_rxc" 125 MHZ;`)
}

func smallSwitch(t *testing.T, board string) *hdlgen.Design {
	return designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, "in_port=1 actions=2\nin_port=2 actions=1\n")},
		func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"switch"}, board })
}

// A delay that a pin cannot take, or that no pin would get, is refused.
func TestBadDelays(t *testing.T) {
	design, board := smallSwitch(t, "colorlight-i9"), findBoard(t, "colorlight-i9")
	for want, options := range map[string]Options{
		"--rx-delay 128 is out of range": {Board: board, Delays: &Delays{RxTaps: 128}},
		"--tx-delay -1 is out of range":  {Board: board, Delays: &Delays{TxTaps: -1}},
		"colorlight-i9 has no ports":     {Board: board, Delays: &Delays{}, Core: true},
		"ulx3s-25f has no ports":         {Board: findBoard(t, "ulx3s-25f"), Delays: &Delays{}},
	} {
		_, err := Build(t.Context(), design, options)
		assert.ErrorContains(t, err, want)
	}
}

// plantBuild leaves a bitstream in a design's folder, with the report that a build would give it.
func plantBuild(t *testing.T, design *hdlgen.Design, options Options) *build {
	c, err := coreOf(design, options.Board.Family)
	require.NoError(t, err)
	b := newBuild(c, options, folder{})
	_, err = b.wrap()
	require.NoError(t, err)
	b.report.Sources, err = c.digest()
	require.NoError(t, err)
	require.NoError(t, b.report.write(filepath.Dir(plantBitstream(t, c, options.Board))))
	return b
}

// A bitstream is stale if its report does not describe the ports that fsngen builds. One from before the ports is not.
func TestStalePorts(t *testing.T) {
	design, board := smallSwitch(t, "colorlight-i5"), findBoard(t, "colorlight-i5")
	b := plantBuild(t, design, Options{Board: board, Delays: &Delays{60, 5}, ethernet: true}.withDefaults())

	built, err := OpenBuilt(design, board)
	require.NoError(t, err)
	assert.False(t, built.LacksEthernet(design))
	repinned := board
	repinned.Ethernet.PinFile = "colorlight-5a-75b-ethernet.lpf"
	_, err = OpenBuilt(design, repinned)
	assert.ErrorContains(t, err, "--rx-delay 60 --tx-delay 5")

	dir := filepath.Dir(built.Bitstream)
	b.report.Ethernet.RxTaps++
	require.NoError(t, b.report.write(dir))
	_, err = OpenBuilt(design, board)
	assert.ErrorContains(t, err, "is stale")

	b.report.Ethernet = nil
	require.NoError(t, b.report.write(dir))
	built, err = OpenBuilt(design, board)
	require.NoError(t, err)
	assert.True(t, built.LacksEthernet(design))
}
