//go:build unix

package synth

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Whatever nextpnr reports, no seed is credited with more than the part allows, and the report says why.
func TestNoClockAboveThePartIsReported(t *testing.T) {
	for _, tool := range []string{"nextpnr-ice40", "nextpnr-ecp5"} {
		mockTool(t, tool, `touch routed.asc routed.config nextpnr.log; echo '{"fmax": {"clk": {"achieved": '$REACHED'}}}' >timing.json`)
	}
	for _, test := range []struct {
		board, reached string
		rams           ramUse
		want           float64
		limitedBy      string
	}{
		{"ulx3s-25f", "211.9", ramUse{any: true}, 211.9, "routing"},
		{"ulx3s-25f", "230", ramUse{any: true}, 211.95, "block RAM"},
		{"ulx3s-85f", "197", ramUse{true, true}, 154.55, "read-before-write RAM"},
		{"colorlight-i5", "300", ramUse{}, 257, "clock tree"},
		{"hx8k-breakout", "300", ramUse{any: true}, 275, "clock tree"},
		{"icebreaker", "200", ramUse{}, 185, "clock tree"},
		{"icebreaker", "160", ramUse{any: true}, 150, "block RAM"},
	} {
		t.Setenv("REACHED", test.reached)
		b := newBuild(core{}, Options{Board: findBoard(t, test.board), Core: true, Seeds: 2, FreqMHz: test.want + 0.01}.withDefaults(), folder{staging: t.TempDir()})
		b.limit = b.ceiling(test.rams)
		require.NoError(t, b.route(t.Context()))
		assert.Equal(t, []float64{test.want, test.want}, b.report.SeedsMHz, test)
		assert.Equal(t, test.want, b.report.FmaxMHz, test)
		assert.Equal(t, test.limitedBy, b.report.LimitedBy, test)
		assert.False(t, b.report.TimingMet, test)
	}
}

// A board top for a clock that the part cannot take is refused before any tool runs, and any other is not.
func TestTargetsAboveThePartAreRefused(t *testing.T) {
	t.Setenv("PATH", "")
	t.Setenv("FSNGEN_TOOLS", t.TempDir())
	c := tinyCore(t)
	for name, fastest := range map[string]int{"icebreaker": 150, "hx8k-breakout": 275, "ulx3s-25f": 211} {
		earlier := plantBitstream(t, c, findBoard(t, name))
		for freq := 1; freq <= maxFreqMHz; freq++ {
			_, err := buildCore(t.Context(), c, Options{Board: findBoard(t, name), FreqMHz: float64(freq)})
			if freq <= fastest {
				require.ErrorContains(t, err, "yosys is needed", freq)
			} else {
				require.ErrorContains(t, err, fmt.Sprintf("give --freq %d or less", fastest), freq)
			}
		}
		assert.FileExists(t, earlier)
	}
}
