package device_test

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// A damaged state file never stops the driver: the tables are unknown until a reload, or are as the file was saved.
func FuzzState(f *testing.F) {
	flows := designtest.Flows(f, "priority=5,tcp,tp_dst=80 actions=1")
	design := designtest.Generate(f, hdlgen.Tables{Flows: flows}, func(c *hdlgen.Config) {
		c.Blocks, c.InitialBits = []string{"routes", "groups", "labels", "tcam"}, 4
	})
	driver, err := device.Open(design, &device.Recorder{Design: design}, device.Options{})
	require.NoError(f, err)
	require.NoError(f, driver.Reload(hdlgen.Tables{}))
	require.NoError(f, driver.Apply(
		device.Change{Route: &table.Route{Prefix: netip.MustParsePrefix("10.0.0.0/8"), NextHop: "a"}},
		device.Change{Flow: &designtest.Flows(f, "priority=6,tcp,tp_dst=22 actions=2").Flows[0]},
		device.Change{Group: &table.Group{ID: 1, Buckets: []table.Bucket{{Weight: 1, Port: 1, Actions: "output:1"}}}},
		device.Change{Label: &device.LabelChange{Swap: &table.Swap{In: 16, Out: 17, Port: 1}}},
		device.Change{Entry: &device.Entry{Index: 1, Value: []byte{1, 2, 3, 4}, Mask: []byte{255, 255, 0, 0}}},
	))
	stamp, err := driver.Save()
	require.NoError(f, err)
	path := filepath.Join(design.Dir, hdlgen.StateDir, fmt.Sprintf("%08x.state", stamp))
	saved, err := os.ReadFile(path)
	require.NoError(f, err)

	f.Add(uint16(0), []byte{})
	for fromEnd := range 12 {
		f.Add(uint16(997*fromEnd), []byte{0x7f})
	}
	f.Fuzz(func(t *testing.T, fromEnd uint16, flips []byte) {
		damaged := append([]byte{}, saved...)
		for i, flip := range flips {
			damaged[len(saved)-1-(int(fromEnd)+i)%len(saved)] ^= flip
		}
		require.NoError(t, os.WriteFile(path, damaged, 0o666))
		again, err := device.Open(design, &device.Recorder{Design: design, Stamp: stamp}, device.Options{})
		require.NoError(t, err)
		if again.Known() || len(flips) == 0 {
			require.Equal(t, driver.Tables(), again.Tables())
		} else {
			require.ErrorIs(t, again.Check(), device.ErrUnknown)
			require.ErrorContains(t, again.Check(), path+", cannot be used: it is damaged")
			require.NoError(t, again.Reload(hdlgen.Tables{}))
		}
	})
}
