package released

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// A program in another module that names the whole of the released API builds unchanged.
func TestReleasedProgramBuilds(t *testing.T) {
	t.Parallel()
	// go adds today's dependencies to the program's go.mod, so it works on a copy.
	dir := t.TempDir()
	for _, path := range []string{"testdata/program/go.mod", "../../../go.sum"} {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, filepath.Base(path)), text, 0o666))
	}
	build := exec.CommandContext(t.Context(), "go", "build", "-mod=mod", "-modfile", filepath.Join(dir, "go.mod"), "-buildvcs=false", "-o", dir, ".")
	build.Dir, build.Env = "testdata/program", append(os.Environ(), "GOWORK=off")
	output, err := build.CombinedOutput()
	require.NoError(t, err, "%s", output)
}
