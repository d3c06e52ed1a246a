package verify_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/check/verify"
	"fsngen/internal/compile/memory"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

func crowdedRoutes(networks int) *table.RouteFile {
	return &table.RouteFile{Routes: stimulus.CrowdedRoutes(rand.New(rand.NewPCG(5, 5)), networks)}
}

func requirePasses(t *testing.T, design *hdlgen.Design, options verify.Options) *verify.Report {
	options.Headers, options.RandomTables, options.Seed = 20_000, 3, 1
	report, err := verify.Run(t.Context(), design, options)
	require.NoError(t, err)
	require.Nil(t, report.Failure)
	require.Zero(t, report.Stalls)
	return report
}

// A table that fits its board only in direct words, with a CAM for its long prefix, is exact under changes.
func TestDirectWords(t *testing.T) {
	t.Parallel()
	design := designtest.Generate(t, hdlgen.Tables{Routes: crowdedRoutes(64)}, func(c *hdlgen.Config) { c.Board = "hx8k-breakout" })
	geometry := design.Routes.Pipelines[0]
	require.True(t, geometry.Direct && geometry.Long != nil, "%+v", geometry)
	assert.LessOrEqual(t, design.PredictedBlockRAMs, 32)
	assert.Equal(t, 400, requirePasses(t, design, verify.Options{Updates: 400}).Updates)
}

// Memories in rows, in LUT RAM and in plain block RAM keep step with each other.
func TestMixedMemories(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := designtest.Generate(t, hdlgen.Tables{Routes: crowdedRoutes(500)}, func(c *hdlgen.Config) { c.Board, c.Stages, c.Headroom = "ulx3s-25f", 4, 10 })
	var inRows, inLUTs bool
	for _, build := range design.Routes.Pipelines[0].Builds {
		inRows, inLUTs = inRows || build.RowDepth > 0, inLUTs || build.Style == memory.LUTRAM
	}
	require.True(t, inRows && inLUTs, "%+v", design.Routes.Pipelines[0])
	requirePasses(t, design, verify.Options{Updates: 400})
}

// Listed changes are made in order on both families' streams, and one that does not fit is counted and left out.
func TestListedChanges(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	routes, err := table.ReadRoutes("../../../examples/dual-stack.csv")
	require.NoError(t, err)
	design := designtest.Generate(t, hdlgen.Tables{Routes: routes}, func(c *hdlgen.Config) { c.Board = "ulx3s-25f" })
	text := "set 10.9.0.0/16 a\nset 2001:db8:7::/48 b\ndelete 10.9.0.0/16\ndelete 10.9.0.0/16\nset 10.9.0.0/17 c\n"
	long := design.Routes.Pipelines[1].Long.Entries
	for i := range long + 1 {
		text += fmt.Sprintf("set 2001:db8:7::%x/128 a\n", i)
	}
	changes, err := table.ParseChanges(strings.NewReader(text), "test.changes")
	require.NoError(t, err)
	report := requirePasses(t, design, verify.Options{Changes: changes, Updates: 100})
	assert.Equal(t, long+6, report.Changes)
	assert.Contains(t, strings.Join(report.Notes, "\n"), "of the listed changes did not fit")

	_, err = verify.Run(t.Context(), designtest.Generate(t, hdlgen.Tables{}, nil), verify.Options{Changes: changes})
	assert.ErrorContains(t, err, "test.changes:2: the design has no ipv6 pipeline")
}
