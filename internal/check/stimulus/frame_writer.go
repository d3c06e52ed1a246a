package stimulus

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"fsngen/table"
)

const (
	typeLLC, typeIPv4, typeARP, typeIPv6 = 0x05ff, 0x0800, 0x0806, 0x86dd
	typeVLAN, typeQinQ                   = 0x8100, 0x88a8
	typeMPLS, typePBB                    = 0x8847, 0x88e7

	protoICMP, protoTCP, protoUDP, protoICMPv6, protoSCTP = 1, 6, 17, 58, 132
	protoHop, protoRouting, protoFragment, protoESP       = 0, 43, 44, 50
	protoAuth, protoNone, protoDestination                = 51, 59, 60

	solicitation, advertisement = 135, 136
)

// frameWriter writes a frame that has a header's fields, and makes up whatever they leave open.
type frameWriter struct {
	random *rand.Rand
	header *table.Header
}

func (w frameWriter) get(field table.Field) uint64 { return w.header[field].Lo }
func (w frameWriter) oneIn(n int) bool             { return w.random.IntN(n) == 0 }
func (w frameWriter) junk(count int) []byte        { return appendRandom(w.random, nil, count) }

// ttl favours the values at which a packet dies.
func (w frameWriter) ttl() uint64 {
	return oneOf(w.random, 64, 64, 255, w.random.Uint64N(4), w.random.Uint64N(256))
}

func (w frameWriter) fields(fields ...table.Field) (bytes []byte) {
	for _, field := range fields {
		for n := (field.Bits()+7)/8 - 1; n >= 0; n-- {
			bytes = append(bytes, byte(w.header[field].Shr(8*n).Lo))
		}
	}
	return bytes
}

func bigEndian(value uint64, bytes int) []byte {
	return binary.BigEndian.AppendUint64(nil, value)[8-bytes:]
}

func (w frameWriter) frame(payload int) []byte {
	frame := w.fields(table.EthDst, table.EthSrc)
	if vid := w.get(table.VLANVID); vid != 0 {
		control := w.get(table.VLANPCP)<<13 | w.random.Uint64N(2)<<12 | vid&0xfff
		for range oneOf(w.random, 1, 1, 1, 1, 2, 2, 3) {
			frame = append(frame, bigEndian(oneOf[uint64](w.random, typeVLAN, typeQinQ)<<16|control, 4)...)
			control = w.random.Uint64N(1 << 16)
		}
	}
	ethType, body := w.get(table.EthType), w.network(w.junk(payload))
	// One version of IP under the other's type is neither.
	if (ethType == typeIPv4 || ethType == typeIPv6) && w.oneIn(25) {
		body = oneOf(w.random, w.ipv4, w.ipv6)(w.junk(payload))
	}
	switch length := bigEndian(uint64(min(len(body)+8, 1500)), 2); {
	case ethType == typeLLC:
		return slices.Concat(frame, length, oneOf(w.random, []byte{0x42, 0x42, 3}, []byte{0xaa, 0xaa, 3, 0, 0}), body)
	case w.oneIn(16):
		frame = slices.Concat(frame, length, []byte{0xaa, 0xaa, 3, 0, 0, 0})
	}
	return slices.Concat(frame, bigEndian(ethType, 2), body)
}

func (w frameWriter) network(payload []byte) []byte {
	switch w.get(table.EthType) {
	case typeIPv4:
		return w.ipv4(payload)
	case typeIPv6:
		return w.ipv6(payload)
	case typeARP:
		return w.arp(payload)
	case typeMPLS, typeMPLS + 1:
		return w.mpls(payload)
	case typePBB:
		return slices.Concat(w.junk(1), w.fields(table.PBBISID), w.junk(14), payload)
	}
	return payload
}

func (w frameWriter) mpls(payload []byte) []byte {
	stack := bigEndian(w.get(table.MPLSLabel)<<12|w.get(table.MPLSTC)<<9|w.ttl(), 4)
	if w.get(table.MPLSBoS) == 0 {
		for range oneOf(w.random, 1, 1, 2, 2, 3, 5) {
			stack = append(stack, bigEndian(w.random.Uint64()&^0x1ff|w.ttl(), 4)...)
		}
	}
	stack[len(stack)-2] |= 1
	return append(stack, oneOf(w.random, w.ipv4, w.ipv4, w.ipv6, w.arp, slices.Clone)(payload)...)
}

func (w frameWriter) arp(payload []byte) []byte {
	return slices.Concat([]byte{0, 1, 8, 0, 6, 4}, w.fields(table.ARPOp, table.ARPSHA, table.ARPSPA, table.ARPTHA, table.ARPTPA), payload)
}

// checksum favours the values that mean something of their own in UDP.
func (w frameWriter) checksum() []byte {
	return bigEndian(oneOf(w.random, 0, 0xffff, w.random.Uint64(), w.random.Uint64(), w.random.Uint64()), 2)
}

func (w frameWriter) trafficClass() uint64 { return w.get(table.IPDSCP)<<2 | w.get(table.IPECN) }

func (w frameWriter) ipv4(payload []byte) []byte {
	var options []byte
	if w.oneIn(6) {
		options = w.junk(4 * w.random.IntN(11))
	}
	fragment := oneOf[uint64](w.random, 0, 0x4000, 0x2000)
	if w.oneIn(12) {
		fragment |= 1 << w.random.IntN(13)
	}
	body := w.transport(payload)
	header := slices.Concat([]byte{0x45 + byte(len(options)/4), byte(w.trafficClass())}, w.length(20+len(options)+len(body)),
		w.junk(2), bigEndian(fragment, 2), []byte{byte(w.ttl()), byte(w.get(table.IPProto)), 0, 0}, w.fields(table.IPv4Src, table.IPv4Dst), options)
	sum := uint32(0)
	for word := range slices.Chunk(header, 2) {
		sum += uint32(binary.BigEndian.Uint16(word))
		sum = sum&0xffff + sum>>16
	}
	// The switch updates a checksum without checking it, and these are where the carries go wrong.
	if w.oneIn(16) {
		sum = oneOf[uint32](w.random, 0, 0xffff, 0x00ff, 0x0100, 0x0101)
	}
	binary.BigEndian.PutUint16(header[10:], ^uint16(sum))
	return append(header, body...)
}

// length is an IP length field, which now and then ends the packet within its headers.
func (w frameWriter) length(bytes int) []byte {
	if w.oneIn(25) {
		bytes = w.random.IntN(min(bytes, 100) + 8)
	}
	return bigEndian(uint64(bytes), 2)
}

func (w frameWriter) ipv6(payload []byte) []byte {
	next, body := byte(w.get(table.IPProto)), w.transport(payload)
	for _, kind := range slices.Backward(w.extensionChain()) {
		size := oneOf(w.random, 0, 0, 0, 1, 2, w.random.IntN(30))
		extension := append([]byte{next, byte(size)}, w.junk(8*size+6)...)
		switch kind {
		case protoAuth:
			extension = extension[:4*(size+2)]
		case protoRouting:
			extension[3] &= 1 // the hops that are left
		case protoFragment:
			if extension = extension[:8]; !w.oneIn(4) {
				extension[2], extension[3] = 0, extension[3]&7
			}
		}
		next, body = kind, append(extension, body...)
	}
	return slices.Concat(bigEndian(6<<28|w.trafficClass()<<20|w.get(table.IPv6FLabel), 4), w.length(len(body)),
		[]byte{next, byte(w.ttl())}, w.fields(table.IPv6Src, table.IPv6Dst), body)
}

// extensionChain lists the extension headers that ipv6_exthdr calls for.
func (w frameWriter) extensionChain() (chain []byte) {
	const repeated, unordered = 128, 256
	flags := w.get(table.IPv6ExtHdr)
	for _, e := range [][2]byte{{64, protoHop}, {8, protoDestination}, {32, protoRouting}, {16, protoFragment}, {4, protoAuth}} {
		if flags&uint64(e[0]) != 0 {
			chain = append(chain, e[1])
		}
	}
	if flags&repeated != 0 && len(chain) > 0 {
		again := w.random.IntN(len(chain))
		chain = slices.Insert(chain, again, slices.Repeat(chain[again:again+1], 1+w.random.IntN(2))...)
	}
	if flags&unordered != 0 {
		w.random.Shuffle(len(chain), func(i, j int) { chain[i], chain[j] = chain[j], chain[i] })
	}
	return chain
}

func (w frameWriter) transport(payload []byte) []byte {
	switch w.get(table.IPProto) {
	case protoTCP:
		return slices.Concat(w.fields(table.TCPSrc, table.TCPDst), w.junk(12), w.checksum(), w.junk(2), payload)
	case protoUDP:
		return slices.Concat(w.fields(table.UDPSrc, table.UDPDst), w.junk(2), w.checksum(), payload)
	case protoSCTP:
		return slices.Concat(w.fields(table.SCTPSrc, table.SCTPDst), w.junk(8), payload)
	case protoICMP:
		return slices.Concat(w.fields(table.ICMPv4Type, table.ICMPv4Code), w.junk(6), payload)
	case protoICMPv6:
		return slices.Concat(w.fields(table.ICMPv6Type, table.ICMPv6Code), w.junk(2), w.discovery(), payload)
	}
	return payload
}

func (w frameWriter) discovery() []byte {
	if kind := w.get(table.ICMPv6Type); kind != solicitation && kind != advertisement {
		return nil
	}
	body := append(w.junk(4), w.fields(table.IPv6NDTarget)...)
	options := [][]byte{append([]byte{1, 1}, w.fields(table.IPv6NDSLL)...), append([]byte{2, 1}, w.fields(table.IPv6NDTLL)...)}
	for range oneOf(w.random, 0, 0, 1, 2) {
		size := w.random.IntN(4)
		options = append(options, append([]byte{byte(1 + w.random.IntN(4)), byte(size)}, w.junk(max(8*size-2, 0))...))
	}
	w.random.Shuffle(len(options), func(i, j int) { options[i], options[j] = options[j], options[i] })
	return append(body, slices.Concat(options...)...)
}
