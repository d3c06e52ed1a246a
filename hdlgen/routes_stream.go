package hdlgen

import (
	"fmt"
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

// Hit is the answer that names a number: a next hop's, or a rule's. A miss is zero.
func (s Stream) Hit(number int) uint64 { return 1<<(s.AnswerBits-1) | uint64(number) }

// Number undoes Hit. It returns -1 for a miss, and an error for what is neither.
func (s Stream) Number(answer uint64) (int, error) {
	if answer == 0 {
		return -1, nil
	}
	if answer>>(s.AnswerBits-1) != 1 {
		return 0, fmt.Errorf("the malformed answer %#x", answer)
	}
	return int(answer &^ s.Hit(0)), nil
}

// NextHop decodes a route lookup's answer with the names of the numbers. A miss is "".
func (s Stream) NextHop(answer uint64, nameOf func(number int) string) (string, error) {
	number, err := s.Number(answer)
	if err != nil || number < 0 {
		return "", err
	}
	if nameOf(number) == "" {
		return "", fmt.Errorf("the unassigned next hop number %d", number)
	}
	return nameOf(number), nil
}
