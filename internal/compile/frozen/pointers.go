package frozen

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// A pointer is nil, or new and followed by its target, or firstKnown plus the number of an earlier one.
const (
	nilPointer = iota
	newPointer
	firstKnown
)

func (c *coder) forPointer(t reflect.Type, target *coder) {
	c.write = func(w *writer, at unsafe.Pointer) {
		pointer := *(*unsafe.Pointer)(at)
		if pointer == nil {
			w.number(nilPointer)
		} else if number, known := w.numbers[pointer]; known {
			w.number(firstKnown + uint64(number))
		} else {
			w.numbers[pointer] = len(w.numbers)
			w.number(newPointer)
			target.write(w, pointer)
		}
	}
	c.read = func(r *reader, at unsafe.Pointer) {
		switch n := r.upTo(firstKnown + len(r.objects) - 1); {
		case n == nilPointer:
		case n == newPointer:
			pointer := reflect.New(t.Elem()).UnsafePointer()
			*(*unsafe.Pointer)(at), r.objects = pointer, append(r.objects, object{pointer, c})
			target.read(r, pointer)
		case r.objects[n-firstKnown].coder == c:
			*(*unsafe.Pointer)(at) = r.objects[n-firstKnown].pointer
		default:
			r.fail()
		}
	}
}

func (c *coder) forShared(t reflect.Type, shared []unsafe.Pointer) {
	pointers, numbers := append([]unsafe.Pointer{nil}, shared...), map[unsafe.Pointer]int{}
	for number, pointer := range pointers {
		numbers[pointer] = number
	}
	c.write = func(w *writer, at unsafe.Pointer) {
		number, listed := numbers[*(*unsafe.Pointer)(at)]
		if !listed {
			panic(fmt.Sprintf("frozen: a %s is not among those that are shared", t))
		}
		w.number(uint64(number))
	}
	c.read = func(r *reader, at unsafe.Pointer) { *(*unsafe.Pointer)(at) = pointers[r.upTo(len(shared))] }
}

// variant is a type that an interface may hold.
type variant struct {
	concrete reflect.Type
	*coder
}

func (c *coder) forInterface(t reflect.Type, variants []variant) {
	c.write = func(w *writer, at unsafe.Pointer) {
		held := reflect.NewAt(t, at).Elem().Elem()
		if !held.IsValid() {
			w.number(0)
			return
		}
		i := slices.IndexFunc(variants, func(v variant) bool { return v.concrete == held.Type() })
		if i < 0 {
			panic(fmt.Sprintf("frozen: %s is not registered", held.Type()))
		}
		w.number(uint64(i) + 1)
		variants[i].write(w, addressOf(held))
	}
	c.read = func(r *reader, at unsafe.Pointer) {
		if i := r.upTo(len(variants)) - 1; i >= 0 {
			reflect.NewAt(t, at).Elem().Set(variants[i].readNew(r, variants[i].concrete))
		}
	}
}
