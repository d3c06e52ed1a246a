package frozen

import (
	"bytes"
	"reflect"
	"slices"
	"unsafe"
)

type field struct {
	offset uintptr
	*coder
}

func (c *coder) forStruct(fields []field) {
	c.write = func(w *writer, at unsafe.Pointer) {
		if len(fields) == 0 {
			w.number(0) // every value takes a byte
		}
		for _, f := range fields {
			f.write(w, unsafe.Add(at, f.offset))
		}
	}
	c.read = func(r *reader, at unsafe.Pointer) {
		if len(fields) == 0 {
			r.upTo(0)
		}
		for _, f := range fields {
			f.read(r, unsafe.Add(at, f.offset))
		}
	}
}

func (c *coder) writeRun(w *writer, first unsafe.Pointer, count int, size uintptr) {
	if c.writeAll != nil {
		c.writeAll(w, first, count)
		return
	}
	for i := range uintptr(count) {
		c.write(w, unsafe.Add(first, i*size))
	}
}

func (c *coder) readRun(r *reader, first unsafe.Pointer, count int, size uintptr) {
	for i := range uintptr(count) {
		c.read(r, unsafe.Add(first, i*size))
	}
}

func (c *coder) forArray(t reflect.Type, element *coder) {
	count, size := t.Len(), t.Elem().Size()
	c.write = func(w *writer, at unsafe.Pointer) { element.writeRun(w, at, count, size) }
	c.read = func(r *reader, at unsafe.Pointer) { element.readRun(r, at, count, size) }
}

func (c *coder) forSlice(t reflect.Type, element *coder) {
	size := t.Elem().Size()
	c.write = func(w *writer, at unsafe.Pointer) {
		header := *(*[]struct{})(at) // all slices have one header
		w.length(len(header), header == nil)
		element.writeRun(w, unsafe.Pointer(unsafe.SliceData(header)), len(header), size)
	}
	c.read = func(r *reader, at unsafe.Pointer) {
		if count := r.length(); count >= 0 {
			slice := reflect.MakeSlice(t, count, count)
			reflect.NewAt(t, at).Elem().Set(slice)
			element.readRun(r, slice.UnsafePointer(), count, size)
		}
	}
}

// addressOf copies a value to where it has an address.
func addressOf(value reflect.Value) unsafe.Pointer {
	copied := reflect.New(value.Type())
	copied.Elem().Set(value)
	return copied.UnsafePointer()
}

func (c *coder) readNew(r *reader, t reflect.Type) reflect.Value {
	value := reflect.New(t)
	c.read(r, value.UnsafePointer())
	return value.Elem()
}

// forMap puts entries in the order of their keys' bytes.
func (c *coder) forMap(t reflect.Type, key, element *coder) {
	type entry struct {
		key   []byte
		value unsafe.Pointer
	}
	c.write = func(w *writer, at unsafe.Pointer) {
		all := reflect.NewAt(t, at).Elem()
		entries := make([]entry, 0, all.Len())
		for k, value := range all.Seq2() {
			var own writer
			key.write(&own, addressOf(k))
			entries = append(entries, entry{own.bytes, addressOf(value)})
		}
		slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(a.key, b.key) })
		w.length(len(entries), all.IsNil())
		for _, e := range entries {
			w.bytes = append(w.bytes, e.key...)
			element.write(w, e.value)
		}
	}
	c.read = func(r *reader, at unsafe.Pointer) {
		if count := r.length(); count >= 0 {
			all := reflect.MakeMapWithSize(t, count)
			reflect.NewAt(t, at).Elem().Set(all)
			for range count {
				all.SetMapIndex(key.readNew(r, t.Key()), element.readNew(r, t.Elem()))
			}
		}
	}
}
