package synth

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// plantBitstream leaves the result of an earlier build in the core's folder.
func plantBitstream(t *testing.T, c core, board constraints.Board) string {
	name := filepath.Join("synth", board.Name, board.Family.Traits().Flow.BitstreamFile)
	require.NoError(t, writeFile(c.dir, name, []byte("stale")))
	return filepath.Join(c.dir, name)
}

// Each part and pin file leads to a packed bitstream that holds all of the core.
// On HX8K the target also shows that the wrapper does not limit the clock.
func TestFlowReachesABitstream(t *testing.T) {
	const ice40Preamble, ecp5Preamble = "\x7e\xaa\x99\x7e", "\xff\xff\xbd\xb3"
	for _, test := range []struct {
		board, preamble string
		freqMHz         float64
	}{
		{"hx8k-breakout", ice40Preamble, 200},
		{"icebreaker", ice40Preamble, 0},
		{"ulx3s-25f", ecp5Preamble, 0},
		{"colorlight-i5", ecp5Preamble, 0},
		{"colorlight-5a-75b", ecp5Preamble, 0},
	} {
		t.Run(test.board, func(t *testing.T) {
			t.Parallel()
			c, board := tinyCore(t), findBoard(t, test.board)
			tooltest.Require(t, Tools(board.Family)...)
			report, err := buildCore(t.Context(), c, Options{Core: true, Board: board, FreqMHz: test.freqMHz})
			require.NoError(t, err)

			assert.GreaterOrEqual(t, report.FmaxMHz, max(test.freqMHz, board.TargetMHz))
			assert.Equal(t, 1, report.BlockRAMs)
			const inputs, folds, resetAndRx = 49, 12, 11
			assert.GreaterOrEqual(t, report.FlipFlops, tinyFlipFlops+inputs+folds+resetAndRx, "the core's registers were merged into the wrapper's")
			assert.Positive(t, report.LUTs)
			assert.GreaterOrEqual(t, report.LogicCells, report.LUTs)
			assert.Empty(t, report.Warnings)
			assert.FileExists(t, report.YosysLog)
			assert.FileExists(t, report.NextpnrLog)
			bitstream, err := os.ReadFile(report.Bitstream)
			require.NoError(t, err)
			assert.Contains(t, string(bitstream[:256]), test.preamble)
			routed, err := os.ReadFile(filepath.Join(filepath.Dir(report.Bitstream), board.Family.Traits().Flow.RoutedFile))
			require.NoError(t, err)
			assert.False(t, strings.Contains(string(routed), "READBEFOREWRITE"), "a RAM is in the slow write mode")
			builds, err := os.ReadDir(filepath.Join(c.dir, "synth"))
			require.NoError(t, err)
			assert.Len(t, builds, 1, "a staging folder was left behind")
		})
	}
}

// Missed timing gives a report and a log but no bitstream.
// A wrong RAM prediction and a crowded part are pointed out.
func TestMissedTiming(t *testing.T) {
	t.Parallel()
	c, board := tinyCore(t), findBoard(t, "hx8k-breakout")
	tooltest.Require(t, Tools(board.Family)...)
	stale := plantBitstream(t, c, board)
	c.blockRAMs, board.LUTs = 2, 2*tinyFlipFlops
	report, err := buildCore(t.Context(), c, Options{Core: true, Board: board, FreqMHz: 900})
	require.ErrorAs(t, err, new(*TimingError))
	assert.Positive(t, report.FmaxMHz)
	assert.Empty(t, report.Bitstream)
	assert.NoFileExists(t, stale)
	assert.FileExists(t, report.NextpnrLog)
	require.Len(t, report.Warnings, 2)
	assert.Contains(t, report.Warnings[0], "1 block RAMs where 2 were predicted")
	assert.Contains(t, report.Warnings[1], "placement may not finish")
}

// Too many predicted RAMs are refused without any tool.
func TestPredictedMisfitNeedsNoTools(t *testing.T) {
	t.Setenv("PATH", "")
	c, board := tinyCore(t), findBoard(t, "hx8k-breakout")
	stale := plantBitstream(t, c, board)
	c.blockRAMs = 33
	_, err := buildCore(t.Context(), c, Options{Core: true, Board: board})
	require.ErrorAs(t, err, new(*FitError))
	assert.ErrorContains(t, err, "needs 33 block RAMs and the board has 32")
	assert.NoFileExists(t, stale)
}

// A netlist that is too large never reaches nextpnr.
func TestSynthesisedMisfitIsNotRouted(t *testing.T) {
	t.Parallel()
	c, board := tinyCore(t), findBoard(t, "hx8k-breakout")
	tooltest.Require(t, Tools(board.Family)...)
	board.LUTs = tinyFlipFlops
	_, err := buildCore(t.Context(), c, Options{Core: true, Board: board})
	require.ErrorAs(t, err, new(*FitError))
	assert.ErrorContains(t, err, "flip-flops")
	assert.FileExists(t, filepath.Join(c.dir, "synth", board.Name, yosysLogFile))
	assert.NoFileExists(t, filepath.Join(c.dir, "synth", board.Name, nextpnrLogFile))
}

// A design that overflows only when packed is a misfit too, not a tool failure.
func TestPackedMisfitIsReadFromTheLog(t *testing.T) {
	log := "Info: Device utilisation:\nInfo: \t         ICESTORM_LC:  8001/ 7680   104%\nInfo: \t        ICESTORM_RAM:    32/   32   100%\n"
	var misfit *FitError
	require.ErrorAs(t, checkFit(findBoard(t, "hx8k-breakout"), packedDemands([]byte(log))), &misfit)
	assert.Equal(t, []Demand{{"ICESTORM_LC cells", 8001, 7680}}, misfit.Shortages)
}

// A tool's failure shows its own message, keeps its log and removes the earlier bitstream.
func TestToolFailure(t *testing.T) {
	c, board := tinyCore(t), findBoard(t, "hx8k-breakout")
	tooltest.Require(t, Tools(board.Family)...)
	stale := plantBitstream(t, c, board)
	require.NoError(t, writeFile(c.dir, "tiny.v", []byte("module tiny(;")))
	_, err := buildCore(t.Context(), c, Options{Core: true, Board: board})
	require.ErrorAs(t, err, new(*toolchain.ExitError))
	assert.ErrorContains(t, err, "tiny.v:1")
	assert.NoFileExists(t, stale)
	assert.FileExists(t, filepath.Join(filepath.Dir(stale), yosysLogFile))
}

// A mistyped option is refused before the earlier build is touched.
func TestBadOptionsKeepTheEarlierBuild(t *testing.T) {
	c, board := tinyCore(t), findBoard(t, "hx8k-breakout")
	earlier := plantBitstream(t, c, board)
	for _, options := range []Options{{FreqMHz: -1}, {FreqMHz: math.NaN()}, {FreqMHz: 100e6}, {Seed: -1}, {Baud: -1}, {Baud: 50e6}, {StallLimit: -1}} {
		options.Board = board
		_, err := buildCore(t.Context(), c, options)
		assert.ErrorContains(t, err, "out of range")
		assert.FileExists(t, earlier)
	}
}

// An interrupted build leaves the earlier one, and nothing of its own.
func TestInterruptionKeepsTheEarlierBuild(t *testing.T) {
	c, board := tinyCore(t), findBoard(t, "hx8k-breakout")
	tooltest.Require(t, Tools(board.Family)...)
	earlier := plantBitstream(t, c, board)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := buildCore(ctx, c, Options{Core: true, Board: board, Progress: cancelOnWrite(cancel)})
	require.ErrorIs(t, err, context.Canceled)
	assert.FileExists(t, earlier)
	builds, err := os.ReadDir(filepath.Join(c.dir, "synth"))
	require.NoError(t, err)
	assert.Len(t, builds, 1)
}

type cancelOnWrite context.CancelFunc

func (cancel cancelOnWrite) Write(text []byte) (int, error) {
	cancel()
	return len(text), nil
}

// The target is never below the rate at which the board clocks the bitstream.
func TestTargetIsAtLeastTheOscillator(t *testing.T) {
	b := newBuild(core{}, Options{Board: findBoard(t, "ulx3s-25f"), FreqMHz: 10}.withDefaults(), folder{})
	assert.Equal(t, 25.0, b.report.TargetMHz)
	assert.Len(t, b.report.Warnings, 1)
}

// Counting cells sees the core alone, on both families.
func TestCountCells(t *testing.T) {
	t.Parallel()
	tooltest.Require(t, toolchain.Yosys)
	for _, family := range constraints.Families() {
		cells, err := countCells(t.Context(), tinyCore(t), family)
		require.NoError(t, err)
		assert.Equal(t, 1, cells.BlockRAMs, family)
		assert.Equal(t, tinyFlipFlops, cells.FlipFlops, family)
		assert.Zero(t, cells.LUTRAMs, family)
	}
}
