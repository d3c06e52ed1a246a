package stimulus

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/table"
)

// Every route that wins any address gets a witness, and no other does.
func TestWitnessesFindEveryRouteThatCanWin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		model := golden.NewRoutes(nil)
		for range 1 + random.IntN(60) {
			model.Set(table.Route{Prefix: netip.PrefixFrom(netip.AddrFrom4([4]byte{255, 255, 255, byte(192 + random.IntN(64))}), 26+random.IntN(7))})
		}
		want, got := map[table.Route]bool{}, map[table.Route]bool{}
		for addr := netip.MustParseAddr("255.255.255.192"); addr.IsValid(); addr = addr.Next() {
			if route, found := model.Lookup(addr); found {
				want[route] = true
			}
		}
		witnesses := Witnesses(model.All())
		for _, addr := range witnesses {
			route, _ := model.Lookup(addr)
			got[route] = true
		}
		require.Equal(t, want, got)
		require.Len(t, witnesses, len(want))
	}
}

// A flow that others leave only one header in 4,096 still wins one.
func TestHeadersReachAFlowThatIsNearlyHidden(t *testing.T) {
	text := "priority=1,ip actions=drop\n"
	for bit := range 12 {
		value := 1 << bit
		mask := netip.AddrFrom4([4]byte{0, 0, byte(value >> 8), byte(value)})
		text += fmt.Sprintf("priority=2,ip,nw_dst=%s/%[1]s actions=drop\n", mask)
	}
	file, err := table.ParseFlows(strings.NewReader(text), "test.flows")
	require.NoError(t, err)
	headers, model := NewHeaders(rand.New(rand.NewPCG(1, 1)), []table.Field{table.EthType, table.IPv4Dst}, file.Flows), golden.NewFlows(file.Flows)
	won := map[int]bool{}
	for range drawsPerFlow * len(file.Flows) {
		var header table.Header
		headers.Next(&header)
		if flow, found := model.Classify(&header); found {
			won[flow.Line] = true
		}
	}
	assert.Len(t, won, len(file.Flows))
}
