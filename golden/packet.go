package golden

import (
	"net/netip"
	"slices"

	"fsngen/table"
)

// packet is a frame taken apart, so that it can be edited.
type packet struct {
	dst, src  uint64
	tags      []uint64 // TPID and TCI, the outermost first
	etherType uint64   // or an 802.3 length
	labels    []uint64 // the top one first
	rest      []byte   // shared, and never written

	llcType uint64 // eth_type while etherType is a length
	ipType  uint64 // the EtherType of the IP header that was parsed, or 0
	ipAt    int    // of the IP or ARP header, in rest
	ttl     uint64
	fields  table.Header // all but those of the Ethernet header, the tags and the labels

	hasARP bool
	// transport is the protocol of a whole TCP, UDP or ICMPv6 header, or 0, and transportAt its place in rest.
	transport   byte
	transportAt int
	// laterHops says that a routing header holds the destination which the transport's checksum covers.
	laterHops bool
	// rewritten says that an action has set a field of the IP, transport or ARP header.
	rewritten bool

	hash   uint16
	queue  uint8
	marked bool // it came with divertedMark
}

// bitField is a part of a tag or a label.
type bitField struct{ low, bits int }

var (
	tagVID, tagPCP                             = bitField{0, 12}, bitField{13, 3}
	labelTTL, labelBottom, labelTC, labelValue = bitField{0, 8}, bitField{8, 1}, bitField{9, 3}, bitField{12, 20}
)

func (f bitField) of(word uint64) uint64 { return word >> f.low & (1<<f.bits - 1) }

func (f bitField) with(word, value uint64) uint64 { return word ^ (f.of(word)^value)<<f.low }

func (p *packet) clone() *packet {
	twin := *p
	twin.tags, twin.labels = slices.Clone(p.tags), slices.Clone(p.labels)
	return &twin
}

// header is what a table sees of the packet as it stands.
func (p *packet) header() table.Header {
	h := p.fields
	h[table.EthDst], h[table.EthSrc], h[table.EthType] = table.Number(p.dst), table.Number(p.src), table.Number(p.matchedType())
	if len(p.tags) > 0 {
		h[table.VLANVID] = table.Number(table.VLANPresent | tagVID.of(p.tags[0]))
		h[table.VLANPCP] = table.Number(tagPCP.of(p.tags[0]))
	}
	if len(p.labels) > 0 {
		h[table.MPLSLabel] = table.Number(labelValue.of(p.labels[0]))
		h[table.MPLSTC] = table.Number(labelTC.of(p.labels[0]))
		h[table.MPLSBoS] = table.Number(labelBottom.of(p.labels[0]))
	}
	return h
}

func (p *packet) matchedType() uint64 {
	if p.etherType < firstEtherType {
		return p.llcType
	}
	return p.etherType
}

func (p *packet) isIP() bool { return p.matchedType() == p.ipType }

func (p *packet) isARP() bool { return p.hasARP && p.matchedType() == typeARP }

// destination is that of a packet that isIP.
func (p *packet) destination() netip.Addr {
	if p.ipType == typeIPv4 {
		return netip.AddrFrom4([4]byte(appendNumber(nil, p.fields[table.IPv4Dst].Lo, 4)))
	}
	address := p.fields[table.IPv6Dst]
	return netip.AddrFrom16([16]byte(appendNumber(appendNumber(nil, address.Hi, 8), address.Lo, 8)))
}

// flowHash is a CRC-16 of the IP addresses and ports, folded. Other frames are hashed by their Ethernet addresses.
func (p *packet) flowHash() uint16 {
	hashed := []table.Value{table.Number(p.dst), table.Number(p.src)}
	if p.ipType != 0 {
		hashed = nil
		for _, field := range []table.Field{table.IPv4Src, table.IPv4Dst, table.IPv6Src, table.IPv6Dst, table.L4Src, table.L4Dst} {
			hashed = append(hashed, p.fields[field])
		}
	}
	var hash uint16
	for _, value := range hashed {
		for ; !value.IsZero(); value = value.Shr(16) {
			hash ^= uint16(value.Lo)
		}
	}
	for range 16 {
		hash = hash<<1 ^ 0x1021*(hash>>15)
	}
	return hash
}

// frame puts the packet together again.
func (p *packet) frame() []byte {
	frame := appendNumber(appendNumber(make([]byte, 0, 64+len(p.rest)), p.dst, 6), p.src, 6)
	for _, tag := range p.tags {
		frame = appendNumber(frame, tag, 4)
	}
	frame = appendNumber(frame, p.etherType, 2)
	for _, label := range p.labels {
		frame = appendNumber(frame, label, 4)
	}
	frame = append(frame, p.rest...)
	p.writeBack(frame[len(frame)-len(p.rest):])
	return frame
}

func appendNumber(frame []byte, n uint64, bytes int) []byte {
	for at := bytes - 1; at >= 0; at-- {
		frame = append(frame, byte(n>>(8*at)))
	}
	return frame
}
