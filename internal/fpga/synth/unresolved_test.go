package synth

import (
	"archive/zip"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// A name that Yosys cannot resolve stops the build, where Yosys alone would drop the logic behind it.
func TestUnresolvedNamesStopTheBuild(t *testing.T) {
	tooltest.Require(t, toolchain.Yosys)
	c := tinyCore(t)
	require.NoError(t, writeFile(c.dir, "tiny.v", []byte("module tiny (output wire out);\nassign out = absent.name;\nendmodule\n")))
	_, err := countCells(t.Context(), c, constraints.ICE40)
	require.ErrorContains(t, err, "absent.name")
}

// The copy that is synthesised of a format 1 fabric has no such name.
func TestAnOlderFabricIsMended(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Yosys)
	archive, err := zip.OpenReader("../../test/released/testdata/format1-fabric.zip")
	require.NoError(t, err)
	defer archive.Close()
	folder, copied := t.TempDir(), t.TempDir()
	require.NoError(t, os.CopyFS(folder, archive))
	design, err := hdlgen.Open(folder)
	require.NoError(t, err)
	c, err := coreOf(design, constraints.ECP5)
	require.NoError(t, err)
	require.NoError(t, c.copyTo(copied, constraints.ECP5))
	script := "read_verilog -defer " + strings.Join(c.verilog, " ") + "; hierarchy -check -top " + c.top + "; proc; check -assert"
	_, err = toolchain.Yosys.Run(t.Context(), copied, "-q", "-e", unresolvedName, "-p", script)
	require.NoError(t, err)
}
