// Package golden says what the answer to a lookup is, as plainly as it can. It knows nothing of the hardware.
package golden

import (
	"net/netip"

	"fsngen/table"
)

// Routes is a longest-prefix-match table: a binary trie per address family, one bit to a step.
// An IPv4-mapped address or prefix (::ffff:a.b.c.d) is IPv6. Lookups may run together while nothing changes the table.
type Routes struct {
	nodes  []node
	routes []table.Route
	vacant []int32 // places in routes that Delete gave up
}

// node stands for the prefix that the path to it spells.
type node struct {
	child [2]int32 // in Routes.nodes
	route int32    // in Routes.routes
}

// Place 0 of both slices is unused, so that a zero node is an empty one.
const (
	none = iota
	rootIPv4
	rootIPv6
)

// NewRoutes returns a table that holds routes. Of two routes for one prefix the later stands.
func NewRoutes(routes []table.Route) *Routes {
	r := &Routes{
		nodes:  make([]node, rootIPv6+1, rootIPv6+1+3*len(routes)),
		routes: make([]table.Route, 1, 1+len(routes)),
	}
	for _, route := range routes {
		r.Set(route)
	}
	return r
}

// Lookup returns the route with the longest prefix that covers addr.
func (r *Routes) Lookup(addr netip.Addr) (table.Route, bool) {
	best := int32(none)
	for at, path := start(addr); at != none; path = path.rest() {
		n := &r.nodes[at]
		if n.route != none {
			best = n.route
		}
		at = n.child[path.first()]
	}
	return r.routes[best], best != none
}

// Set adds route, or replaces the route for its prefix. It clears any bits past the prefix's length,
// and ignores a route whose prefix is not valid, which covers no address.
func (r *Routes) Set(route table.Route) {
	if !route.Prefix.IsValid() {
		return
	}
	route.Prefix = route.Prefix.Masked()
	at, path := start(route.Prefix.Addr())
	for range route.Prefix.Bits() {
		bit := path.first()
		if r.nodes[at].child[bit] == none {
			r.nodes = append(r.nodes, node{})
			r.nodes[at].child[bit] = int32(len(r.nodes) - 1)
		}
		at, path = r.nodes[at].child[bit], path.rest()
	}
	if r.nodes[at].route == none {
		r.nodes[at].route = r.newPlace()
	}
	r.routes[r.nodes[at].route] = route
}

// Get returns the route for exactly prefix.
func (r *Routes) Get(prefix netip.Prefix) (table.Route, bool) {
	place := r.nodes[r.nodeOf(prefix)].route
	return r.routes[place], place != none
}

func (r *Routes) nodeOf(prefix netip.Prefix) int32 {
	if !prefix.IsValid() {
		return none
	}
	at, path := start(prefix.Addr())
	for range prefix.Bits() {
		at, path = r.nodes[at].child[path.first()], path.rest()
	}
	return at
}

// Delete removes the route for exactly prefix, and reports whether there was one.
func (r *Routes) Delete(prefix netip.Prefix) bool {
	at := r.nodeOf(prefix)
	if r.nodes[at].route == none {
		return false
	}
	r.vacant = append(r.vacant, r.nodes[at].route)
	r.nodes[at].route = none
	return true
}

// All returns every route: IPv4 before IPv6, then by address, then shortest first.
func (r *Routes) All() []table.Route {
	all := make([]table.Route, 0, len(r.routes)-1-len(r.vacant))
	return r.appendSubtree(r.appendSubtree(all, rootIPv4), rootIPv6)
}

func (r *Routes) appendSubtree(all []table.Route, at int32) []table.Route {
	if at == none {
		return all
	}
	n := r.nodes[at]
	if n.route != none {
		all = append(all, r.routes[n.route])
	}
	return r.appendSubtree(r.appendSubtree(all, n.child[0]), n.child[1])
}

func (r *Routes) newPlace() int32 {
	if last := len(r.vacant) - 1; last >= 0 {
		place := r.vacant[last]
		r.vacant = r.vacant[:last]
		return place
	}
	r.routes = append(r.routes, table.Route{})
	return int32(len(r.routes) - 1)
}
