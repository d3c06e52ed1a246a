// Package frozen turns compiled tables into bytes and back, with their allocators and every other
// private field. It goes by reflection, so a compiler that gains a field needs no code to save it.
//
// What is frozen must keep to these rules:
//   - A pointer leads to a whole allocation, never to a field or an element of another.
//   - Slices and maps come back as separate copies, so none is changed through two names.
//   - A map's keys hold no pointers but shared ones.
//   - The types behind an interface are given to Register.
//   - A field tagged `frozen:"-"` comes back as zero. Functions must be tagged so.
package frozen

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unsafe"
)

var registered []reflect.Type

// Register names, by a value of each, the types that interfaces may hold. Call it from init.
func Register(values ...any) {
	for _, value := range values {
		registered = append(registered, reflect.TypeOf(value))
	}
}

// Codec freezes and thaws values of one type. Equal values give the same bytes.
type Codec[T any] struct {
	root  *coder
	shape [sha256.Size]byte
}

// New returns a Codec. shared lists pointers to things that outlive the values, such as layouts.
// They are recorded by their place in the list, which must hold every one in use of their types.
func New[T any](shared ...any) *Codec[T] {
	b := builder{coders: map[reflect.Type]*coder{}, shared: map[reflect.Type][]unsafe.Pointer{}, shape: &strings.Builder{}}
	for _, pointer := range shared {
		value := reflect.ValueOf(pointer)
		b.shared[value.Type()] = append(b.shared[value.Type()], value.UnsafePointer())
	}
	root := b.coderOf(reflect.TypeFor[*T]())
	return &Codec[T]{root, sha256.Sum256([]byte(b.shape.String()))}
}

// Freeze returns the bytes of a value and all that it leads to.
func (c *Codec[T]) Freeze(value *T) []byte {
	w := &writer{bytes: append([]byte{}, c.shape[:]...), numbers: map[unsafe.Pointer]int{}}
	c.root.write(w, unsafe.Pointer(&value))
	return w.bytes
}

var (
	// ErrOtherShape says that the bytes were frozen from types with other fields, as another release has.
	ErrOtherShape = errors.New("it was written by another release")
	// ErrMalformed says that Freeze did not write the bytes.
	ErrMalformed = errors.New("it is malformed")
)

// Thaw undoes Freeze. Any bytes give a well-typed value or an error, but only a checksum can tell
// whether the value is the one that was frozen.
func (c *Codec[T]) Thaw(bytes []byte) (value *T, err error) {
	if len(bytes) < len(c.shape) {
		return nil, ErrMalformed
	} else if [sha256.Size]byte(bytes) != c.shape {
		return nil, ErrOtherShape
	}
	r := &reader{bytes: bytes[len(c.shape):]}
	if c.root.read(r, unsafe.Pointer(&value)); r.failed || len(r.bytes) > 0 || value == nil {
		return nil, ErrMalformed
	}
	return value, nil
}

// coder writes and reads the value of one type that lies at an address. It reads into zeros.
type coder struct {
	// number tells the type from others in a shape.
	number int
	write  func(*writer, unsafe.Pointer)
	read   func(*reader, unsafe.Pointer)
	// writeAll, if set, is a quicker write of a run.
	writeAll func(w *writer, first unsafe.Pointer, count int)
}

type builder struct {
	coders map[reflect.Type]*coder
	shared map[reflect.Type][]unsafe.Pointer
	// shape describes the types by their kinds and fields, so that moving a package changes nothing.
	shape *strings.Builder
}

func (b builder) coderOf(t reflect.Type) *coder {
	if c := b.coders[t]; c != nil {
		fmt.Fprintf(b.shape, "#%d ", c.number)
		return c
	}
	c := &coder{number: len(b.coders)}
	b.coders[t] = c
	fmt.Fprint(b.shape, t.Kind(), "(")
	defer b.shape.WriteString(")")
	switch kind := t.Kind(); {
	case b.shared[t] != nil:
		c.forShared(t, b.shared[t])
	case kind == reflect.Bool:
		c.forBool()
	case reflect.Int <= kind && kind <= reflect.Int64:
		c.forSigned(t.Size())
	case reflect.Uint <= kind && kind <= reflect.Uint64:
		c.forUnsigned(t.Size())
	case kind == reflect.Float64:
		forInteger[uint64](c)
	case kind == reflect.String:
		c.forString()
	case kind == reflect.Struct && reflect.PointerTo(t).Implements(reflect.TypeFor[marshaler]()):
		c.forMarshaler(t)
	case kind == reflect.Struct:
		c.forStruct(b.fieldsOf(t))
	case kind == reflect.Array:
		fmt.Fprint(b.shape, t.Len())
		c.forArray(t, b.coderOf(t.Elem()))
	case kind == reflect.Slice:
		c.forSlice(t, b.coderOf(t.Elem()))
	case kind == reflect.Map:
		c.forMap(t, b.coderOf(t.Key()), b.coderOf(t.Elem()))
	case kind == reflect.Pointer:
		c.forPointer(t, b.coderOf(t.Elem()))
	case kind == reflect.Interface:
		c.forInterface(t, b.variantsOf(t))
	default:
		panic(fmt.Sprintf("frozen: a %s cannot be frozen", t))
	}
	return c
}

func (b builder) fieldsOf(t reflect.Type) (fields []field) {
	for f := range t.Fields() {
		if f.Tag.Get("frozen") != "-" {
			fmt.Fprint(b.shape, f.Name, ":")
			fields = append(fields, field{f.Offset, b.coderOf(f.Type)})
		}
	}
	return fields
}

func (b builder) variantsOf(t reflect.Type) (variants []variant) {
	for _, concrete := range registered {
		if concrete.Implements(t) {
			variants = append(variants, variant{concrete, b.coderOf(concrete)})
		}
	}
	return variants
}
