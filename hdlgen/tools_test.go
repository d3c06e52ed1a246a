package hdlgen_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

// Two designs with different names compile together under Icarus as Verilog-2005, and their
// headers together as C.
func TestTwoDesignsShareAProject(t *testing.T) {
	args, program := []string{"-g2005", "-o", "both.vvp"}, ""
	for _, name := range []string{"fsngen", "fsngen_edge"} {
		design := designtest.Generate(t, campus(t), func(c *hdlgen.Config) { c.Name, c.UserBits = name, 1 })
		files, err := design.VerilogFiles()
		require.NoError(t, err)
		for _, file := range files {
			args = append(args, filepath.Join(design.Dir, file))
		}
		program += fmt.Sprintf("#include \"%s/%s.h\"\n_Static_assert(%s_IPV4_INITIAL_BASE == %d, \"\");\n",
			design.Dir, name, strings.ToUpper(name), design.Bus.Windows[0].Base)
	}
	dir := t.TempDir()
	_, err := toolchain.Icarus.Run(t.Context(), dir, args...)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "main.c"), []byte(program), 0o666))
	_, err = toolchain.CXX.Run(t.Context(), dir, "-x", "c", "-std=c11", "-Wall", "-Wextra", "-Werror", "-c", "main.c")
	require.NoError(t, err)
}

// Yosys reads every block as the simulators do: no name is unresolved, and no wire lacks a driver or has two.
func TestYosysFindsEveryDriver(t *testing.T) {
	tooltest.Slow(t)
	for name, configure := range map[string]func(*hdlgen.Config){
		"lookups":    func(c *hdlgen.Config) { c.Blocks = []string{"routes", "flows", "groups", "labels", "tcam"} },
		"iCE40 TCAM": func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"tcam"}, "hx8k-breakout" },
		"fabric":     func(c *hdlgen.Config) { c.Blocks, c.Nodes, c.Ports, c.Stages = []string{"routes"}, 2, 2, 2 },
		"unordered fabric": func(c *hdlgen.Config) {
			c.Blocks, c.Nodes, c.Ports, c.Stages, c.Unordered = []string{"routes"}, 4, 4, 2, true
		},
		"switch": func(c *hdlgen.Config) { c.Blocks, c.DataBits = []string{"switch"}, 32 },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{}, configure)
			files, err := design.VerilogFiles()
			require.NoError(t, err)
			script := "read_verilog -defer " + strings.Join(files, " ") + "; hierarchy -check -top fsngen_top; proc; check -assert"
			_, err = toolchain.Yosys.Run(t.Context(), design.Dir, "-q", "-e", "is implicitly declared", "-p", script)
			require.NoError(t, err)
		})
	}
}

// The 2008 Internet takes at most 13 bits a prefix, and that is what Yosys counts in its tables.
func TestRAMBitsAreWhatYosysCounts(t *testing.T) {
	file, err := table.ReadRoutes(corpus.Path(t, "routes/internet-2008.routes.gz"))
	require.NoError(t, err)
	design := designtest.Generate(t, hdlgen.Tables{Routes: file}, func(c *hdlgen.Config) { c.Headroom = 0 })
	assert.LessOrEqual(t, design.Routes.RAMBits, 13*design.Routes.Prefixes)

	files, err := design.VerilogFiles()
	require.NoError(t, err)
	script := "read_verilog -defer " + strings.Join(files, " ") + "; hierarchy -top fsngen_ipv4; proc; flatten; tee -q -o stat.json stat -json"
	_, err = toolchain.Yosys.Run(t.Context(), design.Dir, "-q", "-p", script)
	require.NoError(t, err)
	text, err := os.ReadFile(filepath.Join(design.Dir, "stat.json"))
	require.NoError(t, err)
	var stat struct {
		Design struct {
			MemoryBits int `json:"num_memory_bits"`
		}
	}
	require.NoError(t, json.Unmarshal(text, &stat))
	assert.Equal(t, design.Routes.RAMBits, stat.Design.MemoryBits)
}

// Any 200 routes fit an HX8K with no other flag: scattered, consecutive or all hosts.
func TestSmallTablesFitAnHX8K(t *testing.T) {
	for _, format := range []string{"%d.%[1]d.%[1]d.0/24\n", "10.0.%d.0/24\n", "%d.%[1]d.7.%[1]d/32 port%[1]d\n"} {
		var text strings.Builder
		for i := range 200 {
			fmt.Fprintf(&text, format, i+1)
		}
		design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, text.String())}, func(c *hdlgen.Config) { c.Board = "hx8k-breakout" })
		assert.LessOrEqual(t, design.PredictedBlockRAMs, 32, format)
	}
}
