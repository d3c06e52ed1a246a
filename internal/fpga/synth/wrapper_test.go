package synth

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// wrappedTinyCore returns a folder that holds tiny.v and tiny_wrapper.v.
func wrappedTinyCore(t *testing.T) string {
	c := tinyCore(t)
	wrapper, err := measuringWrapper(c.top, c.ports, findBoard(t, "icebreaker"))
	require.NoError(t, err)
	require.NoError(t, writeFile(c.dir, wrapper.Name+".v", wrapper.Files[wrapper.Name+".v"]))
	return c.dir
}

// The wrapper is Verilog-2005 with no unconnected, unused or mis-sized signal.
func TestWrapperIsLintClean(t *testing.T) {
	tooltest.Require(t, toolchain.Verilator)
	_, err := toolchain.Verilator.Run(t.Context(), wrappedTinyCore(t),
		"--lint-only", "-Wall", "--default-language", "1364-2005", "tiny_wrapper.v", "tiny.v")
	assert.NoError(t, err)
}

// Reset comes once, and outlasts the start-up of iCE40 block RAM.
func TestWrapperResetsOnce(t *testing.T) {
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime)
	dir := wrappedTinyCore(t)
	bench, err := filepath.Abs("testdata/wrapper_bench.v")
	require.NoError(t, err)
	_, err = toolchain.Icarus.Run(t.Context(), dir, "-g2005", "-o", "bench", bench, "tiny_wrapper.v", "tiny.v")
	require.NoError(t, err)
	output, err := toolchain.IcarusRuntime.Run(t.Context(), dir, "bench")
	require.NoError(t, err)
	var held int
	_, err = fmt.Sscanf(string(output), "held for %d clocks", &held)
	require.NoError(t, err)
	const clocksIn15Microseconds = 15 * 12
	assert.True(t, held >= clocksIn15Microseconds && held < 2*clocksIn15Microseconds, "held for %d clocks", held)
}
