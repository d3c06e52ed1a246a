package cuckoo

import (
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// maxProbes bounds the search for room in a table that is all but full.
const maxProbes = 2000

// Table is the host's copy of a table. Code 0 means that a key is not in it.
type Table struct {
	shape Shape
	spec  *memory.Spec
	rows  []table.Value
	slots []slot
	at    map[table.Value]int
}

type slot struct {
	key  table.Value
	code uint64
}

// New returns an empty table.
func New(shape Shape, spec *memory.Spec) *Table {
	return &Table{shape: shape, spec: spec, rows: shape.Rows(), slots: make([]slot, spec.Depth), at: map[table.Value]int{}}
}

// Len is the number of keys.
func (t *Table) Len() int { return len(t.at) }

// Code returns a key's code.
func (t *Table) Code(key table.Value) uint64 {
	if at, held := t.at[key]; held {
		return t.slots[at].code
	}
	return 0
}

// HasRoom says whether Set can take a key.
func (t *Table) HasRoom(key table.Value) bool { return t.pathToRoom(key) != nil }

// Set gives a key a code, making room by moving other keys. Each is copied before its old slot is
// taken, and all ways are read on one clock, so a lookup always finds it.
func (t *Table) Set(key table.Value, code uint64, emit func(memory.Write)) {
	path := t.pathToRoom(key)
	for i, at := range path {
		if t.slots[at] = (slot{key, code}); i+1 < len(path) {
			t.slots[at] = t.slots[path[i+1]]
		}
		t.at[t.slots[at].key] = at
		emit(t.write(at))
	}
}

// Delete removes a key, if it is there.
func (t *Table) Delete(key table.Value, emit func(memory.Write)) {
	if at, held := t.at[key]; held {
		delete(t.at, key)
		t.slots[at] = slot{}
		emit(t.write(at))
	}
}

// Load emits the writes that put the table into hardware, whatever that held before.
func (t *Table) Load(emit func(memory.Write)) {
	for at := range t.slots {
		emit(t.write(at))
	}
}

func (t *Table) slotOf(key table.Value, way int) int {
	at := way << t.shape.IndexBits
	for bit, row := range t.rows[way*t.shape.IndexBits : (way+1)*t.shape.IndexBits] {
		at |= key.And(row).OnesCount() & 1 << bit
	}
	return at
}

// pathToRoom returns slots from a free one back to one of the key's own; each can take the key in
// the next.
func (t *Table) pathToRoom(key table.Value) (path []int) {
	if at, held := t.at[key]; held {
		return []int{at}
	}
	type probe struct{ at, from int }
	var probes []probe
	visit := func(key table.Value, from int) {
		for way := range t.shape.Ways {
			if at := t.slotOf(key, way); !slices.ContainsFunc(probes, func(p probe) bool { return p.at == at }) {
				probes = append(probes, probe{at, from})
			}
		}
	}
	visit(key, -1)
	for next := 0; next < len(probes) && next < maxProbes; next++ {
		if held := t.slots[probes[next].at]; held.code != 0 {
			visit(held.key, next)
			continue
		}
		for at := next; at >= 0; at = probes[at].from {
			path = append(path, probes[at].at)
		}
		break
	}
	return path
}

func (t *Table) write(at int) memory.Write {
	word, fields := memory.NewWord(t.spec.Width), t.spec.Layouts[0].Fields
	word.Put(fields[0], t.slots[at].code)
	word.PutValue(fields[1], t.slots[at].key)
	return memory.Write{Memory: t.spec, Index: at, Word: word}
}
