package golden

import (
	"bytes"
	"encoding/binary"

	"fsngen/table"
)

const (
	ethernetBytes = 14
	parsedBytes   = 256 // the parser sees no further into a frame
	parsedTags    = 2
	parsedLabels  = 3
)

// EtherTypes.
const (
	typeNotSNAP       = 0x05ff // OpenFlow's eth_type for an 802.3 frame that names no type
	firstEtherType    = 0x0600 // below it, the field is a length
	typeIPv4          = 0x0800
	typeARP           = 0x0806
	typeVLAN          = 0x8100
	typeIPv6          = 0x86dd
	typeMPLS          = 0x8847
	typeMulticastMPLS = 0x8848
	typeServiceVLAN   = 0x88a8
	typePBB           = 0x88e7
)

var (
	snapStart        = []byte{0xaa, 0xaa, 0x03, 0, 0, 0}
	ethernetARPStart = []byte{0, 1, 0x08, 0, 6, 4}
)

// ParseFrame returns the fields that a switch's first table sees, but for the ingress port. The fields of a header that is
// not whole are zero. Those of IP or ARP under MPLS labels are filled in, for the tables that follow pop_mpls.
func ParseFrame(frame []byte) table.Header {
	if len(frame) < ethernetBytes {
		return table.Header{}
	}
	p := parsePacket(frame, Features{})
	return p.header()
}

// parsePacket takes apart a frame that has at least its Ethernet header.
func parsePacket(frame []byte, features Features) packet {
	p := packet{dst: number(frame[0:6]), src: number(frame[6:12]), etherType: number(frame[12:14]), llcType: typeNotSNAP}
	seen := frame[:min(len(frame), parsedBytes)]
	at := ethernetBytes
	if features.MarksDiverted && len(seen) >= at+4 && number(seen[at-2:at+2]) == divertedMark {
		p.marked, p.etherType, at = true, number(seen[at+2:at+4]), at+4
	}
	for ; isTag(p.etherType) && len(p.tags) < parsedTags && at+4 <= len(seen); at += 4 {
		p.tags = append(p.tags, p.etherType<<16|number(seen[at:at+2]))
		p.etherType = number(seen[at+2 : at+4])
	}
	bottom := false
	for ; isMPLS(p.etherType) && !bottom && len(p.labels) < parsedLabels && at+4 <= len(seen); at += 4 {
		p.labels = append(p.labels, number(seen[at:at+4]))
		bottom = labelBottom.of(number(seen[at:at+4])) == 1
	}
	p.rest, seen = frame[at:], seen[at:]

	switch {
	case bottom:
		p.parseIPv4(seen) // each checks the version
		p.parseIPv6(seen)
		if !features.FirstFormat {
			p.parsePayload(typeARP, seen)
		}
	case p.etherType >= firstEtherType:
		p.parsePayload(p.etherType, seen)
	case len(seen) >= 8 && bytes.HasPrefix(seen, snapStart) && number(seen[6:8]) >= firstEtherType:
		p.llcType, p.ipAt = number(seen[6:8]), 8
		p.parsePayload(p.llcType, seen[8:])
	}
	if p.ipType != 0 || !features.FirstFormat {
		p.hash = p.flowHash()
	}
	return p
}

func (p *packet) parsePayload(etherType uint64, data []byte) {
	switch {
	case etherType == typeIPv4:
		p.parseIPv4(data)
	case etherType == typeIPv6:
		p.parseIPv6(data)
	case etherType == typePBB && len(data) >= 4:
		p.read(table.PBBISID, data[1:4])
	case etherType == typeARP && len(data) >= 28 && bytes.HasPrefix(data, ethernetARPStart):
		p.hasARP = true
		p.read(table.ARPOp, data[6:8])
		p.read(table.ARPSHA, data[8:14])
		p.read(table.ARPSPA, data[14:18])
		p.read(table.ARPTHA, data[18:24])
		p.read(table.ARPTPA, data[24:28])
	}
}

// read fills a field from up to 16 bytes.
func (p *packet) read(field table.Field, data []byte) {
	split := max(len(data)-8, 0)
	p.fields[field] = table.Value{Hi: number(data[:split]), Lo: number(data[split:])}
}

// number reads up to 8 bytes in network order.
func number(data []byte) uint64 {
	var padded [8]byte
	copy(padded[8-len(data):], data)
	return binary.BigEndian.Uint64(padded[:])
}

func isTag(etherType uint64) bool { return etherType == typeVLAN || etherType == typeServiceVLAN }

func isMPLS(etherType uint64) bool { return etherType == typeMPLS || etherType == typeMulticastMPLS }
