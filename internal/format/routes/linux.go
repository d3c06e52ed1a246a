package routes

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

// linuxRoute is a kernel route, from the text or the JSON of ip route.
type linuxRoute struct {
	listedRoute    // whose prefix is zero for "default"
	kind, protocol string
	source         string // the preferred source address, which is of the route's family
	metric         uint64
	pref           string // only IPv6 routes have a router preference
	isSelective    bool   // it matches on source or TOS too
	paths          []linuxPath
}

type linuxPath struct {
	path
	crossFamily bool // "via inet6 ADDRESS": the gateway is not of the route's family
	dead        bool
}

var (
	// linuxKinds is in the order of the kernel's numbers, from 1.
	linuxKinds        = []string{"unicast", "local", "broadcast", "anycast", "multicast", "blackhole", "unreachable", "prohibit", "throw", "nat"}
	linuxDiscardKinds = linuxKinds[5:9]
)

// linuxKind reads a route's type, by name or as ip -N prints it. It returns "" for any other word.
func linuxKind(word string) string {
	if len(word) <= len("10") {
		if n, err := strconv.Atoi(word); err == nil && 1 <= n && n <= len(linuxKinds) {
			return linuxKinds[n-1]
		}
	}
	if word = strings.ToLower(word); slices.Contains(linuxKinds, word) {
		return word
	}
	return ""
}

// fillFromLinux does what the kernel would with routes: of those for one prefix, the lowest metric wins, then the highest preference.
func fillFromLinux(list *listing, routes []linuxRoute) error {
	fallback := linuxDefault(routes)
	for _, r := range routes {
		if r.isSelective {
			list.set.leaveOut(r.line, notByDestination)
			continue
		}
		paths, err := r.livePaths()
		if err != nil {
			return list.text.Locate(r.line, err)
		}
		rank := slices.Index([]string{"high", "medium", "low"}, cmp.Or(strings.ToLower(r.pref), "medium"))
		if rank < 0 {
			return list.text.Fault(r.line, fmt.Sprintf("preference %s is not high, medium or low; correct it", format.Quote(r.pref)))
		}
		route := r.listedRoute
		route.cost = r.metric<<2 | uint64(rank)
		if !r.prefix.IsValid() {
			route.prefix = cmp.Or(r.ownDefault(), fallback)
		}
		// Older kernels list each path of an IPv6 multipath route as a route. Routes from advertisements never share a load.
		advertised := r.protocol == "ra" || r.protocol == "9"
		route.joinsEqual = route.prefix.Addr().Is6() && len(paths) > 0 && paths[0].gateway.IsValid() && !advertised
		if err := list.add(route, paths); err != nil {
			return err
		}
	}
	return list.fill()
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
	if r.pref != "" {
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
		if r.prefix.Addr().Is4() || r.pref != "" {
			return defaultIPv4
		}
		if r.prefix.IsValid() {
			meaning = defaultIPv6
		}
	}
	return meaning
}
