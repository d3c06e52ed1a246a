package fico

import (
	"encoding/binary"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// The matrix follows from the prerequisites, and is symmetric.
func TestRelations(t *testing.T) {
	for pair, want := range map[[2]table.Field]Relation{
		{table.TCPDst, table.UDPSrc}: Orthogonal, {table.IPv4Src, table.IPv6Dst}: Orthogonal, {table.IPv6NDSLL, table.IPv6NDTLL}: Orthogonal,
		{table.IPv4Src, table.IPv6Src}: Evolved, {table.TCPSrc, table.TCPDst}: Coexisting, {table.EthSrc, table.EthDst}: Coexisting,
		{table.IPv4Src, table.TCPSrc}: Unrelated, {table.IPProto, table.IPv6Src}: Unrelated,
	} {
		assert.Equal(t, want, Relate(pair[0], pair[1]), pair)
		assert.Equal(t, want, Relate(pair[1], pair[0]), pair)
	}
}

// 192.0.2.33 maps to the addresses of RFC 6052, section 2.4, and its prefixes stay prefixes.
func TestRFC6052Examples(t *testing.T) {
	for prefix, want := range map[string]string{
		"2001:db8::/32": "2001:db8:c000:221::", "2001:db8:100::/40": "2001:db8:1c0:2:21::",
		"2001:db8:122::/48": "2001:db8:122:c000:2:2100::", "2001:db8:122:300::/56": "2001:db8:122:3c0:0:221::",
		"2001:db8:122:344::/64": "2001:db8:122:344:c0:2:2100:0", "2001:db8:122:344::/96": "2001:db8:122:344::192.0.2.33",
	} {
		require.NoError(t, CheckMappingPrefix(netip.MustParsePrefix(prefix)))
		embedding := Column{table.IPv6Dst, table.IPv4Dst}.Embed(table.IPv4Dst, netip.MustParsePrefix(prefix))
		raw := netip.MustParseAddr(want).As16()
		host := table.Match{Field: table.IPv4Dst, Value: table.Number(0xc0000221), Mask: table.Ones(32)}
		assert.Equal(t, condition{value: table.Value{Hi: binary.BigEndian.Uint64(raw[:]), Lo: binary.BigEndian.Uint64(raw[8:])}, mask: table.Ones(128)},
			embedding.condition(host, 128))
		network := table.Match{Field: table.IPv4Dst, Value: table.Number(0xc0000000), Mask: table.Number(0xf0000000)}
		assert.True(t, embedding.condition(network, 128).isInterval(128))
	}
	for _, prefix := range []string{"2001:db8::/33", "10.0.0.0/32", "2001:db8:0:0:100::/96"} {
		assert.Error(t, CheckMappingPrefix(netip.MustParsePrefix(prefix)), prefix)
	}
}

func randomRange(random *rand.Rand) condition {
	first := random.Uint64N(255)
	return condition{value: table.Number(first), last: table.Number(first + 1 + random.Uint64N(1+(254-first)>>random.IntN(6)))}
}

// However ranges nest and cross, each one that is held has a mask that matches the codes of exactly
// its values, and its prefixes cover exactly those too.
func TestIntervalCodesAreExact(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		var ranges []condition
		for range 30 {
			if c := randomRange(random); !slices.Contains(ranges, c) {
				ranges = append(ranges, c)
			}
		}
		part := Part{Method: Search, Mask: table.Ones(8), Layers: []int{6, 4, 3}, CodeBits: 13, IndexBits: 4 + int(seed%3), Styles: []memory.Style{0}}
		d := &intervalDictionary{PartWords: partWords(part, "", "")}
		require.Less(t, len(offer(d, ranges)), len(ranges)-3)
		for _, c := range ranges {
			for value := range uint64(256) {
				meets := func(v table.Value, masks []condition) bool {
					return slices.ContainsFunc(masks, func(m condition) bool { return v.And(m.mask) == m.value })
				}
				inside := c.value.Lo <= value && value <= c.last.Lo
				if meets(table.Number(value), c.masks(8)) != inside || d.encode(c) != nil && meets(d.codeOf(table.Number(value)), d.encode(c)) != inside {
					require.Failf(t, "wrong code", "seed %d, %v, value %d", seed, c, value)
				}
			}
		}
	}
}
