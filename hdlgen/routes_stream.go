package hdlgen

import (
	"net/netip"
	"slices"
)

// Stream returns the stream of that name, such as "ipv4".
func (d *Design) Stream(name string) (Stream, bool) {
	if i := slices.IndexFunc(d.Streams, func(s Stream) bool { return s.Name == name }); i >= 0 {
		return d.Streams[i], true
	}
	return Stream{}, false
}

// AppendAddress appends an address as a route lookup's tdata, lowest byte first.
func AppendAddress(keys []byte, addr netip.Addr) []byte {
	raw := addr.As16()
	slices.Reverse(raw[:])
	return append(keys, raw[:addr.BitLen()/8]...)
}
