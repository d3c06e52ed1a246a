package routes

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"strings"

	"fsngen/internal/format"
)

// linuxRoute is a kernel route, from the text or the JSON of ip route.
type linuxRoute struct {
	line        int
	kind, table string
	prefix      netip.Prefix // zero for "default"
	source      string       // the preferred source address, which is of the route's family
	metric      uint64
	hasPref     bool // only IPv6 routes have a router preference
	isSelective bool // it matches on source or TOS too
	paths       []linuxPath
}

type linuxPath struct {
	path
	crossFamily bool // "via inet6 ADDRESS": the gateway is not of the route's family
	dead        bool
}

var (
	linuxDiscardKinds = []string{"blackhole", "unreachable", "prohibit", "throw"}
	linuxKinds        = append([]string{"unicast", "local", "broadcast", "anycast", "multicast", "nat"}, linuxDiscardKinds...)
)

// fillFromLinux does what the kernel would with routes: of those for one prefix, the lowest metric wins.
func fillFromLinux(t *format.Text, set *routeSet, routes []linuxRoute) error {
	var list listing
	fallback := linuxDefault(routes)
	for _, r := range routes {
		if r.isSelective {
			list.leaveOut(r.line, notByDestination)
			continue
		}
		paths, err := r.livePaths()
		if err != nil {
			return t.Locate(r.line, err)
		}
		route := listedRoute{origin: origin{line: r.line, cost: r.metric}, prefix: r.prefix, table: r.table}
		if !r.prefix.IsValid() {
			route.prefix = cmp.Or(r.ownDefault(), fallback)
		}
		if strings.EqualFold(r.table, "main") || r.table == "254" {
			route.table = mainTable
		}
		// Older kernels list each path of an IPv6 multipath route as a route.
		route.joinsEqual = route.prefix.Addr().Is6() && len(paths) > 0 && paths[0].gateway.IsValid()
		if err := list.add(t, route, paths); err != nil {
			return err
		}
	}
	return list.fill(t, set, "ip route show table NAME")
}

func (r linuxRoute) livePaths() ([]path, error) {
	// IPv6 prints "dev lo" on these, though nothing is sent there.
	if slices.Contains(linuxDiscardKinds, r.kind) {
		return []path{{kind: r.kind}}, nil
	}
	var live []path
	for _, p := range r.paths {
		if r.kind != "unicast" {
			p.kind = r.kind
		}
		if p.nextHop() == "" {
			return nil, errors.New("the route has neither a gateway nor an interface; save the whole output of ip route " +
				"(a route that shows only nhid needs sysctl net.ipv4.nexthop_compat_mode=1)")
		}
		if !p.dead {
			live = append(live, p.path)
		}
	}
	return live, nil
}

// ownDefault returns the default route of the family that r shows, or the zero prefix if it shows none.
func (r linuxRoute) ownDefault() netip.Prefix {
	if r.hasPref {
		return defaultIPv6
	}
	for _, p := range r.paths {
		switch {
		case p.crossFamily && p.gateway.Is6():
			return defaultIPv4
		case p.gateway.IsValid():
			return defaultOf(p.gateway)
		}
	}
	return defaultFor(r.source)
}

// linuxDefault is the meaning of a "default" that does not show its family. It is IPv6 among IPv6 routes alone,
// unless those carry the preference that it lacks.
func linuxDefault(routes []linuxRoute) netip.Prefix {
	meaning := defaultIPv4
	for _, r := range routes {
		if r.prefix.Addr().Is4() || r.hasPref {
			return defaultIPv4
		}
		if r.prefix.IsValid() {
			meaning = defaultIPv6
		}
	}
	return meaning
}
