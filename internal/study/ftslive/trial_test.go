package ftslive

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/osken"
	"fsngen/internal/test/tooltest"
)

// Once S2 is full, eviction costs messages for each packet, and sharing only for each flow.
func TestSharingSavesMessages(t *testing.T) {
	tooltest.Slow(t)
	design, err := Generate(t.Context(), filepath.Join(t.TempDir(), "design"))
	require.NoError(t, err)
	const flows, room, packets = 12, 8, 1200
	run := func(sharing bool) Result {
		result, err := Trial{Flows: flows, Packets: packets, Room: room, Sharing: sharing}.Run(t.Context(), design)
		if errors.Is(err, osken.ErrMissing) && os.Getenv("CI") != "true" {
			t.Skip(err)
		}
		require.NoError(t, err)
		t.Logf("%+v", result)
		assert.Equal(t, result.PacketIns, result.PacketOuts)
		return result
	}
	evicting, sharing := run(false), run(true)

	assert.Zero(t, evicting.ByS4)
	// S1 and S3 hold every flow, S2 what it has room for, and S4 some of the rest.
	assert.InDelta(t, 2*flows+room+(flows-room), sharing.FlowMods, 1)
	// A third of the packets spill, and the two neighbours take turns.
	assert.InDelta(t, packets/6, sharing.ByS4, packets/20)
	assert.Greater(t, evicting.Messages(), 4*sharing.Messages())
}
