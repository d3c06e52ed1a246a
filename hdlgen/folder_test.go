package hdlgen_test

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

func snapshot(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		content, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
		files[entry.Name()] = string(content)
	}
	return files
}

func campus(t *testing.T) hdlgen.Tables {
	return hdlgen.Tables{Routes: designtest.Routes(t, "default uplink\n10.1.0.0/16 lab\n10.1.2.3/32 printer\n")}
}

// The same input gives the same bytes, wherever they are written.
func TestGenerationIsRepeatable(t *testing.T) {
	assert.Equal(t, snapshot(t, designtest.Generate(t, campus(t), nil).Dir), snapshot(t, designtest.Generate(t, campus(t), nil).Dir))
}

// A new design replaces all of the old one and its builds, and nothing of the user's.
func TestRegenerationKeepsTheUsersFiles(t *testing.T) {
	old := designtest.Generate(t, campus(t), func(c *hdlgen.Config) { c.Name = "old" })
	require.NoError(t, os.WriteFile(filepath.Join(old.Dir, "notes.txt"), []byte("mine"), 0o666))
	require.NoError(t, os.MkdirAll(filepath.Join(old.Dir, hdlgen.SynthDir, old.Board), 0o777))

	_, err := hdlgen.Generate(t.Context(), hdlgen.DefaultConfig(), campus(t), old.Dir)
	require.NoError(t, err)
	want := snapshot(t, designtest.Generate(t, campus(t), nil).Dir)
	want["notes.txt"] = "mine"
	assert.Equal(t, want, snapshot(t, old.Dir))
}

// A refused or interrupted run leaves the folder as it was.
func TestRefusalsChangeNothing(t *testing.T) {
	foreign := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(foreign, "design.json"), []byte(`{"format": 1, "top": "cpu"}`), 0o666))
	clashing := designtest.Generate(t, campus(t), func(c *hdlgen.Config) { c.Name = "old" }).Dir
	require.NoError(t, os.WriteFile(filepath.Join(clashing, "fsngen_top.v"), []byte("mine"), 0o666))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()

	for dir, c := range map[string]struct {
		ctx   context.Context
		cause string
	}{
		foreign:  {t.Context(), "is not a design folder"},
		clashing: {t.Context(), "would be overwritten"},
		designtest.Generate(t, hdlgen.Tables{}, nil).Dir: {cancelled, "canceled"},
	} {
		before := snapshot(t, dir)
		_, err := hdlgen.Generate(c.ctx, hdlgen.DefaultConfig(), campus(t), dir)
		assert.ErrorContains(t, err, c.cause)
		assert.Equal(t, before, snapshot(t, dir))
	}
}

// A damaged or newer description is refused with its cause.
func TestOpenChecksTheDescription(t *testing.T) {
	for _, c := range [][3]string{
		{`"format": 1`, `"format": 99`, "upgrade fsngen"},
		{`"cam_entries": 3`, `"cam_entries": 0`, "out of range"},
		{`"nodes": `, `"nodes": 1`, "--nodes 11 is out of range"},
		{`        "nodes": `, `        "nodes": 1`, "register map does not match"},
		{`"name": "clk"`, `"name": "clk; x"`, "is not a Verilog name"},
		{`"files.f"`, `"../files.f"`, "outside the folder"},
	} {
		design := designtest.Generate(t, campus(t), nil)
		designtest.Edit(t, design, "design.json", c[0], c[1])
		_, err := hdlgen.Open(design.Dir)
		assert.ErrorContains(t, err, c[2])
	}
}

// More groups than any table holds are refused with that limit, and no advice that cannot help.
func TestTooManyGroups(t *testing.T) {
	groups := &table.GroupFile{Groups: make([]table.Group, 4097)}
	_, err := hdlgen.Generate(t.Context(), hdlgen.DefaultConfig(), hdlgen.Tables{Groups: groups}, t.TempDir())
	require.ErrorContains(t, err, "at most 4096")
	assert.NotContains(t, err.Error(), "headroom")
}
