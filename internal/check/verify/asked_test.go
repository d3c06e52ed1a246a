package verify

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// Through any series of loads, of routes with and without groups of their own and of group files,
// the record of what was asked for agrees with the driver.
func TestRecordOfLoadsAgreesWithTheDriver(t *testing.T) {
	groupFile := func(text string) *table.GroupFile {
		file, err := table.ParseGroups(strings.NewReader(text), "test.groups")
		require.NoError(t, err)
		return file
	}
	routes := []*table.RouteFile{
		designtest.Routes(t, "10.0.0.0/8 proto static\n\tnexthop via 192.0.2.1 dev eth0 weight 1\n\tnexthop via 192.0.2.2 dev eth1 weight 3\n"),
		designtest.Routes(t, "10.0.0.0/8 a\n11.0.0.0/8 b\n"), designtest.Routes(t, ""), nil,
	}
	groups := []*table.GroupFile{groupFile("group_id=7,type=all,bucket=output:1\n"), groupFile("group_id=8,type=all,bucket=output:2\n"), groupFile(""), nil}
	design := designtest.Generate(t, hdlgen.Tables{Routes: routes[0], Groups: groups[0]}, func(c *hdlgen.Config) { c.InitialBits = 4 })
	driver, err := device.Open(design, &device.Recorder{Design: design}, device.Options{})
	require.NoError(t, err)
	random, stamp := rand.New(rand.NewPCG(1, 1)), uint32(bootStamp)
	for range 60 {
		given, before := hdlgen.Tables{Routes: routes[random.IntN(4)], Groups: groups[random.IntN(4)]}, stamp
		_, err = driver.Sync(given)
		require.NoError(t, err)
		stamp, err = driver.Save()
		require.NoError(t, err)
		require.NoError(t, NoteLoad(design, before, stamp, given, nil))

		asked, err := askedTables(design, stamp)
		require.NoError(t, err)
		require.True(t, asked.Routes != nil && asked.Groups != nil)
		ledger, err := newLedger(design, asked, driver)
		require.NoError(t, err)
		require.NoError(t, ledger.audit(driver))
	}

	records, err := os.ReadDir(filepath.Dir(askedPath(design, stamp)))
	require.NoError(t, err)
	assert.LessOrEqual(t, len(records), 17)

	require.NoError(t, os.WriteFile(askedPath(design, stamp), []byte("junk"), 0o666))
	_, err = askedTables(design, stamp)
	assert.ErrorContains(t, err, "is damaged")
}
