package kernel

import (
	"cmp"
	"net/netip"
	"slices"
)

// entry is one route of the local or the main table, as the kernel lists it.
type entry struct {
	prefix netip.Prefix
	local  bool
	metric uint32
	kind   Kind
	// narrow says that it is for only some of the packets to its prefix, or that other rules choose it.
	narrow bool
	// paths has only those that are alive. A Port of 0 is some other interface.
	paths []Path
}

// winners chooses each prefix's route as Linux does. Where that depends on the packet, the route is Special.
func winners(entries []entry) map[netip.Prefix]Route {
	// Among equal metrics the kernel's own order stands.
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.metric, b.metric) })
	routes, metrics := make(map[netip.Prefix]Route, len(entries)), make(map[netip.Prefix]uint32, len(entries))
	var local []entry
	for _, e := range entries {
		_, beaten := routes[e.prefix]
		switch {
		case e.local:
			local = append(local, e)
		case e.prefix.Addr().Is6() && e.prefix.Addr().IsLinkLocalUnicast():
			// Every interface has this route, and nothing is forwarded along it.
			routes[e.prefix] = Route{Kind: Refuse}
		case e.narrow, beaten && e.prefix.Addr().Is6() && metrics[e.prefix] == e.metric:
			// IPv6 chooses among equal metrics by preference and reachability.
			routes[e.prefix], metrics[e.prefix] = Route{Kind: Special}, e.metric
		case !beaten && (e.kind != Forward || len(e.paths) > 0):
			routes[e.prefix], metrics[e.prefix] = e.route(), e.metric
		}
	}
	// The local table comes first, even against longer prefixes of the main one.
	for _, e := range local {
		if e.prefix.IsSingleIP() {
			continue
		}
		for prefix := range routes {
			if prefix.Bits() > e.prefix.Bits() && e.prefix.Contains(prefix.Addr()) {
				delete(routes, prefix)
			}
		}
	}
	for _, e := range local {
		if routes[e.prefix] = (Route{Kind: Refuse}); e.kind == Local {
			routes[e.prefix] = Route{Kind: Local}
		}
	}
	return routes
}

func (e entry) route() Route {
	direct := slices.ContainsFunc(e.paths, func(p Path) bool { return !p.Address.IsValid() })
	switch {
	case e.kind != Forward:
		return Route{Kind: e.kind}
	case slices.ContainsFunc(e.paths, func(p Path) bool { return p.Port == 0 }):
		return Route{Kind: Elsewhere}
	case direct && len(e.paths) > 1:
		return Route{Kind: Special}
	case direct:
		return Route{Connected, e.paths}
	}
	return Route{Forward, e.paths}
}
