// Package stimulus makes seeded tables and lookups that reach the corners of the hardware.
package stimulus

import (
	"encoding/binary"
	"math/rand/v2"
	"net/netip"

	"fsngen/table"
)

// Addresses draws lookups for a table of one family. Half of them go through the edges of every
// prefix in turn; the rest lie inside that prefix, one bit outside it, or anywhere. Draws that follow
// one another are neighbours, which keeps the models' walks in cache; shuffle them before use.
type Addresses struct {
	random   *rand.Rand
	bits     int
	prefixes []netip.Prefix
	drawn    int
}

// NewAddresses aims at routes whose addresses have the given width.
func NewAddresses(random *rand.Rand, addressBits int, routes []table.Route) *Addresses {
	a := &Addresses{random: random, bits: addressBits, prefixes: make([]netip.Prefix, 0, len(routes))}
	for _, run := range random.Perm((len(routes) + neighbours - 1) / neighbours) {
		for _, route := range routes[run*neighbours : min((run+1)*neighbours, len(routes))] {
			a.prefixes = append(a.prefixes, route.Prefix)
		}
	}
	return a
}

const (
	// DrawsPerPrefix is how many draws try all edges of one prefix.
	DrawsPerPrefix = 8
	neighbours     = 8
)

// Thorough is how many draws try every edge.
func (a *Addresses) Thorough() int { return DrawsPerPrefix * len(a.prefixes) }

// Next returns the next address.
func (a *Addresses) Next() netip.Addr {
	if len(a.prefixes) == 0 {
		return RandomAddress(a.random, a.bits)
	}
	turn := a.drawn
	a.drawn++
	prefix := a.prefixes[turn/DrawsPerPrefix%len(a.prefixes)]
	if turn%2 == 0 {
		return Edge(prefix, turn/2)
	}
	switch a.random.IntN(4) {
	case 0:
		return RandomAddress(a.random, a.bits)
	case 1:
		return flip(Inside(a.random, prefix), a.random.IntN(max(1, prefix.Bits())))
	}
	return Inside(a.random, prefix)
}

// Edge returns, by which modulo 4, the address before a prefix, its first, its last, or the one
// after. At the ends of the address space it stays inside.
func Edge(prefix netip.Prefix, which int) netip.Addr {
	edge, beyond := prefix.Addr(), prefix.Addr().Prev()
	if which%4 >= 2 {
		edge = withHostBits(prefix, ^uint64(0), ^uint64(0))
		beyond = edge.Next()
	}
	if (which%4 == 0 || which%4 == 3) && beyond.IsValid() {
		return beyond
	}
	return edge
}

// Inside returns a random address under a prefix.
func Inside(random *rand.Rand, prefix netip.Prefix) netip.Addr {
	return withHostBits(prefix, random.Uint64(), random.Uint64())
}

// RandomAddress returns any address of the given width.
func RandomAddress(random *rand.Rand, addressBits int) netip.Addr {
	return Inside(random, Everything(addressBits))
}

// Everything is the default route's prefix for addresses of the given width.
func Everything(addressBits int) netip.Prefix {
	if addressBits == 32 {
		return netip.PrefixFrom(netip.IPv4Unspecified(), 0)
	}
	return netip.PrefixFrom(netip.IPv6Unspecified(), 0)
}

func withHostBits(prefix netip.Prefix, hi, lo uint64) netip.Addr {
	raw, host := prefix.Addr().As16(), uint(prefix.Addr().BitLen()-prefix.Bits())
	binary.BigEndian.PutUint64(raw[:8], binary.BigEndian.Uint64(raw[:8])|hi>>(128-host))
	binary.BigEndian.PutUint64(raw[8:], binary.BigEndian.Uint64(raw[8:])|lo>>(64-min(host, 64)))
	return sameFamily(raw, prefix.Addr())
}

// flip inverts one bit; 0 is the address's first.
func flip(addr netip.Addr, bit int) netip.Addr {
	raw := addr.As16()
	bit += 128 - addr.BitLen()
	raw[bit/8] ^= 0x80 >> (bit % 8)
	return sameFamily(raw, addr)
}

func sameFamily(raw [16]byte, like netip.Addr) netip.Addr {
	if like.Is4() {
		return netip.AddrFrom16(raw).Unmap()
	}
	return netip.AddrFrom16(raw)
}
