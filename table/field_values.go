package table

import (
	"encoding/binary"
	"net/netip"
	"strconv"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

// notation is how people write a field's values.
type notation uint8

const (
	inDecimal notation = iota
	inHex
	asPort
	asMAC
	asIPv4
	asIPv6
)

var notations = [FieldCount]notation{
	InPort: asPort, InPhyPort: asPort,
	Metadata: inHex, EthType: inHex, VLANVID: inHex, IPv6FLabel: inHex, TunnelID: inHex, IPv6ExtHdr: inHex,
	EthDst: asMAC, EthSrc: asMAC, ARPSHA: asMAC, ARPTHA: asMAC, IPv6NDSLL: asMAC, IPv6NDTLL: asMAC,
	IPv4Src: asIPv4, IPv4Dst: asIPv4, ARPSPA: asIPv4, ARPTPA: asIPv4,
	IPv6Src: asIPv6, IPv6Dst: asIPv6, IPv6NDTarget: asIPv6,
}

// takesMask says whether ovs-ofctl or OpenFlow 1.3 allows a mask on the field.
func takesMask(field Field) bool {
	switch field {
	case InPort, InPhyPort, EthType, VLANPCP, IPDSCP, IPECN, IPProto, ARPOp,
		ICMPv4Type, ICMPv4Code, ICMPv6Type, ICMPv6Code, MPLSLabel, MPLSTC, MPLSBoS:
		return false
	}
	return true
}

// parseMasked reads VALUE or VALUE/MASK, and clears the value's bits outside the mask.
func parseMasked(text string, how notation, bits int) (value, mask Value, ok bool) {
	valueText, maskText, masked := strings.Cut(format.Unquoted(text), "/")
	value, ok = parseFieldValue(valueText, how, bits)
	if !ok || !masked {
		return value, Ones(bits), ok
	}
	if how == asIPv4 || how == asIPv6 {
		if length, err := strconv.ParseUint(maskText, 10, 8); err == nil {
			mask = Ones(bits).AndNot(Ones(max(bits-int(length), 0)))
			return value.And(mask), mask, int(length) <= bits
		}
	}
	mask, ok = parseFieldValue(maskText, how, bits)
	return value.And(mask), mask, ok
}

func parseFieldValue(text string, how notation, bits int) (Value, bool) {
	switch text = format.Unquoted(text); {
	case strings.HasPrefix(text, "0x") || strings.HasPrefix(text, "0X"):
		return parseHexValue(text[2:], bits)
	case how == asMAC:
		return parseMAC(text)
	case how == asIPv4:
		return parseGroups(text, ".", 4, 10, 8)
	case how == asIPv6:
		address, err := netip.ParseAddr(text)
		octets := address.As16()
		return Value{binary.BigEndian.Uint64(octets[:8]), binary.BigEndian.Uint64(octets[8:])}, err == nil && address.Is6() && address.Zone() == ""
	}
	n, err := strconv.ParseUint(text, 0, bits) // a leading zero means octal to ovs-ofctl too
	return Number(n), err == nil
}

func parseHexValue(digits string, bits int) (Value, bool) {
	split := max(len(digits)-16, 0)
	hi, hiErr := strconv.ParseUint("0"+digits[:split], 16, 64)
	lo, loErr := strconv.ParseUint(digits[split:], 16, 64)
	value := Value{hi, lo}
	return value, hiErr == nil && loErr == nil && value.AndNot(Ones(bits)).IsZero()
}

// parseMAC reads 00:11:22:33:44:55, the same with dashes, 0011.2233.4455, 0011-2233-4455, 001122-334455 and 001122334455.
func parseMAC(text string) (Value, bool) {
	for _, separator := range [...]string{":", "-", "."} {
		switch groups := strings.Count(text, separator) + 1; {
		case groups == 6, (groups == 2 || groups == 3) && len(text) == 12+groups-1:
			return parseGroups(text, separator, groups, 16, 48/groups)
		}
	}
	value, ok := parseHexValue(text, 48)
	return value, ok && len(text) == 12
}

// parseGroups joins count numbers of the given width into one.
func parseGroups(text, separator string, count, base, bits int) (Value, bool) {
	var whole uint64
	for left := count - 1; left >= 0; left-- {
		group, rest, more := strings.Cut(text, separator)
		n, err := strconv.ParseUint(group, base, bits)
		if err != nil || more != (left > 0) {
			return Value{}, false
		}
		whole, text = whole<<bits|n, rest
	}
	return Number(whole), true
}

// expectedValue describes, for a message, what parseMasked takes.
func expectedValue(how notation, bits int) string {
	switch how {
	case asMAC:
		return "a MAC address such as 00:11:22:33:44:55, and any mask in the same way"
	case asIPv4:
		return "an IPv4 address such as 10.1.2.3, 10.1.0.0/16 or 10.1.0.0/255.255.0.0"
	case asIPv6:
		return "an IPv6 address such as 2001:db8::1 or 2001:db8::/32"
	}
	return ofctl.ExpectedNumber(Ones(bits).Lo)
}

// appendValue writes a value in the field's notation.
func appendValue(text []byte, field Field, v Value) []byte {
	var octets [16]byte
	binary.BigEndian.PutUint64(octets[:8], v.Hi)
	binary.BigEndian.PutUint64(octets[8:], v.Lo)
	switch notations[field] {
	case asPort:
		return ofctl.AppendPort(text, uint32(v.Lo))
	case asMAC:
		const digits = "0123456789abcdef"
		for _, octet := range octets[10:] {
			text = append(text, digits[octet>>4], digits[octet&15], ':')
		}
		return text[:len(text)-1]
	case asIPv4:
		return netip.AddrFrom4([4]byte(octets[12:])).AppendTo(text)
	case asIPv6:
		return netip.AddrFrom16(octets).AppendTo(text)
	case inHex:
		return strconv.AppendUint(append(text, "0x"...), v.Lo, 16)
	}
	return strconv.AppendUint(text, v.Lo, 10)
}
