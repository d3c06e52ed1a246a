package golden

import (
	"encoding/binary"
	"net/netip"
)

// addressBits is an address's bits, most significant first, followed by zeros.
type addressBits struct{ high, low uint64 }

// start returns the root of addr's family and the path that addr takes from it.
func start(addr netip.Addr) (root int32, path addressBits) {
	bytes := addr.As16()
	high, low := binary.BigEndian.Uint64(bytes[:8]), binary.BigEndian.Uint64(bytes[8:])
	switch {
	case addr.Is4():
		return rootIPv4, addressBits{high: low << 32}
	case addr.Is6():
		return rootIPv6, addressBits{high, low}
	}
	return none, addressBits{}
}

func (a addressBits) first() uint64 {
	return a.high >> 63
}

func (a addressBits) rest() addressBits {
	return addressBits{a.high<<1 | a.low>>63, a.low << 1}
}
