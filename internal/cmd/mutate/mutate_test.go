package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/cmd/mutate/score"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

const sample = `module fsngen_top #(parameter FAST = 0) (input wire clk, rst, a, b, output reg q, r, output wire y);
    wire unused = &{1'b0, b};
    generate
        if (FAST != 0) begin : fast
            assign y = a | b;
        end else begin : slow
            assign y = a && !b;
        end
    endgenerate
    always @(posedge clk) if (rst) {q, r} <= 2'd0; // a || b
endmodule
`

func readSample(t *testing.T, source string) (m *module, dir string) {
	tooltest.Require(t, toolchain.Verilator)
	dir = t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "fsngen_top.v"), []byte(source), 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "files.f"), []byte("fsngen_top.v\n"), 0o666))
	used, err := elaborate(t.Context(), dir, "fsngen_top")
	require.NoError(t, err)
	m, err = parseModule("fsngen_top", source, used["fsngen_top.v"])
	require.NoError(t, err)
	design := &specimen{name: "sample"}
	for _, f := range m.faults {
		f.design = design
	}
	return m, dir
}

func changes(faults []*fault) (all []string) {
	for _, f := range faults {
		all = append(all, f.change)
	}
	return all
}

// Only logic that is elaborated gets faults: none go in comments, lint sinks or the branch not taken.
func TestFaultsOfAModule(t *testing.T) {
	m, _ := readSample(t, sample)
	assert.Equal(t, []string{
		"`a && !b` stuck at 0", "`a && !b` to `a || !b`", "`a && !b` to `!b`", "`a && !b` to `a`", "`!b` to `b`",
		"`rst` inverted", "`rst` always true", "`rst` never true", "`2'd0` to `2'd1`", "`q` not assigned", "`r` not assigned",
	}, changes(m.faults))
}

// With all faults planted together, the chosen one acts and no other does.
func TestOnlyTheChosenFaultActs(t *testing.T) {
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime)
	m, dir := readSample(t, sample)
	for i, f := range m.faults {
		f.number = i + 1
	}
	planted := m.plant(m.faults, "fsngen_top", choiceFile)
	assert.Equal(t, strings.Count(sample, "\n"), strings.Count(planted, "\n"))
	const bench = `module bench;
		reg clk = 0, a, b;
		wire q, r, y;
		integer n;
		fsngen_top dut (clk, 1'b1, a, b, q, r, y);
		initial begin
			for (n = 0; n < 4; n = n + 1) begin {a, b} = n; #1 $write("%b", y); end
			clk = 1;
			#1 $write(" %b%b", q, r);
		end
	endmodule`
	require.NoError(t, os.WriteFile(filepath.Join(dir, "planted.v"), []byte(planted+bench), 0o666))
	_, err := toolchain.Icarus.Run(t.Context(), dir, "-g2012", "-o", "planted", "planted.v")
	require.NoError(t, err)
	for choice, want := range map[string]string{
		"0": "0010 00", "1": "0000 00", "2": "1011 00", "3": "1010 00", "4": "0011 00", "5": "0001 00",
		"8": "0010 xx", "9": "0010 01", "a": "0010 x0", "b": "0010 0x",
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, choiceFile), []byte(choice+"\n"), 0o666))
		got, err := toolchain.IcarusRuntime.Run(t.Context(), dir, "-n", "planted")
		require.NoError(t, err)
		assert.Equal(t, want, string(got), "fault %s", choice)
	}
}

// The order of a draw follows the seed, and does not move when lines are added to the module.
func TestDrawOutlastsEdits(t *testing.T) {
	m, _ := readSample(t, sample)
	edited, _ := readSample(t, strings.Replace(sample, "    generate", "    always @(posedge clk) q <= a ^ y;\n    generate", 1))
	require.Greater(t, len(edited.faults), len(m.faults))
	old := slices.DeleteFunc(shuffled(edited.faults, 1), func(f *fault) bool { return f.line() == 3 })
	assert.Equal(t, changes(shuffled(m.faults, 1)), changes(old))
	assert.NotEqual(t, changes(shuffled(m.faults, 1)), changes(shuffled(m.faults, 2)))
}

func TestStrangeVerilogIsRefused(t *testing.T) {
	_, err := parseModule("strange", "module strange;\nassign y = a + ;\nendmodule\n", elaborated{})
	assert.ErrorContains(t, err, `strange:2: the mutator cannot read ";"`)
}

// The mutator can read all that the designs hold, and its usual draw has enough faults from every block.
func TestUsualDraw(t *testing.T) {
	tooltest.Require(t, toolchain.Verilator)
	t.Chdir("../../..")
	e := experiment{score.Request{Seeds: []uint64{1}, Count: 200}, specimens()}
	dir := t.TempDir()
	for _, s := range e.designs {
		require.NoError(t, s.generate(t.Context(), dir), s.name)
	}
	require.NoError(t, checkSpread(e.designs))
	shares, planted := e.draw()
	assert.GreaterOrEqual(t, len(planted), 200)
	for _, share := range shares {
		assert.NotEmpty(t, share.faults, share.block)
	}
}
