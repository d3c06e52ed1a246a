package frozen

import (
	"encoding"
	"encoding/binary"
	"reflect"
	"slices"
	"unsafe"
)

func (c *coder) forBool() {
	c.write = func(w *writer, at unsafe.Pointer) { w.number(uint64(*(*uint8)(at))) }
	c.read = func(r *reader, at unsafe.Pointer) { *(*bool)(at) = r.upTo(1) == 1 }
}

func (c *coder) forSigned(size uintptr) {
	map[uintptr]func(*coder){1: forZigzag[int8], 2: forZigzag[int16], 4: forZigzag[int32], 8: forZigzag[int64]}[size](c)
}

func (c *coder) forUnsigned(size uintptr) {
	map[uintptr]func(*coder){1: forInteger[uint8], 2: forInteger[uint16], 4: forInteger[uint32], 8: forInteger[uint64]}[size](c)
}

func forInteger[N uint8 | uint16 | uint32 | uint64](c *coder) {
	c.write = func(w *writer, at unsafe.Pointer) { w.number(uint64(*(*N)(at))) }
	c.writeAll = func(w *writer, first unsafe.Pointer, count int) {
		bytes := slices.Grow(w.bytes, count)
		for _, n := range unsafe.Slice((*N)(first), count) {
			bytes = binary.AppendUvarint(bytes, uint64(n))
		}
		w.bytes = bytes
	}
	c.read = func(r *reader, at unsafe.Pointer) { *(*N)(at) = N(r.number()) }
}

// forZigzag moves the sign to the lowest bit, so that small negative numbers stay short.
func forZigzag[N int8 | int16 | int32 | int64](c *coder) {
	c.write = func(w *writer, at unsafe.Pointer) {
		n := int64(*(*N)(at))
		w.number(uint64(n<<1 ^ n>>63))
	}
	c.read = func(r *reader, at unsafe.Pointer) {
		n := r.number()
		*(*N)(at) = N(int64(n>>1) ^ -int64(n&1))
	}
}

func (c *coder) forString() {
	c.write = func(w *writer, at unsafe.Pointer) { w.text(*(*string)(at)) }
	c.read = func(r *reader, at unsafe.Pointer) { *(*string)(at) = string(r.text()) }
}

// marshaler is a type such as netip.Prefix, which a copy of its fields would not equal.
type marshaler interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

func (c *coder) forMarshaler(t reflect.Type) {
	c.write = func(w *writer, at unsafe.Pointer) {
		bytes, err := reflect.NewAt(t, at).Interface().(marshaler).MarshalBinary()
		if err != nil {
			panic(err)
		}
		w.text(string(bytes))
	}
	c.read = func(r *reader, at unsafe.Pointer) {
		if reflect.NewAt(t, at).Interface().(marshaler).UnmarshalBinary(r.text()) != nil {
			r.fail()
		}
	}
}
