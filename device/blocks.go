package device

import (
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
)

// block is the tables of one kind.
type block interface {
	load(emit func(memory.Write))
	save(to *snapshot)
}

// blockKind is how the driver deals with one kind of block.
type blockKind interface {
	isIn(*hdlgen.Design) bool
	// layouts lists what the compiled tables point to, and saved state need not hold.
	layouts(*hdlgen.Design) []any
	// compile adds the block to the contents, and of returns it.
	compile(c *contents, from *snapshot) error
	of(*contents) block
	// apply makes a change that the kind takes.
	takes(Change) bool
	apply(c *contents, change Change, mayHold bool) ([]memory.Write, error)
}

// blockKinds is in the order of compiling: groups watch the flow tables, and actions follow all the others.
var blockKinds = []blockKind{routeKind{}, flowKind{}, tcamKind{}, groupKind{}, labelKind{}, actionKind{}}

func kindsIn(design *hdlgen.Design) []blockKind {
	return slices.DeleteFunc(slices.Clone(blockKinds), func(kind blockKind) bool { return !kind.isIn(design) })
}

func asAny[T any](items []T) (all []any) {
	for _, item := range items {
		all = append(all, item)
	}
	return all
}
