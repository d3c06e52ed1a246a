package golden

import (
	"encoding/binary"
	"slices"

	"fsngen/table"
)

// rewrite applies an action that sets a field beyond the Ethernet header, if the packet now has that field.
func (p *packet) rewrite(action table.Action) {
	field, _ := action.Kind.Field()
	value, applies := table.Number(action.Arg), p.isIP()
	switch action.Kind {
	case table.SetTunnelID:
		p.fields[field] = value
		return
	case table.SetIPv4Src, table.SetIPv4Dst:
		applies = applies && p.ipType == typeIPv4
	case table.SetIPv6SrcHigh, table.SetIPv6DstHigh:
		applies, value = applies && p.ipType == typeIPv6, table.Value{Hi: action.Arg, Lo: p.fields[field].Lo}
	case table.SetIPv6SrcLow, table.SetIPv6DstLow:
		applies, value.Hi = applies && p.ipType == typeIPv6, p.fields[field].Hi
	case table.SetTCPSrc, table.SetTCPDst:
		applies = applies && p.transport == protoTCP
	case table.SetUDPSrc, table.SetUDPDst:
		applies = applies && p.transport == protoUDP
	case table.SetARPOp, table.SetARPSPA, table.SetARPTPA, table.SetARPSHA, table.SetARPTHA:
		applies = p.isARP()
	}
	if !applies {
		return
	}
	p.fields[field], p.rewritten = value, true
	if ports, has := transports[p.transport]; has {
		p.fields[table.L4Src], p.fields[table.L4Dst] = p.fields[ports.src], p.fields[ports.dst]
	}
}

// writeBack puts the TTL and any rewritten fields into a copy of rest, and updates the checksums.
func (p *packet) writeBack(rest []byte) {
	header, old := rest[p.ipAt:], p.rest[p.ipAt:]
	class := p.fields[table.IPDSCP].Lo<<2 | p.fields[table.IPECN].Lo
	switch {
	case p.ipType == typeIPv4:
		header[1], header[ipv4TTLAt] = byte(class), byte(p.ttl)
		p.write(header[12:], table.IPv4Src, table.IPv4Dst)
		if p.rewritten || header[ipv4TTLAt] != old[ipv4TTLAt] {
			updateChecksum(header[ipv4ChecksumAt:], old[:20], header[:20])
		}
		p.writeTransport(rest, old[12:20], header[12:20])
	case p.ipType == typeIPv6:
		header[0], header[1], header[ipv6HopLimitAt] = 6<<4|byte(class>>4), byte(class<<4)|old[1]&15, byte(p.ttl)
		p.write(header[8:], table.IPv6Src, table.IPv6Dst)
		end := 40
		if p.laterHops {
			end = 24
		}
		p.writeTransport(rest, old[8:end], header[8:end])
	case p.hasARP:
		p.write(header[6:], table.ARPOp, table.ARPSHA, table.ARPSPA, table.ARPTHA, table.ARPTPA)
	}
}

// writeTransport takes the addresses that the transport's checksum covers, as they were and as they are.
func (p *packet) writeTransport(rest, oldAddresses, addresses []byte) {
	if !p.rewritten || p.transport == 0 {
		return
	}
	header, old := rest[p.transportAt:], p.rest[p.transportAt:]
	if ports, has := transports[p.transport]; has {
		p.write(header, ports.src, ports.dst)
	}
	checksum := header[map[byte]int{protoTCP: 16, protoUDP: 6, protoICMPv6: 2}[p.transport]:][:2]
	// In UDP, zero says that there is no checksum.
	if p.transport == protoUDP && number(checksum) == 0 {
		return
	}
	updateChecksum(checksum, slices.Concat(oldAddresses, old[:4]), slices.Concat(addresses, header[:4]))
	if p.transport == protoUDP && number(checksum) == 0 {
		checksum[0], checksum[1] = 0xff, 0xff
	}
}

// write puts fields one after the other.
func (p *packet) write(to []byte, fields ...table.Field) {
	for _, field := range fields {
		whole := appendNumber(appendNumber(nil, p.fields[field].Hi, 8), p.fields[field].Lo, 8)
		to = to[copy(to, whole[len(whole)-field.Bits()/8:]):]
	}
}

// updateChecksum follows equation 3 of RFC 1624, so that a wrong checksum stays wrong.
func updateChecksum(checksum, before, after []byte) {
	sum := uint32(^binary.BigEndian.Uint16(checksum))
	for at := 0; at < len(before); at += 2 {
		sum += uint32(^binary.BigEndian.Uint16(before[at:])) + uint32(binary.BigEndian.Uint16(after[at:]))
	}
	for sum > 0xffff {
		sum = sum&0xffff + sum>>16
	}
	binary.BigEndian.PutUint16(checksum, ^uint16(sum))
}
