package rtl

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// Each bench checks an Ethernet module in cases that the simulated board cannot bring about.
func TestEthernetBenches(t *testing.T) {
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime)
	benches, err := filepath.Glob("ethernet/testdata/bench_*.v")
	require.NoError(t, err)
	require.NotEmpty(t, benches)
	dir := t.TempDir()
	writeModules(t, dir, fault{})
	for _, bench := range benches {
		name := strings.TrimSuffix(filepath.Base(bench), ".v")
		t.Run(name, func(t *testing.T) {
			path, err := filepath.Abs(bench)
			require.NoError(t, err)
			_, err = toolchain.Icarus.Run(t.Context(), dir, "-g2005", "-y", ".", "-o", name, path)
			require.NoError(t, err)
			output, err := toolchain.IcarusRuntime.Run(t.Context(), dir, "-n", name)
			require.NoError(t, err)
			require.Contains(t, string(output), "passed")
		})
	}
}
