package explore_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/explore"
	"fsngen/internal/test/designtest"
)

// hosts is a table of scattered /32 routes.
func hosts(t *testing.T, count int) hdlgen.Tables {
	var text strings.Builder
	for n := range uint32(count) {
		a := (n + 1) * 2654435761
		fmt.Fprintf(&text, "%d.%d.%d.%d/32 hop%d\n", a>>24, a>>16&255, a>>8&255, a&255, n%5)
	}
	return hdlgen.Tables{Routes: designtest.Routes(t, text.String())}
}

func on(board string) hdlgen.Config {
	config := hdlgen.DefaultConfig()
	config.Board = board
	return config
}

// The search finds just the shapes that fit when each is sized from scratch, and ranks them by share.
func TestFindsEveryShapeThatFits(t *testing.T) {
	config, tables := on("hx8k-breakout"), hosts(t, 60)
	result, err := explore.Search(t.Context(), config, tables)
	require.NoError(t, err)

	var want, got []string
	for config.Stride = 2; config.Stride <= 6; config.Stride++ {
		for config.InitialBits = 1; config.InitialBits <= 15; config.InitialBits++ {
			draft, err := hdlgen.NewDraft(config, tables)
			require.NoError(t, err)
			if d := draft.Design; d.PredictedBlockRAMs <= 32 && d.PredictedLUTs <= 7680 {
				want = append(want, fmt.Sprintf("--stride %d --initial-bits %d: %d %d", config.Stride, config.InitialBits, d.PredictedBlockRAMs, d.PredictedLUTs))
			}
		}
	}
	// The planner's own choice is listed too, with no flag, if it is none of those.
	config.Stride, config.InitialBits = 0, 0
	own, err := hdlgen.NewDraft(config, tables)
	require.NoError(t, err)
	if size := fmt.Sprintf(": %d %d", own.Design.PredictedBlockRAMs, own.Design.PredictedLUTs); !strings.Contains(strings.Join(want, "\n")+"\n", size+"\n") {
		want = append(want, size)
	}
	var shares []float64
	for _, c := range result.Candidates {
		got, shares = append(got, fmt.Sprintf("%s: %d %d", c.Flags, c.BlockRAMs, c.LUTs)), append(shares, c.Share)
		assert.Equal(t, max(float64(c.BlockRAMs)/32, float64(c.LUTs)/7680), c.Share)
	}
	require.NotEmpty(t, want)
	assert.ElementsMatch(t, want, got)
	assert.IsNonDecreasing(t, shares)
	assert.Greater(t, result.Tried, result.Fitting)
	assert.Nil(t, result.NearestMiss)
	assert.False(t, result.Slowed)
}

// Each style that the family has is tried, and the one that auto picks is listed once, as auto.
func TestTriesTCAMStyles(t *testing.T) {
	for board, want := range map[string][]string{"ulx3s-25f": {"auto", "block", "registers"}, "hx8k-breakout": {"auto", "registers"}} {
		config := on(board)
		config.Blocks = []string{"tcam"}
		result, err := explore.Search(t.Context(), config, hdlgen.Tables{})
		require.NoError(t, err)
		var styles []string
		for _, c := range result.Candidates {
			styles = append(styles, c.TCAMStyle)
			assert.Equal(t, "--tcam-style "+c.TCAMStyle, c.Flags)
		}
		assert.ElementsMatch(t, want, styles, board)
	}
}

// A choice that the configuration makes is kept.
func TestKeepsWhatIsFixed(t *testing.T) {
	config := on("ulx3s-85f")
	config.Blocks, config.Stride, config.InitialBits, config.TCAMStyle = []string{"tcam"}, 3, 9, "block"
	result, err := explore.Search(t.Context(), config, hosts(t, 10))
	require.NoError(t, err)
	require.Len(t, result.Candidates, 1)
	assert.Equal(t, "--stride 3 --initial-bits 9 --tcam-style block", result.Candidates[0].Flags)
}

// When nothing fits, the error has the nearest miss and a board that then does.
func TestNamesTheNearestMissAndAWayOut(t *testing.T) {
	config, tables := on("ulx3s-25f"), hosts(t, 14000)
	config.Stride, config.InitialBits = 4, 12
	result, err := explore.Search(t.Context(), config, tables)
	require.ErrorAs(t, err, new(*explore.NoFitError))
	assert.Empty(t, result.Candidates)
	assert.ErrorContains(t, err, fmt.Sprintf("%s, needs %d block RAMs where the board has 56", result.NearestMiss.Flags, result.NearestMiss.BlockRAMs))
	assert.ErrorContains(t, err, "less --headroom, or --board ulx3s-45f")

	config.Board = "ulx3s-45f"
	larger, err := explore.Search(t.Context(), config, tables)
	require.NoError(t, err)
	assert.NotEmpty(t, larger.Candidates)
}

// An interrupted search gives no ranking.
func TestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := explore.Search(ctx, on("ulx3s-25f"), hosts(t, 10))
	assert.ErrorIs(t, err, context.Canceled)
	assert.Nil(t, result)
}

// A slower lookup is offered only when nothing else fits, with flags that make the design that was listed.
func TestOffersSlowerLookups(t *testing.T) {
	config, tables := on("icebreaker"), hosts(t, 450)
	config.InitialBits = 8
	result, err := explore.Search(t.Context(), config, tables)
	require.NoError(t, err)
	assert.True(t, result.Slowed)
	for _, c := range result.Candidates {
		config.LookupClocks = c.LookupClocks
		assert.Equal(t, fmt.Sprint("--lookup-clocks ", c.LookupClocks, " --initial-bits 8"), c.Flags)
		draft, err := hdlgen.NewDraft(config, tables)
		require.NoError(t, err)
		assert.Equal(t, draft.Design.PredictedBlockRAMs, c.BlockRAMs)
	}
}
