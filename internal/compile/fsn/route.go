// Package fsn compiles routes into the memories of the FSN route lookup: an initial array, then
// levels of tree-bitmap nodes, CAM blocks and skips.
package fsn

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"slices"
	"sort"
)

// Hop is a next hop's number.
type Hop int32

// NoHop is the answer for an address that no route covers.
const NoHop Hop = -1

// key is an address, left-aligned in 128 bits.
type key struct{ hi, lo uint64 }

func keyOf(addr netip.Addr) key {
	if addr.Is4() {
		raw := addr.As4()
		return key{hi: uint64(binary.BigEndian.Uint32(raw[:])) << 32}
	}
	raw := addr.As16()
	return key{binary.BigEndian.Uint64(raw[:8]), binary.BigEndian.Uint64(raw[8:])}
}

// bits returns count bits, starting at position from (0 is the address's first bit).
func (k key) bits(from, count int) int {
	if from >= 64 {
		return int(k.lo << (from - 64) >> (64 - count))
	}
	return int((k.hi<<from | k.lo>>(64-from)) >> (64 - count))
}

// agrees says whether two keys begin with the same count bits.
func (k key) agrees(other key, count int) bool {
	return (k.hi^other.hi)>>max(64-count, 0) == 0 && (k.lo^other.lo)>>(128-count) == 0
}

func (k key) isZeroFrom(bit int) bool { return k.hi<<bit == 0 && k.lo<<max(bit-64, 0) == 0 }

// Route is a prefix with a numbered next hop.
type Route struct {
	key    key
	length uint8
	hop    Hop
}

// NewRoute numbers a route. The prefix must have no bits set past its length.
func NewRoute(prefix netip.Prefix, hop Hop) Route {
	return Route{key: keyOf(prefix.Addr()), length: uint8(prefix.Bits()), hop: hop}
}

// Sort puts routes in the order that this package needs: each before those that it covers.
func Sort(routes []Route) { slices.SortFunc(routes, compareRoutes) }

func compareRoutes(a, b Route) int {
	if a.key.hi != b.key.hi {
		return cmp.Compare(a.key.hi, b.key.hi)
	}
	if a.key.lo != b.key.lo {
		return cmp.Compare(a.key.lo, b.key.lo)
	}
	return cmp.Compare(a.length, b.length)
}

// expand walks sorted routes that agree before bit from, over the next stride bits. Routes that
// end there are painted onto hops, one hop a slot; the longer ones go to below, slot by slot.
// A slot's hop is final by the time that below sees it. It returns the routes painted.
func expand(routes []Route, from, stride int, hops []Hop, below func(slot int, routes []Route)) (painted int) {
	for len(routes) > 0 {
		slot := routes[0].key.bits(from, stride)
		if spare := from + stride - int(routes[0].length); spare >= 0 {
			fill(hops[slot:slot+1<<spare], routes[0].hop)
			routes = routes[1:]
			painted++
			continue
		}
		end := sort.Search(len(routes), func(i int) bool { return routes[i].key.bits(from, stride) > slot })
		below(slot, routes[:end:end])
		routes = routes[end:]
	}
	return painted
}

func fill(hops []Hop, hop Hop) {
	for i := range hops {
		hops[i] = hop
	}
}
