package routes

import (
	"cmp"
	"net/netip"

	"github.com/osrg/gobgp/v4/pkg/packet/bgp"

	"fsngen/internal/format"
)

const defaultLocalPref = 100

// bgpPath holds what the choice of a best path needs to know of one.
type bgpPath struct {
	gateway, peer                        netip.Addr
	localPref, asLength, origin, med, id uint32
}

// beats follows BGP's decision process as far as a dump allows. MED is compared whatever the neighbouring AS,
// which makes the order total, and so the choice independent of the order of the entries.
func (p bgpPath) beats(q bgpPath) bool {
	return cmp.Or(
		cmp.Compare(q.localPref, p.localPref),
		cmp.Compare(p.asLength, q.asLength),
		cmp.Compare(p.origin, q.origin),
		cmp.Compare(p.med, q.med),
		p.peer.Compare(q.peer),
		cmp.Compare(p.id, q.id),
	) < 0
}

// bestPaths keeps the best path to each prefix of a set.
type bestPaths struct {
	set  *routeSet
	best []bgpPath // beside set.routes
}

func (b *bestPaths) offer(prefix netip.Prefix, path bgpPath) {
	if at, isNew := b.set.place(prefix); isNew {
		b.best = append(b.best, path)
	} else if path.beats(b.best[at]) {
		b.best[at] = path
	}
}

func (b *bestPaths) finish() {
	names := map[netip.Addr]string{} // a million routes share a few dozen next hops
	var lacking []netip.Prefix
	for at, best := range b.best {
		if names[best.gateway] == "" {
			names[best.gateway] = path{gateway: best.gateway, kind: "local"}.nextHop()
		}
		if b.set.routes[at].NextHop = names[best.gateway]; names[best.gateway] == "local" {
			lacking = append(lacking, b.set.routes[at].Prefix)
		}
	}
	if len(lacking) > 0 {
		b.set.Summarise("%s with no next hop, from %s; the answer there is \"local\", which is wrong for a route learned from a peer",
			format.Counted(len(lacking), "route"), lacking[0])
	}
}

// takeAttributes reads a path's attributes, and reports whether they were well formed.
func (p *bgpPath) takeAttributes(data []byte, prefix netip.Prefix, asBytes int) bool {
	p.localPref = defaultLocalPref
	var multiprotocol netip.Addr
	for all := (byteCursor{rest: data}); len(all.rest) > 0; {
		flags, kind, lengthBytes := bgp.BGPAttrFlag(all.number(1)), bgp.BGPAttrType(all.number(1)), 1
		if flags&bgp.BGP_ATTR_FLAG_EXTENDED_LENGTH != 0 {
			lengthBytes = 2
		}
		value := byteCursor{rest: all.take(int(all.number(lengthBytes)))}
		switch kind {
		case bgp.BGP_ATTR_TYPE_ORIGIN:
			p.origin = value.number(1)
		case bgp.BGP_ATTR_TYPE_AS_PATH:
			p.asLength = asPathLength(&value, asBytes)
		case bgp.BGP_ATTR_TYPE_NEXT_HOP:
			p.gateway = value.address(len(value.rest))
		case bgp.BGP_ATTR_TYPE_MULTI_EXIT_DISC:
			p.med = value.number(4)
		case bgp.BGP_ATTR_TYPE_LOCAL_PREF:
			p.localPref = value.number(4)
		case bgp.BGP_ATTR_TYPE_MP_REACH_NLRI:
			multiprotocol = multiprotocolGateway(&value)
		}
		if all.overran || value.overran {
			return false
		}
	}
	// One update can announce both families, so a path may carry the other family's next hop too.
	if multiprotocol.IsValid() && (prefix.Addr().Is6() || !p.gateway.IsValid() || p.gateway.IsUnspecified()) {
		p.gateway = multiprotocol
	}
	return true
}

// asPathLength counts a set as one and a confederation's segments as none (RFC 4271, RFC 5065).
func asPathLength(value *byteCursor, asBytes int) (length uint32) {
	for len(value.rest) > 0 {
		kind, count := value.number(1), value.number(1)
		value.take(int(count) * asBytes)
		switch kind {
		case bgp.BGP_ASPATH_ATTR_TYPE_SEQ:
			length += count
		case bgp.BGP_ASPATH_ATTR_TYPE_SET:
			length++
		}
	}
	return length
}

// multiprotocolGateway reads MP_REACH_NLRI in RFC 6396's short form, or in the long form that opens with the family.
func multiprotocolGateway(value *byteCursor) netip.Addr {
	if len(value.rest) > 1 && value.rest[0] == 0 {
		value.take(3)
	}
	switch size := int(value.number(1)); size {
	case 0:
		return netip.Addr{}
	case 32:
		global, linkLocal := value.address(16), value.address(16)
		if global.IsUnspecified() {
			return linkLocal
		}
		return global
	default:
		return value.address(size)
	}
}
