package report

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/test/designtest"
)

// plantBuild leaves what fsngen synth would, and returns the path of its report.
func plantBuild(t *testing.T, design *hdlgen.Design, met bool) string {
	sources, err := synth.Sources(design)
	require.NoError(t, err)
	text, err := json.Marshal(synth.Report{
		Board: design.Board, TargetMHz: 150, FmaxMHz: 161.25, TimingMet: met, Sources: sources, Cells: synth.Cells{LUTs: 4321, BlockRAMs: 12},
	})
	require.NoError(t, err)
	dir := filepath.Join(design.Dir, hdlgen.SynthDir, design.Board)
	require.NoError(t, os.MkdirAll(dir, 0o777))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "bitstream.bit"), nil, 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "report.json"), text, 0o666))
	return filepath.Join(dir, "report.json")
}

// A build is current exactly when synthesis would take it to be, and a stale one stays out of the headline.
func TestStaleBuildsAreMarked(t *testing.T) {
	design := smallRoutes(t)
	board, err := constraints.Find(design.Board)
	require.NoError(t, err)
	assert.NotContains(t, html(t, unchecked(t, design)), "MHz")

	plantBuild(t, design, true)
	_, err = synth.OpenBuilt(design, board)
	require.NoError(t, err)
	page := html(t, unchecked(t, design))
	for _, want := range []string{"161.25 MHz", "4,321", "not a run on a board", "built for " + design.Board} {
		assert.Contains(t, page, want)
	}
	assert.NotContains(t, page, "stale")

	designtest.Edit(t, design, "fsngen_top.v", "endmodule", "endmodule // edited")
	_, err = synth.OpenBuilt(design, board)
	require.ErrorContains(t, err, "stale")
	page = html(t, unchecked(t, design))
	assert.Contains(t, page, "<strong>Stale.</strong>")
	assert.NotContains(t, page, "built for "+design.Board)
}

// Missed timing is said, and so is a report that cannot be read.
func TestBadBuildsAreShown(t *testing.T) {
	design := smallRoutes(t)
	file := plantBuild(t, design, false)
	assert.Contains(t, html(t, unchecked(t, design)), "misses 150 MHz")
	require.NoError(t, os.WriteFile(file, []byte(`{"fmax_mhz": `), 0o666))
	page := html(t, unchecked(t, design))
	assert.Contains(t, page, "cannot be read")
	assert.NotContains(t, page, "MHz")
}
