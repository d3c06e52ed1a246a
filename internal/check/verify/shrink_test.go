package verify

import (
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"fsngen/hdlgen"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

// Whichever items a fault needs, exactly those are left.
func TestReduceKeepsWhatIsNeeded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		items := make([]int, rapid.IntRange(1, 300).Draw(t, "count"))
		for i := range items {
			items[i] = i
		}
		needed := rapid.SliceOfNDistinct(rapid.SampledFrom(items), 0, min(4, len(items)), rapid.ID).Draw(t, "needed")
		left := reduce(items, func(some []int) bool {
			return !slices.ContainsFunc(needed, func(item int) bool { return !slices.Contains(some, item) })
		})
		assert.ElementsMatch(t, needed, left)
	})
}

func shrunkFailure(t *testing.T, design *hdlgen.Design) *Shrunk {
	report, err := Run(t.Context(), design, Options{Headers: 20_000, Seed: 1, RandomTables: 2, Shrink: true})
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	shrunk := report.Failure.Shrunk
	require.NotNil(t, shrunk, report.Failure.NotShrunk)
	assert.True(t, shrunk.Minimal)
	assert.NotEqual(t, shrunk.Want, shrunk.Got)
	return shrunk
}

// A skip that checks too few bits needs one route, and an address that lies outside it.
func TestARouteFaultShrinksToOneRoute(t *testing.T) {
	tooltest.Slow(t)
	for name, configure := range map[string]func(*hdlgen.Config){
		"pipeline": func(c *hdlgen.Config) { c.InitialBits = 8 },
		"fabric":   func(c *hdlgen.Config) { c.InitialBits, c.Nodes, c.Ports, c.Stages = 8, 2, 2, 1 },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 a\n10.1.2.3/32 b\n")}, configure)
			designtest.Edit(t, design, "fsngen_fsn_descend.v", "&& &agrees_c1[n:0]", "&& agrees_c1[0]")
			shrunk := shrunkFailure(t, design)
			assert.Equal(t, []string{"10.1.2.3/32 b"}, shrunk.Rules)
			assert.Equal(t, []string{"no route", "b"}, []string{shrunk.Want, shrunk.Got})
			assert.NotEqual(t, netip.MustParseAddr("10.1.2.3"), netip.MustParseAddr(shrunk.Header))
		})
	}
}

// A priority encoder that mixes up two neighbours needs few of the flows, and those read back as a flow file.
func TestAFlowFaultShrinksToAFewFlows(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	flows, err := table.ParseFlows(strings.NewReader(string(synthetic.Mixed(1, 40))), "mixed.flows")
	require.NoError(t, err)
	design := designtest.Generate(t, hdlgen.Tables{Flows: flows}, func(*hdlgen.Config) {})
	designtest.Edit(t, design, "fsngen_priority_block.v", "~a0 & (a1 | ~a2 & a3)", "~a0 & ~a2 & a3")
	shrunk := shrunkFailure(t, design)
	assert.Equal(t, 40, shrunk.Of)
	assert.LessOrEqual(t, len(shrunk.Rules), 5)
	again, err := table.ParseFlows(strings.NewReader(strings.Join(shrunk.Rules, "\n")), "shrunk.flows")
	require.NoError(t, err)
	assert.Len(t, again.Flows, len(shrunk.Rules))
}

// The shards' parts are in order, differ by one at most, and make up the whole.
func TestShardsMakeUpTheWhole(t *testing.T) {
	tooltest.Slow(t)
	rapid.Check(t, func(t *rapid.T) {
		total, count, end := rapid.IntRange(0, 1<<50).Draw(t, "total"), rapid.IntRange(1, 50).Draw(t, "count"), 0
		for index := 1; index <= count; index++ {
			from, to := Shard{index, count}.span(total)
			require.Equal(t, end, from)
			require.Contains(t, []int{0, 1}, to-from-total/count)
			end = to
		}
		require.Equal(t, total, end)
	})
}
