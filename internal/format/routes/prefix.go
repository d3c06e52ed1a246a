package routes

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"net/netip"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

var (
	defaultIPv4 = netip.PrefixFrom(netip.IPv4Unspecified(), 0)
	defaultIPv6 = netip.PrefixFrom(netip.IPv6Unspecified(), 0)
)

// parsePrefix reads ADDRESS/LENGTH, ADDRESS/NETMASK, or a bare address as a host route.
func parsePrefix(word string) (netip.Prefix, error) {
	address, length, hasLength := strings.Cut(word, "/")
	addr, err := netip.ParseAddr(address)
	if err != nil || addr.Zone() != "" {
		return netip.Prefix{}, notAPrefix(word, address)
	}
	if !hasLength {
		return netip.PrefixFrom(addr, addr.BitLen()), nil
	}
	n, ok := parseLength(length, addr)
	if !ok {
		return netip.Prefix{}, fmt.Errorf("%s has a bad length; write 0 to %d after the slash, or for IPv4 a netmask such as 255.255.0.0", format.Quote(word), addr.BitLen())
	}
	prefix := netip.PrefixFrom(addr, n)
	if masked := prefix.Masked(); masked != prefix {
		return netip.Prefix{}, fmt.Errorf("%s has bits set past its length; write %s or %s/%d", word, masked, addr, addr.BitLen())
	}
	return prefix, nil
}

func notAPrefix(word, address string) error {
	if first, last, _ := strings.Cut(word, "-"); isAddress(strings.TrimSpace(first)) && isAddress(strings.TrimSpace(last)) {
		return fmt.Errorf("%s is an address range; %s", format.Quote(word), rangesAsPrefixes)
	}
	for octet := range strings.SplitSeq(address, ".") {
		if len(octet) > 1 && octet[0] == '0' && strings.Count(address, ".") == 3 {
			return fmt.Errorf("%s has a leading zero, which some tools read as octal; write each number without it", format.Quote(word))
		}
	}
	return fmt.Errorf("%s is not a prefix; write one such as 10.1.0.0/16 or 2001:db8::/32", format.Quote(word))
}

func parseLength(length string, addr netip.Addr) (int, bool) {
	if strings.Contains(length, ".") {
		n, ok := netmaskLength(length)
		return n, ok && addr.Is4()
	}
	n, err := strconv.ParseUint(length, 10, 8)
	return int(n), err == nil && int(n) <= addr.BitLen()
}

// netmaskLength reads a dotted mask whose ones all come first.
func netmaskLength(word string) (int, bool) {
	addr, err := netip.ParseAddr(word)
	if err != nil || !addr.Is4() {
		return 0, false
	}
	mask := binary.BigEndian.Uint32(addr.AsSlice())
	ones := bits.LeadingZeros32(^mask)
	return ones, mask<<ones == 0
}

// classLength is the length of an IPv4 address's network of class A, B or C.
func classLength(addr netip.Addr) int {
	return 8 * min(1+bits.LeadingZeros8(^addr.As4()[0]), 3)
}

func isAddress(word string) bool {
	_, err := netip.ParseAddr(word)
	return err == nil
}

// isDestination reports whether word is meant as a route's destination, be it a well-formed one or not.
func isDestination(word string) bool {
	if _, ok := defaultKeyword(word); ok {
		return true
	}
	address, length, hasLength := strings.Cut(word, "/")
	if strings.Trim(length, "0123456789.") != "" {
		return false
	}
	return isAddress(address) || hasLength && strings.Contains(address, ".") && strings.Trim(address, "0123456789.") == ""
}

// defaultKeyword reads the words for a default route. Bare "default" gives the zero prefix: its family is still open.
func defaultKeyword(word string) (netip.Prefix, bool) {
	switch {
	case len(word) < len("default") || word[0]|0x20 != 'd':
		return netip.Prefix{}, false
	case strings.EqualFold(word, "default4"):
		return defaultIPv4, true
	case strings.EqualFold(word, "default6"):
		return defaultIPv6, true
	}
	return netip.Prefix{}, strings.EqualFold(word, "default")
}

// parseDestination reads a prefix or a default keyword.
func parseDestination(word string) (netip.Prefix, error) {
	if prefix, ok := defaultKeyword(word); ok {
		return prefix, nil
	}
	return parsePrefix(word)
}

// defaultFor returns the default route of the family that address belongs to, or the zero prefix if it is no address.
func defaultFor(address string) netip.Prefix {
	address, _, _ = strings.Cut(address, "%")
	addr, err := netip.ParseAddr(address)
	if err != nil {
		return netip.Prefix{}
	}
	return defaultOf(addr)
}

func defaultOf(addr netip.Addr) netip.Prefix {
	if addr.Is4() {
		return defaultIPv4
	}
	return defaultIPv6
}
