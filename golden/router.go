package golden

import (
	"encoding/binary"
	"net/netip"
	"slices"

	"fsngen/table"
)

// martians are the addresses that a router leaves to its host, as source or destination.
var martians = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("224.0.0.0/3"),
	netip.MustParsePrefix("::/16"), netip.MustParsePrefix("fe80::/10"), netip.MustParsePrefix("ff00::/8"),
}

// SetRouter makes the switch a router. What has no route, or misses the table of its ports, then goes to the
// controller. If that is not table 0, table 0 is an access list, which passes on what it misses or sends to NORMAL.
func (s *Switch) SetRouter(portTable int) { s.isRouter, s.portTable = true, portTable }

// passesOn says whether an access list lets a frame through, given the instructions of the flow that it hit, if any.
func (s *Switch) passesOn(id int, in *table.Instructions) bool {
	return s.isRouter && id < s.portTable && (in == nil || in.String() == table.Action{Kind: table.Output, Arg: table.PortNormal}.String())
}

// missed drops a packet that a lookup has no answer for, or in a router leaves it to the host.
func (w *passage) missed(p *packet, reason FrameVerdict) {
	if w.isRouter {
		w.output(table.PortController, p)
	} else {
		w.result.Verdict = reason
	}
}

// checkRoute says whether the packet may be routed. It then loses whatever follows its IP packet; if not, it goes to the host.
func (w *passage) checkRoute(check table.Action, p *packet) bool {
	port, mtu := check.PortAndMTU()
	length, plain := plainLength(w.arrived)
	if !plain || length > int(mtu) || p.ttl <= 1 || w.inPort == uint32(port) {
		w.output(table.PortController, p)
		return false
	}
	p.rest = p.rest[:length]
	return true
}

// plainLength is the length of a frame's IP packet, if that is whole and sound, follows the Ethernet
// header directly, and has no options and no martian address.
func plainLength(frame []byte) (length int, plain bool) {
	const ipv4Header, ipv6Header, hopByHop = 20, 40, 0
	ip := frame[ethernetBytes:]
	var addresses []byte
	switch etherType := binary.BigEndian.Uint16(frame[ethernetBytes-2:]); {
	case etherType == typeIPv4 && len(ip) >= ipv4Header && ip[0] == 0x45:
		sum := 0
		for half := range slices.Chunk(ip[:ipv4Header], 2) {
			sum += int(binary.BigEndian.Uint16(half))
		}
		length, addresses = int(binary.BigEndian.Uint16(ip[2:])), ip[12:ipv4Header]
		plain = sum%0xffff == 0 && length >= ipv4Header
	case etherType == typeIPv6 && len(ip) >= ipv6Header && ip[0]>>4 == 6:
		length, addresses = ipv6Header+int(binary.BigEndian.Uint16(ip[4:])), ip[8:ipv6Header]
		plain = ip[6] != hopByHop
	default:
		return 0, false
	}
	for raw := range slices.Chunk(addresses, len(addresses)/2) {
		address, _ := netip.AddrFromSlice(raw)
		plain = plain && !slices.ContainsFunc(martians, func(p netip.Prefix) bool { return p.Contains(address) })
	}
	return length, plain && length <= len(ip)
}
