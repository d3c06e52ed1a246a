package golden

import "fsngen/table"

// IP protocols and IPv6 extension headers.
const (
	protoHopByHop    = 0
	protoICMP        = 1
	protoTCP         = 6
	protoUDP         = 17
	protoRouting     = 43
	protoFragment    = 44
	protoESP         = 50
	protoAuth        = 51
	protoICMPv6      = 58
	protoNoNext      = 59
	protoDestination = 60
	protoSCTP        = 132
)

const (
	ipv4TTLAt, ipv4ChecksumAt, ipv6HopLimitAt = 8, 10, 7

	neighbourSolicitation, neighbourAdvertisement = 135, 136
)

var transports = map[byte]struct {
	bytes    int
	src, dst table.Field
}{
	protoTCP:  {20, table.TCPSrc, table.TCPDst},
	protoUDP:  {8, table.UDPSrc, table.UDPDst},
	protoSCTP: {12, table.SCTPSrc, table.SCTPDst},
}

func (p *packet) parseIPv4(data []byte) {
	if len(data) < 20 || data[0]>>4 != 4 {
		return
	}
	size := 4 * int(data[0]&15)
	if data = wordsWithin(data, number(data[2:4])); size < 20 || size > len(data) {
		return
	}
	p.ipType, p.ttl = typeIPv4, uint64(data[ipv4TTLAt])
	p.setTrafficClass(uint64(data[1]))
	p.read(table.IPProto, data[9:10])
	p.read(table.IPv4Src, data[12:16])
	p.read(table.IPv4Dst, data[16:20])
	if fragmentOffset := number(data[6:8]) & 0x1fff; fragmentOffset == 0 {
		p.parseTransport(data[9], data[size:], size)
	}
}

func (p *packet) parseIPv6(data []byte) {
	if len(data) < 40 || data[0]>>4 != 6 {
		return
	}
	p.ipType, p.ttl = typeIPv6, uint64(data[ipv6HopLimitAt])
	p.setTrafficClass(number(data[0:2]) >> 4 & 0xff)
	p.fields[table.IPv6FLabel] = table.Number(number(data[1:4]) & 0xfffff)
	p.read(table.IPv6Src, data[8:24])
	p.read(table.IPv6Dst, data[24:40])
	after := wordsWithin(data[40:], number(data[4:6]))
	chain, proto, payload := p.walkExtensions(data[6], after)
	p.fields[table.IPProto], p.fields[table.IPv6ExtHdr] = table.Number(uint64(proto)), table.Number(extensionFlags(chain))
	p.parseTransport(proto, payload, 40+len(after)-len(payload))
}

// wordsWithin keeps a frame's padding from passing for a header. Every header is a whole number of 32-bit words.
func wordsWithin(data []byte, length uint64) []byte { return data[:min(len(data), int(length&^3))] }

func (p *packet) setTrafficClass(class uint64) {
	p.fields[table.IPDSCP], p.fields[table.IPECN] = table.Number(class>>2), table.Number(class&3)
}

// parseTransport reads a header that begins so many bytes into the IP packet.
func (p *packet) parseTransport(proto byte, data []byte, at int) {
	p.transportAt = p.ipAt + at
	switch transport, hasPorts := transports[proto]; {
	case hasPorts && len(data) >= transport.bytes:
		if proto != protoSCTP {
			p.transport = proto
		}
		p.read(transport.src, data[0:2])
		p.read(transport.dst, data[2:4])
		p.fields[table.L4Src], p.fields[table.L4Dst] = p.fields[transport.src], p.fields[transport.dst]
	case proto == protoICMP && p.ipType == typeIPv4 && len(data) >= 8:
		p.read(table.ICMPv4Type, data[0:1])
		p.read(table.ICMPv4Code, data[1:2])
	case proto == protoICMPv6 && p.ipType == typeIPv6 && len(data) >= 4:
		p.transport = proto
		p.read(table.ICMPv6Type, data[0:1])
		p.read(table.ICMPv6Code, data[1:2])
		p.parseNeighbourDiscovery(data)
	}
}

func (p *packet) parseNeighbourDiscovery(data []byte) {
	if data[0] != neighbourSolicitation && data[0] != neighbourAdvertisement || data[1] != 0 || len(data) < 24 {
		return
	}
	p.read(table.IPv6NDTarget, data[8:24])
	wanted, field := byte(1), table.IPv6NDSLL
	if data[0] == neighbourAdvertisement {
		wanted, field = 2, table.IPv6NDTLL
	}
	for options := data[24:]; len(options) >= 8; {
		size := 8 * int(options[1])
		if size == 0 || size > len(options) {
			return
		}
		if size == 8 && options[0] == wanted {
			p.read(field, options[2:8])
			return
		}
		options = options[size:]
	}
}
