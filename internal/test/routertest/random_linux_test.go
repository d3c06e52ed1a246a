package routertest

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// On each link the neighbours from 2 to lastKnown are resolved, and a few more never answer.
const lastKnown, lastSilent = 9, 12

// drawer makes random tables, and frames that are aimed at them.
type drawer struct {
	*rand.Rand
	prefixes [2][]netip.Prefix // IPv4, then IPv6
	objects  int
	frames   uint32
}

func newDrawer(seed uint64) *drawer { return &drawer{Rand: rand.New(rand.NewPCG(seed, 0))} }

func oneOf[T any](d *drawer, choices ...T) T { return choices[d.IntN(len(choices))] }

func onLink(family, port, number int) netip.Addr {
	return netip.MustParseAddr(fmt.Sprintf([]string{"10.0.%d.%d", "2001:db8:%d::%d"}[family], port, number))
}

func neighbourMAC(port, number int) net.HardwareAddr {
	return net.HardwareAddr{2, 0, 0, 0, byte(port), byte(number)}
}

// sources are where frames come from. Each frame has an address of its own, so that no rate limit applies.
var sources = [2]netip.Prefix{netip.MustParsePrefix("100.64.0.0/10"), netip.MustParsePrefix("2001:db8:aaaa::/48")}

// baseTable has the neighbours and the way back. Port 3 has a smaller MTU.
func baseTable() []string {
	lines := []string{"link set fsn3 mtu 1300"}
	for family := range 2 {
		for port := 1; port <= ports; port++ {
			for number := 2; number <= lastKnown; number++ {
				lines = append(lines, fmt.Sprintf("neighbour add %s lladdr %s dev fsn%d", onLink(family, port, number), neighbourMAC(port, number), port))
			}
		}
		lines = append(lines, fmt.Sprintf("route add %s via %s", sources[family], onLink(family, 1, 2)))
	}
	return lines
}

func (d *drawer) within(prefix netip.Prefix) netip.Addr {
	address := prefix.Addr().AsSlice()
	for bit := prefix.Bits(); bit < 8*len(address); bit++ {
		address[bit/8] |= byte(d.IntN(2)) << (7 - bit%8)
	}
	drawn, _ := netip.AddrFromSlice(address)
	return drawn
}

// prefix is often within an earlier one, or the same.
func (d *drawer) prefix(family int) netip.Prefix {
	outer := netip.MustParsePrefix([]string{"32.0.0.0/3", "2400::/8"}[family])
	if len(d.prefixes[family]) > 0 && d.IntN(2) == 0 {
		outer = oneOf(d, d.prefixes[family]...)
	}
	bits := min(max(outer.Bits(), 8)+d.IntN([]int{17, 49}[family]), outer.Addr().BitLen())
	prefix := netip.PrefixFrom(d.within(outer), bits).Masked()
	d.prefixes[family] = append(d.prefixes[family], prefix)
	return prefix
}

// routes are ip commands. The paths of one route are alike, so that which is taken changes only the Ethernet header.
func (d *drawer) routes(count int) (lines []string) {
	for i := range count {
		family := oneOf(d, 0, 0, 0, 1)
		prefix, port := d.prefix(family), 1+d.IntN(ports)
		kind, way := "unicast", fmt.Sprint("via ", onLink(family, port, 2+d.IntN(lastKnown-1)))
		switch d.IntN(24) {
		case 0, 1:
			kind, way = oneOf(d, "blackhole", "blackhole", "unreachable", "prohibit", "throw"), ""
		case 2:
			way = fmt.Sprint("via ", onLink(family, port, lastKnown+1))
		case 3:
			way += " mtu lock 1290"
		case 4:
			way = fmt.Sprint("via inet6 ", onLink(1, port, 3))
		case 5, 6:
			way = ""
			for path := range 2 + d.IntN(4) {
				way += fmt.Sprintf(" nexthop via %s weight %d", onLink(family, 1+path%2, 2+path), 1+d.IntN(2))
			}
		case 7:
			d.objects += 3
			for path := 1; path <= 2; path++ {
				lines = append(lines, fmt.Sprintf("nexthop add id %d via %s dev fsn%d", d.objects+path, onLink(family, path, 4), path))
			}
			lines = append(lines, fmt.Sprintf("nexthop add id %d group %d/%d,3", d.objects, d.objects+1, d.objects+2))
			way = fmt.Sprint("nhid ", d.objects+d.IntN(2))
		}
		// Metrics differ, and are in no order.
		lines = append(lines, fmt.Sprintf("route add %s %s metric %d %s", kind, prefix, 1+i+count*d.IntN(4), way))
	}
	return lines
}

var oddAddresses = [2][]string{
	{"0.0.0.0", "0.1.2.3", "127.0.0.1", "224.0.0.5", "239.1.1.1", "240.0.0.1", "255.255.255.255", "169.254.1.1", "10.0.2.1", "10.0.2.255", "10.0.2.0"},
	{"::", "::1", "::ffff:10.0.2.2", "::10.0.2.2", "fe80::9", "fec0::9", "ff02::5", "ff0e::1", "fc00::1", "2001:db8:2::1", "2001:db8:2::"},
}

func (d *drawer) addresses(family int) (source, destination netip.Addr) {
	d.frames++
	raw := sources[family].Addr().AsSlice()
	tail := raw[len(raw)-4:]
	binary.BigEndian.PutUint32(tail, binary.BigEndian.Uint32(tail)+d.frames)
	source, _ = netip.AddrFromSlice(raw)
	destination = d.within(oneOf(d, d.prefixes[family]...))
	switch odd := netip.MustParseAddr(oneOf(d, oddAddresses[family]...)); d.IntN(24) {
	case 0:
		source = odd
	case 1:
		destination = odd
	case 2, 3, 4:
		destination = onLink(family, 1+d.IntN(ports), 2+d.IntN(lastSilent-1))
	case 5:
		destination = d.within(netip.MustParsePrefix([]string{"32.0.0.0/3", "2400::/8"}[family]))
	}
	return source, destination
}

func serialize(all ...gopacket.SerializableLayer) []byte {
	buffer := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, all...); err != nil {
		panic(err)
	}
	return buffer.Bytes()
}

const ethernetBytes = 14

// frame is for a port, and odd in some way about one time in three.
func (d *drawer) frame(port int) []byte {
	family := d.IntN(2)
	source, destination := d.addresses(family)
	ttl, class := uint8(3+d.IntN(253)), uint8(d.IntN(256))
	if d.IntN(16) == 0 {
		ttl = uint8(d.IntN(3))
	}
	// Sizes lie around port 3's MTU and the largest frame too.
	headers := []int{28, 48}[family]
	payload := make([]byte, oneOf(d, d.IntN(40), d.IntN(40), d.IntN(40), d.IntN(300), d.IntN(300), 1298-headers+d.IntN(5), 1488-headers+d.IntN(5)))
	for i := range payload {
		payload[i] = byte(d.IntN(256))
	}
	ethernet := &layers.Ethernet{SrcMAC: neighbourMAC(port, 2), DstMAC: routerMAC(port), EthernetType: layers.EthernetTypeIPv4}
	udp := &layers.UDP{SrcPort: layers.UDPPort(d.IntN(1 << 16)), DstPort: layers.UDPPort(d.IntN(1 << 16))}
	if family == 0 {
		ip := &layers.IPv4{
			Version: 4, TOS: class, Id: uint16(1 + d.IntN(1<<15)), TTL: ttl, Protocol: layers.IPProtocolUDP, SrcIP: source.AsSlice(), DstIP: destination.AsSlice(),
			Flags: oneOf(d, 0, layers.IPv4DontFragment),
		}
		switch d.IntN(24) {
		case 0:
			ip.Options = []layers.IPv4Option{{OptionType: 7, OptionLength: 7, OptionData: []byte{4, 0, 0, 0, 0}}, {OptionType: 1}} // record route
		case 1:
			ip.Flags, ip.FragOffset = oneOf(d, 0, layers.IPv4MoreFragments), uint16(d.IntN(3))
		case 2:
			ip.Protocol = oneOf[layers.IPProtocol](d, 0, 6, 47, 50, 132, 253)
		}
		_ = udp.SetNetworkLayerForChecksum(ip)
		return d.damage(serialize(ethernet, ip, udp, gopacket.Payload(payload)))
	}
	ethernet.EthernetType = layers.EthernetTypeIPv6
	ip := &layers.IPv6{
		Version: 6, TrafficClass: class, FlowLabel: d.Uint32N(1 << 20), HopLimit: ttl, NextHeader: layers.IPProtocolUDP, SrcIP: source.AsSlice(), DstIP: destination.AsSlice(),
	}
	_ = udp.SetNetworkLayerForChecksum(ip)
	inner := serialize(udp, gopacket.Payload(payload))
	if d.IntN(10) == 0 {
		// An extension header, with padding or an unknown option.
		ip.NextHeader = oneOf[layers.IPProtocol](d, 0, 0, 43, 44, 59, 60)
		inner = append([]byte{byte(layers.IPProtocolUDP), 0, oneOf[byte](d, 1, 0x1e, 0x5e, 0x9e), 4, 0, 0, 0, 0}, inner...)
	}
	return d.damage(serialize(ethernet, ip, gopacket.Payload(inner)))
}

func (d *drawer) damage(frame []byte) []byte {
	const longest, addressesAt = 1514, 12
	switch d.IntN(48) {
	case 0:
		frame[ethernetBytes+d.IntN(12)] ^= 1 << d.IntN(8)
	case 1:
		frame = frame[:ethernetBytes+d.IntN(len(frame)-ethernetBytes)]
	case 2, 3:
		frame = append(frame, slices.Repeat([]byte{0xee}, d.IntN(40))...)
	case 4:
		copy(frame, oneOf(d, layers.EthernetBroadcast, routerMAC(1+d.IntN(ports)), neighbourMAC(1, 3), net.HardwareAddr{1, 0, 0x5e, 0, 0, 1}))
	case 5:
		frame = slices.Insert(frame, addressesAt, 0x81, 0, 0, byte(d.IntN(2)))
	case 6:
		copy(frame[addressesAt:], oneOf(d, []byte{0x08, 0}, []byte{0x86, 0xdd}, []byte{0x88, 0x47}, []byte{0x08, 0x06}))
	}
	return frame[:min(len(frame), longest)]
}
