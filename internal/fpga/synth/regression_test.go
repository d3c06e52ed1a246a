package synth

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// A bare TCAM keeps its RAM count and nine tenths of its clock on each family.
// Of several seeds the fastest is reported, and its files are the ones that stay.
func TestBareTCAMDoesNotRegress(t *testing.T) {
	for name, recorded := range map[string]struct {
		seeds, blockRAMs, lutRAMs int
		mhz                       float64
	}{
		"hx8k-breakout": {3, 9, 0, 188.64},
		"ulx3s-25f":     {1, 0, 68, 248.88},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			board := findBoard(t, name)
			tooltest.Require(t, Tools(board.Family)...)
			design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"tcam"}, name })
			report, err := Build(t.Context(), design, Options{Core: true, Board: board, Seeds: recorded.seeds})
			require.NoError(t, err)
			assert.LessOrEqual(t, report.BlockRAMs, recorded.blockRAMs)
			assert.LessOrEqual(t, report.LUTRAMs, recorded.lutRAMs)
			assert.GreaterOrEqual(t, report.FmaxMHz, 0.9*recorded.mhz)

			require.Len(t, report.SeedsMHz, recorded.seeds)
			assert.Equal(t, slices.Max(report.SeedsMHz), report.FmaxMHz)
			assert.Equal(t, report.FmaxMHz, report.SeedsMHz[report.Seed-DefaultSeed])
			timing := filepath.Join(filepath.Dir(report.Bitstream), timingFile)
			kept, err := readRouting(timing, Options{})
			require.NoError(t, err)
			assert.Equal(t, report.FmaxMHz, min(kept.Clocks[0].FmaxMHz, board.Part.ClockTreeMHz))
			assert.NoFileExists(t, timing+bestSuffix)
		})
	}
}
