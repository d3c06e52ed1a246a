package stimulus

import (
	"math/rand/v2"
	"net/netip"
	"strconv"
	"strings"

	"fsngen/internal/compile/fsn"
	"fsngen/table"
)

// Routes makes a table with every kind of word in every level: lone prefixes, which become skips
// and CAM blocks, nested ones, and nodes packed with prefixes or children. Any leading part of it
// is as varied. Its next hops are "hop0" and so on, below hops.
func Routes(random *rand.Rand, shape fsn.Shape, count, hops int) []table.Route {
	var routes []table.Route
	seen := map[netip.Prefix]bool{}
	add := func(addr netip.Addr, length int) {
		prefix, _ := addr.Prefix(min(length, shape.AddressBits))
		if !seen[prefix] {
			seen[prefix] = true
			routes = append(routes, table.Route{Prefix: prefix, NextHop: "hop" + strconv.Itoa(random.IntN(hops))})
		}
	}
	// Short prefixes hide every miss, so only some tables have them.
	shortest := random.IntN(shape.InitialBits + 1)
	if random.IntN(4) == 0 {
		add(RandomAddress(random, shape.AddressBits), 0)
	}
	for len(routes) < count {
		addr := RandomAddress(random, shape.AddressBits)
		if len(routes) > 0 && random.IntN(3) > 0 {
			near := routes[random.IntN(len(routes))].Prefix
			shared, _ := near.Addr().Prefix(near.Bits() - random.IntN(min(near.Bits(), 2*shape.Stride)+1))
			addr = Inside(random, shared)
		}
		if random.IntN(8) > 0 {
			add(addr, shortest+random.IntN(shape.AddressBits-shortest+1))
			continue
		}
		level := random.IntN(shape.LevelCount())
		node, _ := addr.Prefix(shape.Start(level))
		// Either the node's own prefixes, or one in each child.
		from, stride := node.Bits(), shape.StrideAt(level)
		if random.IntN(3) == 0 {
			from += stride
		}
		for range 2 + random.IntN(3<<stride) {
			add(Inside(random, node), from+1+max(random.IntN(stride), random.IntN(stride)))
		}
	}
	return routes[:count]
}

// CrowdedRoutes makes a table like a corner of the Internet with two next hops: most of the /24s of some /16s,
// under one short prefix and above one long one.
func CrowdedRoutes(random *rand.Rand, networks int) []table.Route {
	routes := []table.Route{{Prefix: netip.MustParsePrefix("10.0.0.0/8"), NextHop: "hop0"}, {Prefix: netip.MustParsePrefix("10.3.7.9/32"), NextHop: "hop1"}}
	for i := range networks * 256 {
		if addr := netip.AddrFrom4([4]byte{byte(10 + i/4096), byte(i / 256 % 16 * 3), byte(i), 0}); random.IntN(8) > 0 {
			routes = append(routes, table.Route{Prefix: netip.PrefixFrom(addr, 24), NextHop: "hop" + strconv.Itoa(random.IntN(2))})
		}
	}
	return routes
}

// HopNumber is the number in a next hop that Routes made.
func HopNumber(nextHop string) int {
	number, _ := strconv.Atoi(strings.TrimPrefix(nextHop, "hop"))
	return number
}
