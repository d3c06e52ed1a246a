package embedded_test

import (
	"io/fs"
	"os"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"fsngen/rtl"
	"fsngen/templates"
)

// The public file systems are sound, and have each file where it was released.
func TestReleasedPathsStay(t *testing.T) {
	require.NoError(t, fstest.TestFS(rtl.Modules, "fsngen_fifo.v", "fsngen_uart_tx.v"))
	require.NoError(t, fstest.TestFS(templates.Files, "verilog/top.v.tmpl", "verilog/switch_set.v.tmpl", "text/header.h.tmpl"))

	want, err := os.ReadFile("../../../rtl/stream/fsngen_fifo.v")
	require.NoError(t, err)
	got, err := fs.ReadFile(rtl.Modules, "fsngen_fifo.v")
	require.NoError(t, err)
	require.Equal(t, want, got)
}
