package emit

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
)

// bundle is named fields side by side, the first lowest.
type bundle []memory.Field

func bundleOf(fields ...memory.Field) (b bundle) {
	for _, f := range fields {
		f.LSB = b.Bits()
		b = append(b, f)
	}
	return b
}

func (b bundle) Bits() int {
	if len(b) == 0 {
		return 0
	}
	return b[len(b)-1].LSB + b[len(b)-1].Width
}

// Of returns the field of that name, which is absent if there is none.
func (b bundle) Of(name string) memory.Field {
	if at := slices.IndexFunc(b, func(f memory.Field) bool { return f.Name == name }); at >= 0 {
		return b[at]
	}
	return memory.Field{}
}

func (b bundle) Has(name string) bool { return b.Of(name).Width > 0 }

func (b bundle) where(keep func(name string) bool) bundle {
	return bundleOf(slices.DeleteFunc(slices.Clone(b), func(f memory.Field) bool { return !keep(f.Name) })...)
}

func (b bundle) join(text func(memory.Field) string) string {
	parts := make([]string, len(b))
	for i, f := range b {
		parts[i] = text(f)
	}
	return concatenation(parts)
}

// Names is the Verilog that joins signals with the fields' names.
func (b bundle) Names(prefix string) string {
	return b.join(func(f memory.Field) string { return prefix + f.Name })
}

// Value is the signal with a field's name, or zeros if the bundle lacks it.
func (b bundle) Value(name string, width int) string {
	if b.Has(name) {
		return name
	}
	return zeros(width)
}

// In cuts a field from a word that is this bundle, or gives zeros if the bundle lacks it.
func (b bundle) In(word string, f memory.Field) string { return widen(word, b.Of(f.Name), f.Width) }

// Cut makes another bundle of a word that is this one.
func (b bundle) Cut(word string, to bundle) string {
	return to.join(func(f memory.Field) string { return b.In(word, f) })
}

func zeros(width int) string { return fmt.Sprintf("%d'd0", width) }

// names is a set of fields.
type names map[string]bool

func (n names) add(more ...string) {
	for _, name := range more {
		n[name] = true
	}
}

func (n names) with(others ...names) names {
	all := names{}
	for _, set := range append(others, n) {
		for name := range set {
			all[name] = true
		}
	}
	return all
}

// sized makes fields of one width.
func sized(width int, all ...string) (fields []memory.Field) {
	for _, name := range all {
		fields = append(fields, memory.Field{Name: name, Width: width})
	}
	return fields
}
