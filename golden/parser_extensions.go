package golden

// The bits of ipv6_exthdr that stand for no one header.
const (
	unexpectedRepeat   = 128
	unexpectedSequence = 256
)

// extensions gives each header's bit in ipv6_exthdr, and its rank in the order that RFC 8200 recommends.
var extensions = map[byte]struct {
	flag uint64
	rank int
}{
	protoHopByHop: {64, 1}, protoDestination: {8, 2}, protoRouting: {32, 3}, protoFragment: {16, 4},
	protoAuth: {4, 5}, protoESP: {2, 6}, protoNoNext: {1, 0},
}

// lastDestinationRank is that of destination options which follow a routing header, or anything as late.
const lastDestinationRank = 7

// walkExtensions follows IPv6's whole extension headers. It returns each next-header value met, ip_proto, and that protocol's bytes.
func (p *packet) walkExtensions(next byte, data []byte) (chain []byte, proto byte, payload []byte) {
	for {
		chain = append(chain, next)
		size := extensionBytes(next, data)
		if size == 0 || size > len(data) {
			return chain, next, data
		}
		if next == protoFragment && number(data[2:4])>>3 != 0 {
			return chain, protoFragment, nil
		}
		p.laterHops = p.laterHops || next == protoRouting && data[3] != 0
		next, data = data[0], data[size:]
	}
}

// extensionBytes is 0 for what is not an extension header that can be passed.
func extensionBytes(kind byte, data []byte) int {
	if len(data) < 2 {
		return 0
	}
	switch kind {
	case protoHopByHop, protoRouting, protoDestination:
		return 8 * (int(data[1]) + 1)
	case protoFragment:
		return 8
	case protoAuth:
		return 4 * (int(data[1]) + 2)
	}
	return 0
}

func extensionFlags(chain []byte) (flags uint64) {
	times, rankBefore := map[byte]int{}, 0
	for _, kind := range chain {
		extension, known := extensions[kind]
		if !known {
			continue
		}
		flags |= extension.flag
		rank, allowed := extension.rank, 1
		if kind == protoDestination {
			if allowed = 2; rankBefore >= rank {
				rank = lastDestinationRank
			}
		}
		if times[kind]++; times[kind] > allowed {
			flags |= unexpectedRepeat
		}
		if kind != protoNoNext && rank < rankBefore {
			flags |= unexpectedSequence
		}
		rankBefore = rank
	}
	return flags
}
