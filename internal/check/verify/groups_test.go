package verify

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

func groupsOnly(board string, ports int) func(*hdlgen.Config) {
	return func(c *hdlgen.Config) { c.Blocks, c.Board, c.Ports = []string{"groups"}, board, ports }
}

// Every pick and counter agrees with the model, under random groups, liveness and updates.
func TestGroupTable(t *testing.T) {
	for ports, board := range map[int]string{1: "ulx3s-25f", 8: "hx8k-breakout", 64: "ulx3s-85f"} {
		t.Run(fmt.Sprint(ports, " ports"), func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{}, groupsOnly(board, ports))
			requireLintClean(t, design)
			report := requirePass(t, design, Options{Headers: 80_000, Seed: 1, Updates: 300})
			assert.Equal(t, 1.0, report.LookupsPerClock)
			assert.Greater(t, report.Coverage["groups"].(*groupCoverage).Copies, 20_000)
		})
	}
}

// Multipath routes bring their groups, and verify beside them.
func TestMultipathRoutes(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	groups, err := table.ParseGroups(strings.NewReader("group_id=7,type=ff,bucket=watch_port:1,output:1,bucket=watch_port:2,output:2\n"), "test.groups")
	require.NoError(t, err)
	routes := designtest.Routes(t, "10.0.0.0/8 proto static\n\tnexthop via 192.0.2.1 dev eth0 weight 1\n\tnexthop via 192.0.2.2 dev eth1 weight 3\n")
	design := designtest.Generate(t, hdlgen.Tables{Routes: routes, Groups: groups}, func(c *hdlgen.Config) { c.InitialBits = 8 })
	assert.Equal(t, 2, design.Groups.Count)
	requirePass(t, design, Options{Headers: 20_000, Seed: 1, Updates: 200})

	_, err = hdlgen.Generate(t.Context(), hdlgen.DefaultConfig(), hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 group:8\n"), Groups: groups}, t.TempDir())
	assert.ErrorContains(t, err, "group 8")
}

// A turn that is not forwarded, and a bucket counted while it waits, are found out.
func TestSpoiltGroupTablesFail(t *testing.T) {
	tooltest.Slow(t)
	for _, c := range [][3]string{
		{"fsngen_state_ram.v", "age = RAM_CLOCKS; age > 0", "age = RAM_CLOCKS - 1; age > 0"},
		{"fsngen_groups.v", "m_axis_groups_tready && picked", "picked"},
	} {
		t.Run(c[0], func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{}, groupsOnly("hx8k-breakout", 3))
			designtest.Edit(t, design, c[0], c[1], c[2])
			report, err := Run(t.Context(), design, Options{Headers: 20_000, Seed: 1, Updates: DefaultUpdates})
			require.NoError(t, err)
			assert.Positive(t, report.Mismatches)
			assert.NotContains(t, report.Failure.Cause, "compile")
		})
	}
}
