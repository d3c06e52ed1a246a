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
