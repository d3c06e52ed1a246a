//go:build unix

package synth

import (
	"context"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A nextpnr that hangs is ended, with an error that says so.
func TestHungPlacerIsStopped(t *testing.T) {
	mockTool(t, "nextpnr-ice40", "sleep 600")
	_, err := placeAndRoute(t.Context(), t.TempDir(), Options{Board: findBoard(t, "icebreaker"), StallLimit: time.Millisecond})
	assert.ErrorAs(t, err, new(*StallError))
}

// A run may last any time while its log grows.
func TestGrowingLogIsNoStall(t *testing.T) {
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := watchLog(t.Context(), filepath.Join(dir, "log"), time.Minute)
		defer stop()
		for size := 1; size < 10; size++ {
			time.Sleep(50 * time.Second)
			require.NoError(t, writeFile(dir, "log", make([]byte, size)))
		}
		require.NoError(t, ctx.Err())
		<-ctx.Done()
		assert.ErrorAs(t, context.Cause(ctx), new(*StallError))
	})
}

// A seed on which the router rips up the same wires for ever gives way to the next; hard work does not.
func TestACirclingRouterGivesWayToTheNextSeed(t *testing.T) {
	const circling = "Info:      18000 |     5012      12721 | 1000     0 |         4|       0.23      16.44|"
	const working = "Info:      17000 |     4012      12721 |  998     2 |         4|       0.24      16.21|"
	assert.False(t, circles.MatchString(strings.Repeat(circling+"\n", 150)+working+"\n"+strings.Repeat(circling+"\n", 99)))

	mockTool(t, "nextpnr-ice40", `case "$*" in
*"--seed 1 "*) yes '`+circling+`' | head -n 120 >nextpnr.log; sleep 600 ;;
*) touch routed.asc nextpnr.log; echo '{"fmax": {"clk": {"achieved": 50}}}' >timing.json ;;
esac`)
	b := newBuild(core{}, Options{Board: findBoard(t, "icebreaker")}.withDefaults(), folder{staging: t.TempDir()})
	require.NoError(t, b.route(t.Context()))
	assert.Equal(t, 2, b.report.Seed)
	assert.Equal(t, []float64{50}, b.report.SeedsMHz)
	assert.Contains(t, b.report.Warnings[0], "seed 1")
}
