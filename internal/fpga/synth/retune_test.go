//go:build unix

package synth

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/internal/fpga/board"
	"fsngen/internal/test/tooltest"
)

// routeEcho places and routes a board's RGMII pins with little behind them.
func routeEcho(t *testing.T, options Options) (routed, log string) {
	const pinsFile = "fsngen_rgmii_io.v"
	whole, err := options.boardTop(smallSwitch(t, options.Board.Name))
	require.NoError(t, err)
	dir := t.TempDir()
	top := board.Top{Name: "echo_ports", Files: map[string][]byte{pinsFile: whole.Files[pinsFile]}}
	_, _, err = runYosys(t.Context(), dir, core{dir: "testdata", verilog: []string{"echo_ports.v"}}, &top, constraints.ECP5)
	require.NoError(t, err)
	timing, err := placeAndRoute(t.Context(), dir, options)
	require.NoError(t, err)
	assert.Empty(t, timing.Misses())
	require.Len(t, timing.Crossings, 1)
	assert.Equal(t, "eth1_rxc", timing.Crossings[0].From)

	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(dir, name))
		require.NoError(t, err)
		return string(text)
	}
	assert.Regexp(t, `eth2_rxc.*PASS at 125\.00 MHz`, read(nextpnrLogFile))
	return read("routed.config"), read(nextpnrLogFile)
}

// Setting the delays again gives the routed design that nextpnr makes for those delays.
func TestRetuningMatchesANewBuild(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, Tools(constraints.ECP5)...)
	for _, name := range []string{"colorlight-5a-75b", "colorlight-i9"} {
		options := Options{Board: findBoard(t, name), ethernet: true}.withDefaults()
		before, log := routeEcho(t, options)
		options.Delays = &Delays{RxTaps: 35, TxTaps: 102}
		want, _ := routeEcho(t, options)
		require.False(t, want == before, "the delays do not reach the routed design")
		got, found := withDelays(before, log, options)
		require.True(t, found)
		assert.True(t, want == got, name)

		_, found = withDelays(before, "", options)
		assert.False(t, found)
	}
}

// Only a change of the delays alone keeps the last placement.
func TestWhatCanBeRetuned(t *testing.T) {
	design, target := smallSwitch(t, "colorlight-i5"), findBoard(t, "colorlight-i5")
	built := Options{Board: target, Delays: &Delays{60, 5}, ethernet: true}.withDefaults()
	plantBuild(t, design, built)
	assert.NotNil(t, retunable(design, built))
	for name, change := range map[string]func(*Options){
		"no delay":   func(o *Options) { o.Delays = nil },
		"bad delay":  func(o *Options) { o.Delays = &Delays{RxTaps: 128} },
		"clock":      func(o *Options) { o.FreqMHz++ },
		"baud":       func(o *Options) { o.Baud = 9600 },
		"seed":       func(o *Options) { o.Seed = 2 },
		"more seeds": func(o *Options) { o.Seeds = 2 },
	} {
		options := built
		change(&options)
		assert.Nil(t, retunable(design, options), name)
	}
}
