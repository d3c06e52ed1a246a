package table_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/internal/test/ovstest"
	"fsngen/table"
)

// Open vSwitch takes the groups as String gives them, and its dump in each version reads to the same buckets.
func TestOpenVSwitchTakesGroups(t *testing.T) {
	file, err := table.ReadGroups("../examples/uplinks.groups")
	require.NoError(t, err)
	ovs := ovstest.Start(t)
	want := map[uint32]string{}
	for _, group := range file.Groups {
		ovs.Ofctl("-O", "OpenFlow13", "add-group", ovstest.Bridge, group.String())
		want[group.ID] = strings.ReplaceAll(group.String(), "controller", "CONTROLLER:65535")
	}
	for _, version := range []string{"10", "11", "12", "13", "14", "15"} {
		dump, err := table.ParseGroups(strings.NewReader(ovs.Ofctl("-O", "OpenFlow"+version, "dump-groups", ovstest.Bridge)), version)
		require.NoError(t, err)
		got := map[uint32]string{}
		for _, group := range dump.Groups {
			got[group.ID] = group.String()
		}
		require.Equal(t, want, got, version)
	}
}
