package fsn

import "fsngen/internal/compile/memory"

// Allocated is the words that the allocator holds taken.
func (t *Table) Allocated(spec *memory.Spec) int { return t.pools[spec].Used() }
