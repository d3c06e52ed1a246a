package verify

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

func bothFamiliesLoop(t *testing.T) *hdlgen.Design {
	return designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, boundaryRoutes(7, 5))}, func(c *hdlgen.Config) {
		c.Board, c.LookupClocks, c.Stride, c.InitialBits, c.Headroom = "icebreaker", 25, 5, 7, 400
	})
}

// Both families share a loop that has no clock to spare, and whose last level is short. A rate that is not the promised one fails.
func TestLoopOfBothFamilies(t *testing.T) {
	t.Parallel()
	design := bothFamiliesLoop(t)
	requireLintClean(t, design)
	assert.Equal(t, 1.0/25, requirePass(t, design, Options{Headers: 3000, Updates: 200, RandomTables: 2}).LookupsPerClock)

	for i := range design.Streams {
		design.Streams[i].LookupClocks--
	}
	report, err := Run(t.Context(), design, Options{Headers: 500})
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Equal(t, "stall with the output ready", report.Failure.Cause)
}

// A family that waits until the other has nothing left to ask is a failure, although each then runs at the full rate.
func TestStarvedFamilyFails(t *testing.T) {
	t.Parallel()
	design := bothFamiliesLoop(t)
	designtest.Edit(t, design, "fsngen_turns.v", "? !second_was_last :", "? second_was_last :")
	report, err := Run(t.Context(), design, Options{Headers: 500})
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Equal(t, "stall with the output ready", report.Failure.Cause)
}

// The quickest loop has a memory in rows, and an initial array that takes longer to read than a turn lasts.
func TestQuickLoop(t *testing.T) {
	t.Parallel()
	var text strings.Builder
	shape := fsn.Shape{AddressBits: 32, InitialBits: 14, Stride: 6, Stages: 1}
	for _, route := range stimulus.Routes(rand.New(rand.NewPCG(1, 1)), shape, 6000, 5) {
		fmt.Fprintln(&text, route.Prefix, route.NextHop)
	}
	design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, text.String())}, func(c *hdlgen.Config) {
		c.LookupClocks, c.Headroom = 3, 200
	})
	require.Positive(t, design.Routes.Layouts()[0].Initial.Memory.RowDepth)
	requireLintClean(t, design)
	assert.Equal(t, 1.0/3, requirePass(t, design, Options{Headers: 20000, Updates: 200, RandomTables: 1}).LookupsPerClock)
}

func TestStanfordFitsIcebreaker(t *testing.T) {
	t.Parallel()
	file, err := table.ReadRoutes(corpus.Path(t, "routes/stanford.routes"))
	require.NoError(t, err)
	design := designtest.Generate(t, hdlgen.Tables{Routes: file}, func(c *hdlgen.Config) { c.Board, c.LookupClocks = "icebreaker", 16 })
	assert.LessOrEqual(t, design.PredictedBlockRAMs, 20)
	assert.Zero(t, requirePass(t, design, Options{Headers: 20000, Updates: 1000}).Refused)
}

// Frames of both families wait for their turns in a switch, and keep their order among those that are not routed.
func TestSwitchWithALoop(t *testing.T) {
	t.Parallel()
	design := designtest.Generate(t, hdlgen.Tables{
		Flows:  designtest.Flows(t, "priority=2,in_port=2 actions=output:3\npriority=1 actions=normal\n"),
		Routes: designtest.Routes(t, "0.0.0.0/1 1\n10.1.2.3/32 2\n2000::/3 3\n2001:db8::1/128 4\n"),
	}, func(c *hdlgen.Config) { c.Blocks, c.Ports, c.LookupClocks = []string{"switch"}, 4, 32 })
	requireLintClean(t, design)
	requirePass(t, design, Options{Headers: 1000, Updates: 24, Seed: 1})
}
