package device

import (
	"fmt"
	"net/netip"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

func openSmall(t *testing.T) (*Device, *Recorder) {
	boot := hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 a\n10.1.2.0/24 b\n"), Groups: &table.GroupFile{}}
	design := designtest.Generate(t, boot, func(c *hdlgen.Config) { c.InitialBits = 8 })
	recorder := &Recorder{Design: design}
	d, err := Open(design, recorder, Options{})
	require.NoError(t, err)
	return d, recorder
}

func hop(name any) Change {
	return Change{Route: &table.Route{Prefix: netip.MustParsePrefix("10.1.2.0/24"), NextHop: fmt.Sprint(name)}}
}

// What a driver keeps and saves does not grow with its changes, and no lookup is held to that end.
func TestAgeCostsNothing(t *testing.T) {
	d, recorder := openSmall(t)
	sizeAfter := func(changes int) int64 {
		for n := range changes {
			require.NoError(t, d.Apply(hop(n%1000)))
			require.LessOrEqual(t, len(d.undo.steps), 2*leastStaleWork)
			require.False(t, slices.ContainsFunc(recorder.Take(), func(w hdlgen.BusWrite) bool { return w.Address == hdlgen.RegHold }))
		}
		stamp, err := d.Save()
		require.NoError(t, err)
		info, err := os.Stat(d.shelf.path(stamp, stateEnding))
		require.NoError(t, err)
		return info.Size()
	}
	assert.InDelta(t, sizeAfter(10), sizeAfter(10_000), 100)
}

// A small batch takes no checkpoint, unless the last one is stale.
func TestBatchesShareACheckpoint(t *testing.T) {
	d, _ := openSmall(t)
	require.NoError(t, d.Apply(hop("first")))
	for n := range 20 {
		require.NoError(t, d.Apply(hop(n), hop("other")))
	}
	assert.Len(t, d.undo.steps, 21)
}

// What the caller does to a change after it has been made does not come back with a rollback.
func TestRollbackIgnoresLaterEdits(t *testing.T) {
	d, _ := openSmall(t)
	group := table.Group{ID: 1, Buckets: []table.Bucket{{Weight: 1, Port: 1}}}
	require.NoError(t, d.SetGroup(group))
	group.Buckets[0].Port = 2
	require.Error(t, d.Apply(hop("c"), Change{}))
	assert.EqualValues(t, 1, d.Groups()[0].Buckets[0].Port)
}

func TestFailedRollbackIsReported(t *testing.T) {
	d, _ := openSmall(t)
	require.NoError(t, d.Apply(hop("c")))
	d.undo.checkpoint = d.undo.checkpoint[:40]
	err := d.Apply(hop("d"), Change{})
	assert.ErrorIs(t, err, ErrUnknown)
	assert.Regexp(t, `could not undo .*an empty change was refused.*malformed`, err)
	assert.False(t, d.Known())
	assert.ErrorIs(t, d.Restore(), ErrUnknown)
	assert.NoError(t, d.Reload(hdlgen.Tables{}))
}

// A state whose compiled part this release cannot use still gives its tables to the next load.
func TestStateOfAnotherCompiler(t *testing.T) {
	for name, alter := range map[string]func(*stateFile){
		"other fields": func(f *stateFile) { f.Compiled[0]++ },
		"other words":  func(f *stateFile) { f.WordSum++ },
	} {
		d, recorder := openSmall(t)
		require.NoError(t, d.Apply(hop("kept")))
		stamp, err := d.Save()
		require.NoError(t, err)
		file, err := readStateFile(d.shelf.path(stamp, stateEnding))
		require.NoError(t, err)
		alter(file)
		encoded, err := file.encode()
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(d.shelf.path(stamp, stateEnding), encoded, 0o666))

		later, err := Open(d.design, recorder, Options{})
		require.NoError(t, err)
		assert.ErrorIs(t, later.Check(), errOtherPlacement, name)
		loaded, err := later.Load(hdlgen.Tables{}, LoadOptions{})
		require.NoError(t, err)
		assert.True(t, loaded.Reloaded)
		assert.Equal(t, d.Routes(), later.Routes())
	}
}
