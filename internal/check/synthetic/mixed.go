// Package synthetic makes seeded flow tables for experiments. They come from no real network, and say so.
package synthetic

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
)

// rule is a priority and a match. A match has one spelling here, so that equal rules compare equal.
type rule struct {
	priority int
	match    string
}

// Mixed returns an add-flows file of that many distinct rules in one table.
func Mixed(seed uint64, rules int) []byte {
	n := newNetwork(rand.New(rand.NewPCG(seed, 0)), max(rules, 0))
	text := fmt.Appendf(nil, "# synthetic mixed flow table: seed %d, %d rules\n", seed, rules)
	seen := map[rule]bool{}
	for len(seen) < rules {
		draw := n.kind()
		// Drawing again within the kind keeps the shares, though some kinds repeat themselves more.
		for range 8 {
			if r := draw(); !seen[r] {
				seen[r] = true
				text = fmt.Appendf(text, "priority=%d,%s actions=%s\n", r.priority, r.match, n.action())
				break
			}
		}
	}
	return text
}

func (n *network) kind() func() rule {
	switch draw := n.random.IntN(100); {
	case draw < 25:
		return n.bridging
	case draw < 45:
		return func() rule { return n.routing(false) }
	case draw < 60:
		return func() rule { return n.routing(true) }
	case draw < 82:
		return func() rule { return n.filtering("tcp") }
	case draw < 95:
		return func() rule { return n.filtering("udp") }
	}
	return n.oddlyMasked
}

func (n *network) action() string {
	if n.random.IntN(8) == 0 {
		return "drop"
	}
	return fmt.Sprintf("output:%d", n.port())
}

func (n *network) bridging() rule {
	h := n.host()
	switch draw := n.random.IntN(10); {
	case draw < 5:
		return rule{1000, fmt.Sprintf("dl_vlan=%d,dl_dst=%s", h.vlan, h.mac)}
	case draw < 8:
		return rule{1100, fmt.Sprintf("in_port=%d,dl_vlan=%d,dl_src=%s", h.port, h.vlan, h.mac)}
	case draw < 9:
		return rule{1200, fmt.Sprintf("in_port=%d,dl_src=%s,dl_dst=%s", h.port, h.mac, n.host().mac)}
	}
	return rule{100, fmt.Sprintf("in_port=%d,dl_vlan=%d", h.port, h.vlan)}
}

func (n *network) routing(ipv6 bool) rule {
	protocol, field := "ip", "nw"
	if ipv6 {
		protocol, field = "ipv6", "ipv6"
	}
	to := n.prefix(ipv6)
	r := rule{2000 + to.Bits(), fmt.Sprintf("%s,%s_dst=%s", protocol, field, to)}
	if n.random.IntN(10) < 3 {
		r.priority += 200
		r.match += fmt.Sprintf(",%s_src=%s", field, n.prefix(ipv6))
	}
	return r
}

func (n *network) filtering(protocol string) rule {
	ipv6, field := n.random.IntN(4) == 0, "nw"
	if ipv6 {
		protocol, field = protocol+"6", "ipv6"
	}
	r := rule{3000 + 100*n.random.IntN(8), fmt.Sprintf("%s,%s_dst=%s", protocol, field, n.prefix(ipv6))}
	if n.random.IntN(2) == 0 {
		r.match += fmt.Sprintf(",%s_src=%s", field, n.prefix(ipv6))
	}
	if n.random.IntN(5) == 0 {
		r.match += fmt.Sprintf(",in_port=%d", n.port())
	}
	r.match += fmt.Sprintf(",%s=%s", anyOf(n.random, []string{"tp_dst", "tp_dst", "tp_dst", "tp_dst", "tp_src"}), n.service())
	return r
}

// oddlyMasked returns a rule whose address mask is no prefix. One in five has a mask of its own.
func (n *network) oddlyMasked() rule {
	h, priority, oneOff := n.host(), 1500+1000*n.random.IntN(3), n.random.IntN(5) == 0
	masked := func(address []byte, shared ...string) (value, mask []byte) {
		mask = []byte(anyOf(n.random, shared))
		if oneOff {
			// The forced bits keep it from being a prefix.
			mask[len(mask)-2], mask[len(mask)-1] = byte(n.random.Uint32())&^1, byte(n.random.Uint32())|1
		}
		for i := range address {
			value = append(value, address[i]&mask[i])
		}
		return value, mask
	}
	switch n.random.IntN(4) {
	case 0:
		value, mask := masked(h.mac, "\xff\xff\xff\x00\x00\xff", "\x01\x00\x00\xff\xff\xff")
		return rule{priority, fmt.Sprintf("dl_src=%s/%s", net.HardwareAddr(value), net.HardwareAddr(mask))}
	case 1:
		value, mask := masked(h.ipv6.AsSlice(), "\xff\xff\xff\xff\xff\xff\x00\x00\x00\x00\x00\x00\x00\x00\xff\xff")
		return rule{priority, fmt.Sprintf("ipv6,ipv6_dst=%s/%s", netip.AddrFrom16([16]byte(value)), netip.AddrFrom16([16]byte(mask)))}
	}
	value, mask := masked(h.ipv4.AsSlice(), "\xff\xff\x00\xff", "\xff\x00\xff\xff", "\xff\xff\xff\x03")
	return rule{priority, fmt.Sprintf("ip,%s=%s/%s", anyOf(n.random, []string{"nw_src", "nw_dst"}), net.IP(value), net.IP(mask))}
}
