package stimulus

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"strconv"

	"fsngen/table"
)

// RouteChanges draws changes to one family's table that keep it near its size. Those that follow
// one another lie close together, so that they rework the same nodes.
type RouteChanges struct {
	random *rand.Rand
	bits   int
	// live may still list a route whose change was refused, which is only one more case to try.
	live  []table.Route
	size  int
	hops  []string
	focus netip.Prefix
}

const leastChangingTable = 24

// NewRouteChanges starts from routes whose addresses have the given width.
func NewRouteChanges(random *rand.Rand, addressBits int, routes []table.Route) *RouteChanges {
	c := &RouteChanges{random: random, bits: addressBits, live: slices.Clone(routes), size: max(len(routes), leastChangingTable)}
	for i := range 8 {
		if c.hops = append(c.hops, "hop"+strconv.Itoa(i%3)); i > 1 && len(routes) > 0 {
			c.hops[i] = routes[random.IntN(len(routes))].NextHop
		}
	}
	c.focus = netip.PrefixFrom(RandomAddress(random, addressBits), addressBits)
	return c
}

// Next returns a route to set or, if it has no next hop, to delete.
func (c *RouteChanges) Next() table.Route {
	route := table.Route{Prefix: c.focus, NextHop: c.hops[c.random.IntN(len(c.hops))]}
	at := slices.IndexFunc(c.recent(), func(r table.Route) bool { return r.Prefix == c.focus })
	if at >= 0 {
		at += len(c.live) - len(c.recent())
	}
	if len(c.live) > 0 && c.random.IntN(3) == 0 {
		at = c.random.IntN(len(c.live))
		route.Prefix = c.live[at].Prefix
	}
	switch {
	case at >= 0 && c.random.IntN(4) == 0: // another next hop
	case at >= 0 && len(c.live) >= c.size-c.random.IntN(8):
		route.NextHop, c.live[at], c.live = "", c.live[len(c.live)-1], c.live[:len(c.live)-1]
	default:
		route.Prefix = c.near(route.Prefix)
		c.live = append(c.live, route)
	}
	c.focus = route.Prefix
	return route
}

func (c *RouteChanges) recent() []table.Route { return c.live[max(0, len(c.live)-8):] }

// near returns a sibling, a parent or a child of a prefix; now and then, one of any length.
func (c *RouteChanges) near(prefix netip.Prefix) netip.Prefix {
	length := prefix.Bits() + c.random.IntN(7) - 3
	if c.random.IntN(16) == 0 || prefix.Bits() < 8 {
		length = c.bits - c.random.IntN(c.bits-7)
	}
	// A short prefix takes a write for each entry of the initial array under it, so they are rare.
	if c.random.IntN(1000) == 0 {
		length = c.random.IntN(2) * c.random.IntN(8)
	}
	around, _ := prefix.Addr().Prefix(max(0, prefix.Bits()-c.random.IntN(5)))
	near, _ := Inside(c.random, around).Prefix(min(length, c.bits))
	return near
}

// Around returns addresses whose answers a change to a prefix may alter, or must not: its edges,
// some inside it, and some in the nodes that hold it.
func Around(random *rand.Rand, prefix netip.Prefix) (addrs []netip.Addr) {
	for which := range 4 {
		outer, _ := prefix.Addr().Prefix(max(0, prefix.Bits()-2-2*which))
		addrs = append(addrs, Edge(prefix, which), Inside(random, outer))
	}
	return append(addrs, Inside(random, prefix), Inside(random, prefix))
}
