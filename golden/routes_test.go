package golden

import (
	"flag"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"

	"github.com/gaissmai/bart"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"fsngen/internal/test/corpus"
	"fsngen/table"
)

// scanned is the definition of longest prefix match.
type scanned []table.Route

func (s scanned) lookup(addr netip.Addr) (best table.Route, found bool) {
	for _, route := range s {
		if route.Prefix.Contains(addr) && (!found || route.Prefix.Bits() > best.Prefix.Bits()) {
			best, found = route, true
		}
	}
	return best, found
}

func (s scanned) without(prefix netip.Prefix) scanned {
	return slices.DeleteFunc(s, func(r table.Route) bool { return r.Prefix == prefix })
}

// edges returns a prefix's first and last addresses, and their neighbours outside it.
func edges(prefix netip.Prefix) []netip.Addr {
	bytes := prefix.Addr().AsSlice()
	for bit := prefix.Bits(); bit < 8*len(bytes); bit++ {
		bytes[bit/8] |= 0x80 >> (bit % 8)
	}
	last, _ := netip.AddrFromSlice(bytes)
	all := []netip.Addr{prefix.Addr().Prev(), prefix.Addr(), last, last.Next()}
	return slices.DeleteFunc(all, func(a netip.Addr) bool { return !a.IsValid() })
}

func randomAddress(random *rand.Rand, size int, mask byte) netip.Addr {
	bytes := make([]byte, size)
	for i := range bytes {
		bytes[i] = byte(random.Uint32()) & mask
	}
	addr, _ := netip.AddrFromSlice(bytes)
	return addr
}

// nestingPrefixes draws from few byte values, so that prefixes often cover one another.
var nestingPrefixes = rapid.Custom(func(t *rapid.T) netip.Prefix {
	bytes := [16]byte(rapid.SliceOfN(rapid.SampledFrom([]byte{0, 1, 0x80, 0xff}), 16, 16).Draw(t, "bytes"))
	ipv4 := netip.AddrFrom4([4]byte(bytes[:4]))
	addr := rapid.SampledFrom([]netip.Addr{ipv4, netip.AddrFrom16(bytes), netip.AddrFrom16(ipv4.As16())}).Draw(t, "address")
	return netip.PrefixFrom(addr, addr.BitLen()-rapid.IntRange(0, addr.BitLen()).Draw(t, "host bits")).Masked()
})

// After any run of changes, the trie holds the same routes and gives the same answers as a scanned slice.
func TestAgreesWithScan(t *testing.T) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		require.NoError(t, flag.Set("rapid.seed", "1"))
	}
	rapid.Check(t, func(t *rapid.T) {
		prefixes := rapid.SliceOfN(nestingPrefixes, 1, 24).Draw(t, "prefixes")
		model, want := NewRoutes(nil), scanned{}
		t.Repeat(map[string]func(*rapid.T){
			"set": func(t *rapid.T) {
				route := table.Route{Prefix: rapid.SampledFrom(prefixes).Draw(t, "prefix"), NextHop: rapid.StringMatching("[a-z]").Draw(t, "hop")}
				model.Set(route)
				want = append(want.without(route.Prefix), route)
			},
			"delete": func(t *rapid.T) {
				prefix, before := rapid.SampledFrom(prefixes).Draw(t, "prefix"), len(want)
				want = want.without(prefix)
				require.Equal(t, len(want) < before, model.Delete(prefix))
			},
			"": func(t *rapid.T) {
				slices.SortFunc(want, func(a, b table.Route) int { return a.Prefix.Compare(b.Prefix) })
				require.Equal(t, []table.Route(want), model.All())
				for _, prefix := range prefixes {
					for _, addr := range edges(prefix) {
						wantRoute, wantFound := want.lookup(addr)
						route, found := model.Lookup(addr)
						require.True(t, route == wantRoute && found == wantFound, "%s: got %v, want %v", addr, route, wantRoute)
					}
				}
			},
		})
	})
}

// An IPv4-mapped address matches only IPv6 routes, an IPv4 address only IPv4 routes, and the zero address nothing.
func TestFamiliesStayApart(t *testing.T) {
	ipv4, mapped := netip.MustParseAddr("10.0.0.1"), netip.MustParseAddr("::ffff:10.0.0.1")
	for prefix, want := range map[string]netip.Addr{"0.0.0.0/0": ipv4, "10.0.0.1/32": ipv4, "::/0": mapped, "::ffff:10.0.0.0/104": mapped} {
		model := NewRoutes([]table.Route{{Prefix: netip.MustParsePrefix(prefix), NextHop: "a"}})
		for _, addr := range []netip.Addr{ipv4, mapped, {}} {
			_, found := model.Lookup(addr)
			assert.Equal(t, addr == want, found, "%s in %s", addr, prefix)
		}
	}
}

// Bits past a prefix's length do not count, and a prefix that is not valid changes nothing.
func TestUntidyPrefixes(t *testing.T) {
	model := NewRoutes([]table.Route{{Prefix: netip.MustParsePrefix("10.1.2.3/8"), NextHop: "a"}, {NextHop: "b"}})
	assert.Equal(t, []table.Route{{Prefix: netip.MustParsePrefix("10.0.0.0/8"), NextHop: "a"}}, model.All())
	assert.False(t, model.Delete(netip.Prefix{}))
	assert.True(t, model.Delete(netip.MustParsePrefix("10.9.9.9/8")))
	assert.Empty(t, model.All())
}

func requireAgreesWithBart(t *testing.T, routes []table.Route) {
	model, peer := NewRoutes(routes), new(bart.Table[table.Route])
	for _, route := range routes {
		peer.Insert(route.Prefix, route)
	}
	require.Len(t, model.All(), peer.Size())
	random := rand.New(rand.NewPCG(1, 1))
	for _, route := range routes {
		for _, addr := range append(edges(route.Prefix), randomAddress(random, route.Prefix.Addr().BitLen()/8, 0xff)) {
			if addr.Is4In6() {
				continue // libraries differ on these; the scan covers them
			}
			want, wantFound := peer.Lookup(addr)
			if got, found := model.Lookup(addr); got != want || found != wantFound {
				require.Failf(t, "the answers differ", "%s: got %v, bart has %v", addr, got, want)
			}
		}
	}
}

// On random tables, an independent implementation gives the same answers at every prefix's edges and at random addresses.
func TestAgreesWithBartOnRandomTables(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, size := range []int{1, 10, 100, 10_000} {
		routes := make([]table.Route, size)
		for i := range routes {
			addr := randomAddress(random, []int{4, 16}[random.IntN(2)], 0xc1)
			routes[i] = table.Route{Prefix: netip.PrefixFrom(addr, random.IntN(addr.BitLen()+1)).Masked(), NextHop: string(rune('a' + i%26))}
		}
		requireAgreesWithBart(t, routes)
	}
}

func corpusRoutes(t testing.TB, name string) []table.Route {
	file, err := table.ReadRoutes(corpus.Path(t, "routes/"+name))
	require.NoError(t, err)
	require.NotEmpty(t, file.Routes)
	return file.Routes
}

// On real tables, an independent implementation gives the same answers at every prefix's edges and at random addresses.
func TestAgreesWithBartOnCorpus(t *testing.T) {
	if testing.Short() {
		t.Skip("the tables are large")
	}
	for _, name := range []string{"internet-2008.routes.gz", "internet2.routes.gz", "cptrie-as293-ipv6.txt.gz", "bart-full-table.txt.gz"} {
		t.Run(name, func(t *testing.T) { requireAgreesWithBart(t, corpusRoutes(t, name)) })
	}
}

// BenchmarkLookup probes as the verifier does: half at prefixes' edges, half at random, in no order.
func BenchmarkLookup(b *testing.B) {
	routes, random := corpusRoutes(b, "internet-2008.routes.gz"), rand.New(rand.NewPCG(3, 3))
	var probes []netip.Addr
	for range 1 << 18 {
		near := edges(routes[random.IntN(len(routes))].Prefix)
		probes = append(probes, near[random.IntN(len(near))], randomAddress(random, 4, 0xff))
	}
	model := NewRoutes(routes)
	for i := 0; b.Loop(); i++ {
		model.Lookup(probes[i%len(probes)])
	}
}

func BenchmarkNewRoutes(b *testing.B) {
	routes := corpusRoutes(b, "bart-full-table.txt.gz")
	for b.Loop() {
		NewRoutes(routes)
	}
}
