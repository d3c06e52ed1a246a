package cells

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"text/template"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// A cell with no model is named, and never simulated as an empty box.
func TestUnknownCell(t *testing.T) {
	_, err := Models("LUT4", "MULT18X18D")
	assert.ErrorContains(t, err, "MULT18X18D")
}

// pins connects a bus, whose every bit is a port, to the vector of the same name.
func pins(bus string, width int) (text string) {
	for n := range width {
		text += fmt.Sprintf(".%s%d(%s[%[2]d]), ", bus, n, strings.ToLower(bus))
	}
	return text
}

// In every pair of widths, with and without its register, the ECP5 block RAM behaves as an array of
// bits, except that a word read while it is written is wrong.
func TestDP16KD(t *testing.T) {
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime)
	var shapes []string
	widths := []int{1, 2, 4, 9, 18, 36}
	for _, write := range widths {
		for _, read := range widths {
			if read < 36 || write == 36 {
				shapes = append(shapes, fmt.Sprintf(`%d, %d, "NOREG"`, write, read), fmt.Sprintf(`%d, %d, "OUTREG"`, write, read))
			}
		}
	}
	bench, err := template.New("dp16kd_bench.v.tmpl").Funcs(template.FuncMap{"pins": pins}).ParseFiles("testdata/dp16kd_bench.v.tmpl")
	require.NoError(t, err)
	files, err := Models("DP16KD")
	require.NoError(t, err)
	verilog, dir := bytes.NewBuffer(files["DP16KD.v"]), t.TempDir()
	require.NoError(t, bench.Execute(verilog, shapes))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "bench.v"), verilog.Bytes(), 0o666))

	_, err = toolchain.Icarus.Run(t.Context(), dir, "-g2005", "-s", "bench", "-o", "bench", "bench.v")
	require.NoError(t, err)
	output, err := toolchain.IcarusRuntime.Run(t.Context(), dir, "-n", "bench")
	require.NoError(t, err)
	assert.Equal(t, strings.Repeat("done\n", len(shapes)), string(output))
}

// The DDR cells put the first bit of a pair in the clock's high half, and keep the two of a pair together.
func TestDDRCells(t *testing.T) {
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime)
	bench := filepath.Join(t.TempDir(), "bench")
	_, err := toolchain.Icarus.Run(t.Context(), ".", "-g2005", "-o", bench, "testdata/ddr_bench.v", "ecp5/IDDRX1F.v", "ecp5/ODDRX1F.v")
	require.NoError(t, err)
	output, err := toolchain.IcarusRuntime.Run(t.Context(), ".", "-n", bench)
	require.NoError(t, err)
	assert.Equal(t, "done\n", string(output))
}
