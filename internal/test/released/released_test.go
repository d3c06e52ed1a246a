package released

import (
	"archive/zip"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

func unpack(t *testing.T, name string) *hdlgen.Design {
	archive, err := zip.OpenReader(filepath.Join("testdata", name+".zip"))
	require.NoError(t, err)
	defer archive.Close()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, archive))
	design, err := hdlgen.Open(dir)
	require.NoError(t, err)
	require.Empty(t, design.Altered(slices.Collect(maps.Keys(design.Files))))
	return design
}

// Every block of a stored folder verifies, as it boots and under today's driver.
func TestStoredFoldersVerify(t *testing.T) {
	tooltest.Slow(t)
	for name, headers := range map[string]int{"format1-lookups": 20_000, "format1-fabric": 20_000, "format1-switch": 2000, "format2-compact": 20_000} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := unpack(t, name)
			assert.Contains(t, name, fmt.Sprint("format", design.Format))
			report, err := verify.Run(t.Context(), design, verify.Options{Headers: headers, Updates: 60, RandomTables: 2, Seed: 1})
			require.NoError(t, err)
			require.Nil(t, report.Failure)
			assert.GreaterOrEqual(t, report.Headers, headers)
			assert.Positive(t, report.Updates)
		})
	}
}

// The same tables and flags still give the same ports and register map.
func TestPortsAndRegistersStay(t *testing.T) {
	for _, name := range []string{"format1-lookups", "format1-fabric", "format1-switch"} {
		old := unpack(t, name)
		fresh, err := hdlgen.Generate(t.Context(), old.Config, readTables(t, old, "boot"), old.Dir)
		require.NoError(t, err, name)
		assert.Equal(t, old.Ports, fresh.Ports, name)
		assert.Equal(t, old.Bus.Windows, fresh.Bus.Windows, name)
	}
}

func readTables(t *testing.T, design *hdlgen.Design, stem string) (tables hdlgen.Tables) {
	for ending, read := range map[string]func(path string) error{
		".routes": func(path string) (err error) { tables.Routes, err = table.ReadRoutes(path); return err },
		".flows":  func(path string) (err error) { tables.Flows, err = table.ReadFlows(path); return err },
		".groups": func(path string) (err error) { tables.Groups, err = table.ReadGroups(path); return err },
		".labels": func(path string) (err error) { tables.Labels, err = table.ReadLabels(path); return err },
	} {
		if design.Files["boot"+ending] != "" {
			require.NoError(t, read(filepath.Join(design.Dir, stem+ending)))
		}
	}
	return tables
}
