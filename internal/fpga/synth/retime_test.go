package synth

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/fpga/cells"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
	"fsngen/rtl"
)

func instancesOf(cellNames []string) (instances []string) {
	for _, name := range cellNames {
		instance, _, _ := strings.Cut(name, ".")
		instances = append(instances, instance)
	}
	return instances
}

// A user's netlist behaves the same on every clock after retiming. The RAMs that could not are left, and named.
func TestRetimingKeepsAUsersRAMsRight(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, toolchain.Yosys, toolchain.Icarus, toolchain.IcarusRuntime)
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata")))
	run := func(tool toolchain.Tool, args ...string) string {
		output, err := tool.Run(t.Context(), dir, args...)
		require.NoError(t, err)
		return string(output)
	}
	run(toolchain.Yosys, "-q", "-p", "read_verilog own_rams.v; synth_ecp5 -nowidelut -top own_rams -json original.json")
	original, err := os.ReadFile(filepath.Join(dir, "original.json"))
	require.NoError(t, err)

	_, done, err := Retime(original, "swapping_ram")
	require.NoError(t, err)
	assert.Equal(t, []string{"cleared_ram", "inverted_ram", "paused_ram", "plain_ram"}, instancesOf(done.Unregistered))
	assert.Len(t, done.ReadBeforeWrite, 5)
	_, _, err = Retime(original, "swapping")
	assert.ErrorContains(t, err, "no block RAM under")

	retimed, done, err := Retime(original, "")
	require.NoError(t, err)
	assert.Equal(t, []string{"cleared_ram", "inverted_ram", "paused_ram"}, instancesOf(done.Unregistered))
	assert.Equal(t, []string{"swapping_ram"}, instancesOf(done.ReadBeforeWrite))
	assert.Equal(t, 154.55, done.LimitMHz)
	again, _, err := Retime(retimed, "")
	require.NoError(t, err)
	assert.True(t, slices.Equal(retimed, again), "a second run changed the netlist")

	require.NoError(t, writeFile(dir, "retimed.json", retimed))
	files, err := cells.Models(blockRAMCell, lutCell, flipFlopCell)
	require.NoError(t, err)
	for name, model := range files {
		require.NoError(t, writeFile(dir, name, model))
	}
	for _, name := range []string{"original", "retimed"} {
		require.NoError(t, editNetlist(filepath.Join(dir, name+".json"), "own_rams", func(module *flatModule) {
			for _, c := range module.Cells {
				zeroUndefinedContents(c)
			}
		}))
		script := "read_json NAME.json; rename own_rams NAME; setundef -zero; select NAME; write_verilog -selected -noattr NAME.v"
		run(toolchain.Yosys, "-q", "-p", strings.ReplaceAll(script, "NAME", name))
	}
	run(toolchain.Icarus, append([]string{"-o", "bench", "own_rams_bench.v", "original.v", "retimed.v"}, slices.Collect(maps.Keys(files))...)...)
	assert.Equal(t, "0 differences; every output rose: 1\n", run(toolchain.IcarusRuntime, "bench"))
}

// What retiming has no use for passes through unchanged.
func TestRetimingLosesNothing(t *testing.T) {
	const netlist = `{"creator": "x", "models": {"m": [1]}, "modules": {
		"box": {"attributes": {"blackbox": 1}, "parameter_default_values": {"P": "01"}},
		"top": {"memories": {"m": {"width": 8}}, "ports": {"a": {"direction": "input", "signed": 1, "bits": [2]}},
			"netnames": {"a<0>": {"bits": [2, "x"], "offset": 3, "upto": 1}},
			"cells": {"c": {"hide_name": 0, "type": "LUT4", "model": "m", "parameters": {"N": 9007199254740993}, "connections": {"A": [2]}}}}}}`
	retimed, _, err := Retime([]byte(netlist), "")
	require.NoError(t, err)
	assert.JSONEq(t, netlist, string(retimed))
	assert.Contains(t, string(retimed), "9007199254740993")
}

// Anything but an ECP5 netlist is refused with a way out.
func TestRetimingRefusesOtherFiles(t *testing.T) {
	for _, text := range []string{
		"", "module m;", "null", "{}", `{"modules": null}`, `{"modules": {"m": null}}`, `{"modules": {"m": {"cells": {"c": null}}}}`,
		`{"modules": {"m": {"cells": {"c": {"type": "SB_LUT4"}}}}}`,
	} {
		_, _, err := Retime([]byte(text), "")
		assert.ErrorContains(t, err, "synth_ecp5 -json", text)
	}
}

// A core's queue pauses its RAM and its register by different signals, and still gets the output register.
func TestAQueueUsesTheOutputRegister(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, toolchain.Yosys)
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, rtl.Modules))
	_, err := toolchain.Yosys.Run(t.Context(), dir, "-q", "-p",
		"read_verilog fsngen_fifo_store.v; chparam -set WIDTH 8 -set DEPTH 512 -set STYLE 0; synth_ecp5 -top fsngen_fifo_store -json queue.json")
	require.NoError(t, err)
	netlist, err := os.ReadFile(filepath.Join(dir, "queue.json"))
	require.NoError(t, err)
	_, done, err := Retime(netlist, "")
	require.NoError(t, err)
	assert.Equal(t, Retiming{BlockRAMs: 1, Unregistered: []string{}, ReadBeforeWrite: []string{}, FlipFlopsSaved: 8, LimitMHz: 211.95}, done)
}
