package frozen

import (
	"encoding/binary"
	"unsafe"
)

type writer struct {
	bytes []byte
	// numbers counts the pointers met so far, in order.
	numbers map[unsafe.Pointer]int
}

func (w *writer) number(n uint64) { w.bytes = binary.AppendUvarint(w.bytes, n) }

// length is 0 for nil, and otherwise one more than the count.
func (w *writer) length(count int, isNil bool) {
	if isNil {
		w.number(0)
	} else {
		w.number(uint64(count) + 1)
	}
}

func (w *writer) text(text string) {
	w.number(uint64(len(text)))
	w.bytes = append(w.bytes, text...)
}

// reader gives zeros once it has failed, which ends every walk.
type reader struct {
	bytes   []byte
	objects []object
	failed  bool
}

// object is a pointer that has been read, with the coder of its type.
type object struct {
	pointer unsafe.Pointer
	coder   *coder
}

func (r *reader) fail() { r.bytes, r.failed = nil, true }

func (r *reader) number() uint64 {
	n, size := binary.Uvarint(r.bytes)
	if size <= 0 {
		r.fail()
		return 0
	}
	r.bytes = r.bytes[size:]
	return n
}

func (r *reader) upTo(most int) int {
	n := r.number()
	if n > uint64(most) {
		r.fail()
		return 0
	}
	return int(n)
}

// length is -1 for nil. Each element takes a byte, which bounds what bad bytes can have allocated.
func (r *reader) length() int { return r.upTo(len(r.bytes)) - 1 }

func (r *reader) text() []byte {
	size := r.upTo(len(r.bytes))
	if size > len(r.bytes) {
		r.fail()
		return nil
	}
	text := r.bytes[:size]
	r.bytes = r.bytes[size:]
	return text
}
