//go:build unix

package synth

import (
	"context"
	"path/filepath"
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
