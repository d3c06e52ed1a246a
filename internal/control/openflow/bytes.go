package openflow

import (
	"encoding/binary"
	"fmt"
	"time"
)

// cursor reads big-endian numbers. Past the end it gives zeros and notes it, so that a decoder checks once.
type cursor struct {
	rest  []byte
	short bool
}

func (c *cursor) take(n int) (taken []byte) {
	if n < 0 || n > len(c.rest) {
		c.rest, c.short = nil, true
		return nil
	}
	taken, c.rest = c.rest[:n], c.rest[n:]
	return taken
}

func (c *cursor) number(bytes int) (n uint64) {
	for _, b := range c.take(bytes) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (c *cursor) u8() uint8   { return uint8(c.number(1)) }
func (c *cursor) u16() uint16 { return uint16(c.number(2)) }
func (c *cursor) u32() uint32 { return uint32(c.number(4)) }
func (c *cursor) u64() uint64 { return c.number(8) }

// element takes an action or instruction: a type, a length that is a multiple of 8, and a body.
func (c *cursor) element() (kind uint16, body *cursor, ok bool) {
	kind, length := c.u16(), int(c.u16())
	body = &cursor{rest: c.take(length - 4)}
	return kind, body, !c.short && length%8 == 0
}

// spent says that all was read, and no more.
func (c *cursor) spent() bool { return !c.short && len(c.rest) == 0 }

// pad is that many zero bytes.
type pad int

func padding(length int) int { return -length & 7 }

// put appends values, each as wide as its type. A duration is seconds and nanoseconds.
func put(b []byte, values ...any) []byte {
	for _, value := range values {
		switch v := value.(type) {
		case uint8:
			b = append(b, v)
		case uint16:
			b = binary.BigEndian.AppendUint16(b, v)
		case uint32:
			b = binary.BigEndian.AppendUint32(b, v)
		case uint64:
			b = binary.BigEndian.AppendUint64(b, v)
		case time.Duration:
			b = put(b, uint32(v/time.Second), uint32(v%time.Second))
		case []byte:
			b = append(b, v...)
		case pad:
			b = append(b, make([]byte, v)...)
		default:
			panic(fmt.Sprintf("a %T has no width on the wire", value))
		}
	}
	return b
}

// putElement appends an action or instruction, whose length counts its padding.
func putElement(b []byte, kind uint16, values ...any) []byte {
	body := put(nil, values...)
	fill := padding(4 + len(body))
	return put(b, kind, uint16(4+len(body)+fill), body, pad(fill))
}

// putProperty appends a match or table property, whose length does not count its padding.
func putProperty(b []byte, kind uint16, body []byte) []byte {
	return put(b, kind, uint16(4+len(body)), body, pad(padding(4+len(body))))
}

// sized makes a record that starts with its own length.
func sized(values ...any) []byte {
	b := put(make([]byte, 2, 128), values...)
	binary.BigEndian.PutUint16(b, uint16(len(b)))
	return b
}

// text is a string in a field of fixed size, cut to leave a zero at its end.
func text(s string, size int) []byte {
	b := make([]byte, size)
	copy(b[:size-1], s)
	return b
}
