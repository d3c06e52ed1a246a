package released

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
)

// unpackWithState adds what `fsngen load --export` saved of the loaded.* tables, once as changes
// and once with --reload, and returns the files of those two histories.
func unpackWithState(t *testing.T, name string) (*hdlgen.Design, []string) {
	design := unpack(t, name)
	archive, err := zip.OpenReader(filepath.Join("testdata", "history-state.zip"))
	require.NoError(t, err)
	defer archive.Close()
	own, err := fs.Sub(archive, name)
	require.NoError(t, err)
	require.NoError(t, os.CopyFS(design.Dir, own))
	histories, err := filepath.Glob(filepath.Join(design.Dir, hdlgen.StateDir, "*.history"))
	require.NoError(t, err)
	require.Len(t, histories, 2)
	return design, histories
}

func openAt(t *testing.T, design *hdlgen.Design, history string) (*device.Device, *device.Recorder) {
	stamp, err := strconv.ParseUint(strings.TrimSuffix(filepath.Base(history), ".history"), 16, 32)
	require.NoError(t, err)
	recorder := &device.Recorder{Design: design, Stamp: uint32(stamp)}
	driver, err := device.Open(design, recorder, device.Options{})
	require.NoError(t, err)
	return driver, recorder
}

// A saved history opens with its tables, becomes a state under the same stamp, takes changes with
// no lookup held, and is left as it was.
func TestSavedHistoriesOpen(t *testing.T) {
	for _, name := range []string{"format1-lookups", "format1-fabric", "format1-switch"} {
		design, histories := unpackWithState(t, name)
		loaded := readTables(t, design, "loaded")
		for _, history := range histories {
			original, err := os.ReadFile(history)
			require.NoError(t, err)
			for range 2 {
				driver, recorder := openAt(t, design, history)
				require.NoError(t, driver.Check())
				assert.ElementsMatch(t, loaded.Routes.Routes, driver.Routes())
				summary, err := driver.Sync(loaded)
				require.NoError(t, err)
				assert.Zero(t, summary)
				_, err = driver.Save()
				require.NoError(t, err)
				assert.Empty(t, recorder.Writes)
				assert.FileExists(t, strings.TrimSuffix(history, ".history")+".state")

				summary, err = driver.Sync(readTables(t, design, "boot"))
				require.NoError(t, err)
				assert.NotZero(t, summary)
				_, err = driver.Save()
				require.NoError(t, err)
				assert.False(t, slices.ContainsFunc(recorder.Writes, func(w hdlgen.BusWrite) bool { return w.Address == hdlgen.RegHold }))
			}
			kept, err := os.ReadFile(history)
			require.NoError(t, err)
			assert.Equal(t, original, kept)
		}
	}
}

// A history with no checksum, as the first releases wrote it, opens. A damaged one is named in an error.
func TestDamagedHistory(t *testing.T) {
	design, histories := unpackWithState(t, "format1-fabric")
	original, err := os.ReadFile(histories[0])
	require.NoError(t, err)
	check := func(content []byte) error {
		require.NoError(t, os.WriteFile(histories[0], content, 0o666))
		driver, _ := openAt(t, design, histories[0])
		return driver.Check()
	}
	for at := 0; at < len(original); at += 13 {
		damaged := slices.Clone(original)
		damaged[at] ^= 0x15
		require.ErrorContains(t, check(damaged), histories[0]+", cannot be used: it is damaged", at)
	}
	assert.NoError(t, check(original[:bytes.LastIndex(original, []byte("\ncrc32 "))]))
}
