package hdlgen_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

var everyKindOfPort = map[string]func(*hdlgen.Config){
	"lookups":    func(c *hdlgen.Config) { c.Blocks = []string{"routes", "groups", "labels"} },
	"iCE40 TCAM": func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"tcam"}, "hx8k-breakout" },
	"fabric":     func(c *hdlgen.Config) { c.Blocks, c.Nodes, c.Ports, c.Stages = []string{"routes"}, 2, 2, 2 },
}

// A design lints beside a user's file whether or not that has a time scale, and whichever comes first.
func TestTimescalesMix(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, everyKindOfPort["iCE40 TCAM"])
	example := strings.SplitAfter(snapshot(t, design.Dir)["fsngen_example.v"], "`endif\n")
	for _, opening := range []string{"`timescale 1ps / 1ps\n", ""} {
		require.NoError(t, os.WriteFile(filepath.Join(design.Dir, "fsngen_example.v"), []byte(opening+example[len(example)-1]), 0o666))
		for _, files := range [][]string{{"-f", "files.f", "fsngen_example.v"}, {"fsngen_example.v", "-f", "files.f"}} {
			_, err := toolchain.Verilator.Run(t.Context(), design.Dir, append([]string{"--lint-only", "-Wall"}, files...)...)
			require.NoError(t, err)
		}
	}

	// Icarus warns where stricter tools stop: at a file that has no time scale of its own while others have one.
	require.NoError(t, os.WriteFile(filepath.Join(design.Dir, "mine.v"), []byte("`timescale 1ps / 1ps\nmodule mine; endmodule\n"), 0o666))
	output, err := toolchain.Icarus.Run(t.Context(), design.Dir, "-g2005", "-Wtimescale", "-o", "out", "-f", "files.f", "mine.v")
	require.NoError(t, err)
	assert.NotContains(t, string(output), "timescale")
}

// runBench simulates a design in four states, with every input high but rst.
func runBench(t *testing.T, design *hdlgen.Design, imageDir, steps string) string {
	var connections, valids, readies []string
	for _, port := range design.Ports {
		switch {
		case port.Name == "clk" || port.Name == "rst":
			connections = append(connections, fmt.Sprintf(".%s(%[1]s)", port.Name))
		case !port.Output:
			connections = append(connections, fmt.Sprintf(".%s({%d{1'b1}})", port.Name, port.Width))
		case strings.HasSuffix(port.Name, "valid"):
			valids = append(valids, "core."+port.Name)
		case strings.HasSuffix(port.Name, "_tready"):
			readies = append(readies, "core."+port.Name)
		}
	}
	bench := fmt.Sprintf("`timescale 1ns / 1ps\n"+`module bench;
		reg clk = 0, rst = 1;
		wire any_valid = |{%s}, any_ready = |{%s};
		fsngen_top #(.IMAGE_DIR(%q)) core (%s);
		always #5 clk = !clk;
		initial begin %s $finish; end
	endmodule`, strings.Join(valids, ","), strings.Join(readies, ","), imageDir, strings.Join(connections, ","), steps)
	require.NoError(t, os.WriteFile(filepath.Join(design.Dir, "bench.v"), []byte(bench), 0o666))
	_, err := toolchain.Icarus.Run(t.Context(), design.Dir, "-g2005", "-o", "bench", "-s", "bench", "bench.v", "-f", "files.f")
	require.NoError(t, err)
	output, err := toolchain.IcarusRuntime.Run(t.Context(), design.Dir, "-n", "bench")
	require.NoError(t, err)
	return string(output)
}

// Valid outputs are low before the first clock, and tready is low whenever reset is high.
func TestOutputsAreQuietAtStartAndInReset(t *testing.T) {
	tooltest.Slow(t)
	check := func(t *testing.T, tables hdlgen.Tables, configure func(*hdlgen.Config)) {
		t.Parallel()
		show := `$display("%b%b", any_valid, any_ready);`
		output := runBench(t, designtest.Generate(t, tables, configure), ".",
			"#1 "+show+" #19 "+show+" rst = 0; wait (any_ready === 1); @(negedge clk) rst = 1; #1 "+show+" #20 "+show)
		assert.Regexp(t, `^00\n00\n[01]0\n00\n`, output)
	}
	for name, configure := range everyKindOfPort {
		t.Run(name, func(t *testing.T) { check(t, hdlgen.Tables{}, configure) })
	}
	for _, bits := range []int{32, 64} {
		t.Run(fmt.Sprint("switch", bits), func(t *testing.T) {
			check(t, hdlgen.Tables{Flows: designtest.Flows(t, "in_port=1,actions=output:2\n")},
				func(c *hdlgen.Config) { c.Blocks, c.DataBits = []string{"switch"}, bits })
		})
	}
}

// A simulation that cannot find its boot images stops at once and says what to set.
func TestWrongImageDirStops(t *testing.T) {
	output := runBench(t, designtest.Generate(t, hdlgen.Tables{}, everyKindOfPort["iCE40 TCAM"]), "elsewhere", `#1 $display("ran on");`)
	assert.Contains(t, output, `no boot images in "elsewhere"; set IMAGE_DIR`)
	assert.NotContains(t, output, "ran on")
}

// Every memory tells Vivado and Quartus what it is, as well as Yosys.
func TestMemoriesCarryVendorsAttributes(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks = []string{"routes", "tcam"} })
	var memories []string
	for name, text := range snapshot(t, design.Dir) {
		if filepath.Ext(name) == ".v" {
			memories = slices.Concat(memories, regexp.MustCompile(`.*\n *reg \[.*\] \w+ \[0:.*`).FindAllString(text, -1))
		}
	}
	require.GreaterOrEqual(t, len(memories), 8)
	for _, memory := range memories {
		assert.Regexp(t, `\(\*.* ram_style = "\w+".* ramstyle = "\w+".* \*\)`, memory)
	}
}

// Generated modules cut fields from table words by name, and hand latencies on by name.
func TestFieldsAndLatenciesAreNamed(t *testing.T) {
	for _, blocks := range [][]string{{"routes", "flows", "groups", "labels", "tcam"}, {"switch", "labels"}} {
		design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Stages = blocks, 4 })
		files := snapshot(t, design.Dir)
		assert.Regexp(t, `localparam LEVEL1_PREFIXES_LSB = \d+, LEVEL1_PREFIXES_W = 30;`, files["fsngen_ipv4_stage1.v"])
		for name, text := range files {
			if filepath.Ext(name) == ".v" && strings.HasPrefix(text, "// Generated") {
				assert.NotRegexp(t, `(level\d+_word|entry|packet_in|packet_out|step)\[\d+(:\d+)?\]|\.(LATENCY|\w*CLOCKS)\(\d`, text, name)
			}
		}
	}
}
