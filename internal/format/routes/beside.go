package routes

import (
	"cmp"
	"fmt"
	"math/bits"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

const rangesAsPrefixes = "write each range as prefixes, such as 10.1.0.0/16 for 10.1.0.0 to 10.1.255.255"

// beside counts what a column's values would mean beside addresses that have no length. Unless one column gives
// the length, those are host routes, so a mask that is taken for something else makes every answer wrong.
type beside struct {
	rows, firstLine int
	// netmasks and wildcards leave out 0.0.0.0 and 255.255.255.255, which are both.
	netmasks, wildcards, eitherMasks int
	unlikelyNetmasks                 int // of those two, where the address speaks for a wildcard mask
	lengths, shortLengths            int // numbers that fit as the address's length; those of them that make it no host route
	prefixes                         int
	blockEnds                        int
	spans                            [][2]netip.Addr // the first few pairs of an address and a higher one
}

const maxSpans = 64

func (b *beside) count(addr netip.Addr, value string, line int) {
	if value == "" {
		return
	}
	b.rows++
	b.firstLine = cmp.Or(b.firstLine, line)
	if n, err := strconv.ParseUint(strings.TrimPrefix(value, "/"), 10, 8); err == nil {
		if prefix, err := addr.Prefix(int(n)); err == nil && prefix.Addr() == addr {
			if b.lengths++; !prefix.IsSingleIP() && (n == 0 || !addr.IsUnspecified()) { // any number fits 0.0.0.0
				b.shortLengths++
			}
		}
		return
	}
	other, err := netip.ParseAddr(value)
	_, isNetmask := netmaskLength(value)
	_, isWildcard := wildcardLength(value)
	switch {
	case err != nil:
		if prefix, err := netip.ParsePrefix(value); err == nil && prefix.Addr() != addr {
			b.prefixes++
		}
	case other.Is4() != addr.Is4():
	case isNetmask && isWildcard:
		if b.eitherMasks++; addr.IsUnspecified() && !other.IsUnspecified() {
			b.unlikelyNetmasks++
		}
	case isNetmask, strings.HasPrefix(value, "255."): // which is no gateway, even if it is a bad mask
		b.netmasks++
	case isWildcard:
		b.wildcards++
	case addr.Less(other):
		if lastByte(addr) == 0 && !addr.IsUnspecified() && other.Is4() || lastByte(other) == 0xff || endsBlock(addr, other) {
			b.blockEnds++
		}
		if len(b.spans) < maxSpans {
			b.spans = append(b.spans, [2]netip.Addr{addr, other})
		}
	}
}

func lastByte(addr netip.Addr) byte { return addr.As16()[15] }

// endsBlock reports whether first and last bound a prefix of at least four addresses within one byte.
func endsBlock(first, last netip.Addr) bool {
	differ := lastByte(first) ^ lastByte(last)
	prefix, _ := first.Prefix(first.BitLen() - bits.Len8(differ))
	return differ >= 3 && differ&(differ+1) == 0 && prefix.Addr() == first && prefix.Contains(last)
}

func (b *beside) most(n int) bool { return 2*n > b.rows }

func (b *beside) isMask() bool {
	return b.netmasks+b.wildcards > 0 && b.most(b.netmasks+b.wildcards+b.eitherMasks)
}

const mayBeEitherMask = "has 255.255.255.255 beside 0.0.0.0, which is a host route if it is a netmask and the default route if it is a wildcard mask"

func (b *beside) isOpenMask() bool { return b.unlikelyNetmasks > 0 && b.netmasks+b.wildcards == 0 }

func (b *beside) isLength() bool { return b.shortLengths > 0 && b.most(b.lengths) }

// isRangeEnd tells the ends of ranges from gateways: they end on round numbers, or no two ranges overlap.
func (b *beside) isRangeEnd() bool {
	if b.most(b.blockEnds) {
		return true
	}
	spans := slices.SortedFunc(slices.Values(b.spans), func(x, y [2]netip.Addr) int { return x[0].Compare(y[0]) })
	for i := 1; i < len(spans); i++ {
		if !spans[i-1][1].Less(spans[i][0]) {
			return false
		}
	}
	return len(spans) > 2 && len(spans) == min(b.rows, maxSpans)
}

// wildcardLength reads a mask whose ones all come last, as in access lists.
func wildcardLength(word string) (int, bool) {
	addr, err := netip.ParseAddr(word)
	if err != nil || !addr.Is4() {
		return 0, false
	}
	a := addr.As4()
	return netmaskLength(netip.AddrFrom4([4]byte{^a[0], ^a[1], ^a[2], ^a[3]}).String())
}

// joinMask gives an address the length of a mask. A mask that is none makes a prefix that parsePrefix refuses.
func joinMask(address, mask string, isWildcard bool) string {
	if n, ok := wildcardLength(mask); ok && isWildcard {
		return fmt.Sprint(address, "/", n)
	}
	return address + "/" + strings.TrimPrefix(mask, "/")
}

// isNetworkLike recognises an address that is more likely a network's than a host's.
func isNetworkLike(addr netip.Addr) bool { return lastByte(addr) == 0 }
