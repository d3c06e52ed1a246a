package synth

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
)

// tinyFlipFlops is the number that testdata/tiny.v declares outside its RAM.
const tinyFlipFlops = 129

// tinyCore lays testdata/tiny.v out in a folder with a space in its name.
func tinyCore(t *testing.T) core {
	dir := filepath.Join(t.TempDir(), "my design")
	verilog, err := os.ReadFile("testdata/tiny.v")
	require.NoError(t, err)
	require.NoError(t, writeFile(dir, "tiny.v", verilog))
	var image []byte
	for word := range 256 {
		image = fmt.Appendf(image, "%04x\n", word*251)
	}
	require.NoError(t, writeFile(dir, "tiny.hex", image))
	return core{
		dir: dir, top: "tiny", verilog: []string{"tiny.v"}, images: []string{"tiny.hex"}, blockRAMs: 1,
		ports: []hdlgen.Port{
			{Name: "clk", Width: 1},
			{Name: "rst", Width: 1},
			{Name: "write", Width: 1},
			{Name: "write_address", Width: 8},
			{Name: "write_data", Width: 16},
			{Name: "read_address", Width: 8},
			{Name: "read_data", Width: 16, Output: true},
			{Name: "tag", Width: 16},
			{Name: "delayed_tag", Width: 16, Output: true},
			{Name: "running", Width: 2, Output: true},
		},
	}
}

func findBoard(t *testing.T, name string) constraints.Board {
	board, err := constraints.Find(name)
	require.NoError(t, err)
	return board
}

// No name from a design folder can leave that folder or add a Yosys command.
func TestUnsafeNamesAreRefused(t *testing.T) {
	require.NoError(t, tinyCore(t).validate())
	for name, spoil := range map[string]func(*core){
		"top":           func(c *core) { c.top = "tiny; stat" },
		"port name":     func(c *core) { c.ports[2].Name = "a b" },
		"port width":    func(c *core) { c.ports[2].Width = 0 },
		"parent folder": func(c *core) { c.verilog[0] = "../tiny.v" },
		"quote":         func(c *core) { c.verilog[0] = `tiny".v` },
		"absolute path": func(c *core) { c.images[0] = filepath.Join(c.dir, "tiny.hex") },
	} {
		c := tinyCore(t)
		spoil(&c)
		assert.Error(t, c.validate(), name)
	}
}
