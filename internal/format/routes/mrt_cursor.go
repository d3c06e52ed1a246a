package routes

import "net/netip"

// byteCursor takes big-endian fields off the front of a record. Past the end it gives zeros and
// sets overran, so that a caller can read a whole structure and check once.
type byteCursor struct {
	rest    []byte
	overran bool
}

func (c *byteCursor) take(n int) []byte {
	if n > len(c.rest) {
		c.rest, c.overran = nil, true
		return nil
	}
	field := c.rest[:n]
	c.rest = c.rest[n:]
	return field
}

func (c *byteCursor) number(size int) (n uint32) {
	for _, b := range c.take(size) {
		n = n<<8 | uint32(b)
	}
	return n
}

// address takes 4 or 16 bytes. Any other size counts as an overrun.
func (c *byteCursor) address(size int) netip.Addr {
	addr, ok := netip.AddrFromSlice(c.take(size))
	c.overran = c.overran || !ok
	return addr
}

func (c *byteCursor) endedExactly() bool {
	return !c.overran && len(c.rest) == 0
}
