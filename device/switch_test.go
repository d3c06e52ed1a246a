package device_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// A switch has room for the actions of as many simple flows as --entries asks for.
func TestSwitchHoldsItsEntries(t *testing.T) {
	const entries = 600
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) {
		c.Blocks, c.Entries, c.Fields = []string{"switch"}, entries, []table.Field{table.EthDst}
	})
	driver, err := device.Open(design, &device.Recorder{Design: design}, device.Options{})
	require.NoError(t, err)
	var text strings.Builder
	for n := range entries {
		fmt.Fprintf(&text, "dl_dst=02:00:00:00:%02x:%02x,actions=dec_ttl,output:2\n", n>>8, n&0xff)
	}
	summary, err := driver.Sync(flows(t, text.String()))
	require.NoError(t, err)
	require.Equal(t, entries, summary.Added)
}

// Meters and port settings are part of the saved state, and a new file's meters replace the old.
func TestMetersAndSettingsAreKept(t *testing.T) {
	design := designtest.Generate(t, flows(t, "meter=1,kbps,band=type=drop,rate=500\nip,actions=meter:1,output:2\n"), func(c *hdlgen.Config) {
		c.Blocks, c.Actions = []string{"switch"}, []string{"port_mod"}
	})
	board := newBoard(design, "a")
	driver := open(t, design, board)
	settings := device.SwitchSettings{NoForward: 1 << 2}
	require.NoError(t, driver.SetSettings(settings))
	load(t, driver, flows(t, "meter=2,pktps,band=type=drop,rate=70\nip,actions=meter:2,output:2\n"))

	driver = open(t, design, board)
	require.Equal(t, settings, driver.Settings())
	require.Equal(t, []table.Meter{{ID: 2, Packets: true, Drops: true, Rate: 70}}, driver.Meters())
	require.Error(t, driver.DeleteMeter(2), "a flow names it")
}
