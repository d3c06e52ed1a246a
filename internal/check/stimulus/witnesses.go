package stimulus

import (
	"net/netip"

	"fsngen/golden"
	"fsngen/table"
)

// escapeTries bounds the search for a header that a flow wins, since others may hide it wholly.
const escapeTries = 32

// escape moves a header that lies inside a flow out of the flows that beat it, if it soon can.
func (h *Headers) escape(header *table.Header, flow *table.Flow, rivals *golden.Flows) {
	for range escapeTries {
		winner, found := rivals.Classify(header)
		if !found || len(winner.Matches) == 0 || winner.Priority == flow.Priority && winner.Line == flow.Line {
			return
		}
		// Leaving by a field, or a bit, that the flow leaves open is what lasts.
		for range 4 * len(winner.Matches) {
			m := oneOf(h.random, winner.Matches...)
			if value := h.outside(m, header[m.Field]); allows(flow, m.Field, value) {
				header[m.Field] = value
				break
			}
		}
	}
}

func allows(flow *table.Flow, field table.Field, value table.Value) bool {
	for _, m := range flow.Matches {
		if m.Field == field && m.IsRange() {
			return m.Value.Compare(value) <= 0 && value.Compare(m.Last) <= 0
		} else if m.Field == field {
			return value.And(m.Mask) == m.Value
		}
	}
	return true
}

// Witnesses returns an address at which each route wins, but for routes that longer ones hide
// wholly. The routes come in the order of golden.Routes.All.
func Witnesses(routes []table.Route) (addrs []netip.Addr) {
	for i, route := range routes {
		addr := route.Prefix.Addr()
		for _, inner := range routes[i+1:] {
			if !route.Prefix.Contains(addr) || addr.Less(inner.Prefix.Addr()) {
				break
			}
			if inner.Prefix.Contains(addr) {
				addr = Edge(inner.Prefix, 2).Next()
			}
		}
		if route.Prefix.Contains(addr) {
			addrs = append(addrs, addr)
		}
	}
	return addrs
}

// Through returns a short frame that is meant to hit each of some flows, the last in spite of its
// rivals, which may be nil. A valid address is its destination. Only a model can say if it succeeds.
func (f *Frames) Through(way []table.Flow, rivals *golden.Flows, to netip.Addr) (inPort uint32, frame []byte) {
	h, aim := f.plausibleHeader(), Headers{random: f.random}
	for i := range way {
		if aim.enter(h, &way[i]); i == len(way)-1 && rivals != nil {
			aim.escape(h, &way[i], rivals)
		}
		copyAliases(h, way[i])
	}
	if to.IsValid() {
		field, ethType := destinationField(to)
		h[field], h[table.EthType] = valueOf(to), table.Number(ethType)
	}
	return uint32(h[table.InPort].Lo & 0xff), frameWriter{f.random, h}.frame(0)
}

// WithLabel returns a short frame whose one label has all its TTL left.
func (f *Frames) WithLabel(label uint32) (inPort uint32, frame []byte) {
	const bottomOfStack, ttl = 1 << 8, 255
	frame = append(appendRandom(f.random, nil, 12), bigEndian(typeMPLS<<32|uint64(label)<<12|bottomOfStack|ttl, 6)...)
	return 1 + f.random.Uint32N(uint32(f.ports)), frame
}
