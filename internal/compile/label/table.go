package label

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"fsngen/internal/compile/cuckoo"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// Table is a label table, placed in a layout's memories. Each change is one atomic write.
type Table struct {
	layout    *Layout
	threshold int
	hashed    *cuckoo.Table
	swaps     map[uint32]table.Swap
	pushes    map[uint32]table.Push
}

// Compile places a table.
func Compile(l *Layout, file *table.LabelFile) (*Table, error) {
	t := &Table{layout: l, hashed: cuckoo.New(l.Swaps, l.Table), swaps: map[uint32]table.Swap{}, pushes: map[uint32]table.Push{}}
	_, err := t.SetThreshold(file.Threshold)
	for i := 0; i < len(file.Swaps) && err == nil; i++ {
		_, err = t.SetSwap(file.Swaps[i], false)
	}
	for i := 0; i < len(file.Pushes) && err == nil; i++ {
		_, err = t.SetPush(file.Pushes[i], false)
	}
	return t, err
}

func short(unit string, need, have int) error {
	return &memory.FullError{What: "the label stage", Unit: unit, Need: need, Have: have}
}

func isLabel(label uint32) bool { return table.FirstLabel <= label && label <= table.LastLabel }

// SetThreshold sets the TTL at which a label is popped.
func (t *Table) SetThreshold(ttl int) ([]memory.Write, error) {
	if ttl < 0 || ttl > 254 {
		return nil, fmt.Errorf("the threshold %d is not from 0 to 254", ttl)
	}
	t.threshold = ttl
	return []memory.Write{t.writeThreshold(), memory.Fence}, nil
}

// SetSwap adds or replaces the entry for a label, or removes it.
func (t *Table) SetSwap(swap table.Swap, remove bool) (writes []memory.Write, err error) {
	key, emit := table.Number(uint64(swap.In)), func(w memory.Write) { writes = append(writes, w) }
	switch {
	case remove && t.hashed.Code(key) == 0:
		return nil, nil
	case remove:
		t.hashed.Delete(key, emit)
		delete(t.swaps, swap.In)
	case !isLabel(swap.In) || !isLabel(swap.Out) || swap.Port == 0:
		return nil, fmt.Errorf("labels go from %d to %d, and ports from 1", table.FirstLabel, table.LastLabel)
	case swap.Port >= 1<<t.layout.PortBits:
		return nil, short("ports", int(swap.Port), 1<<t.layout.PortBits-1)
	case !t.hashed.HasRoom(key):
		return nil, short("labels", len(t.swaps)+1, len(t.swaps))
	default:
		t.hashed.Set(key, uint64(swap.Port)<<labelBits|uint64(swap.Out), emit)
		t.swaps[swap.In] = swap
	}
	return append(writes, memory.Fence), nil
}

// SetPush adds or replaces the stack of a route, or removes it.
func (t *Table) SetPush(push table.Push, remove bool) ([]memory.Write, error) {
	switch _, present := t.pushes[push.Route]; {
	case remove && !present:
		return nil, nil
	case remove:
		delete(t.pushes, push.Route)
	case len(push.Stack) == 0 || slices.ContainsFunc(push.Stack, func(s table.Segment) bool { return !isLabel(s.Label) }):
		return nil, fmt.Errorf("a stack needs labels, from %d to %d", table.FirstLabel, table.LastLabel)
	case len(push.Stack) > t.layout.Depth:
		return nil, short("labels in a stack", len(push.Stack), t.layout.Depth)
	case push.Route >= uint32(t.layout.Pushes.Depth):
		return nil, short("routes", int(push.Route)+1, t.layout.Pushes.Depth)
	default:
		t.pushes[push.Route] = table.Push{Route: push.Route, Stack: slices.Clone(push.Stack)}
	}
	return []memory.Write{t.writePush(push.Route), memory.Fence}, nil
}

// File returns the table, in order of labels and routes.
func (t *Table) File() *table.LabelFile {
	return &table.LabelFile{
		Threshold: t.threshold,
		Swaps:     slices.SortedFunc(maps.Values(t.swaps), func(a, b table.Swap) int { return cmp.Compare(a.In, b.In) }),
		Pushes:    slices.SortedFunc(maps.Values(t.pushes), func(a, b table.Push) int { return cmp.Compare(a.Route, b.Route) }),
	}
}

// Load emits the writes that put the table into hardware, whatever that held before.
func (t *Table) Load(emit func(memory.Write)) {
	t.hashed.Load(emit)
	for route := range uint32(t.layout.Pushes.Depth) {
		emit(t.writePush(route))
	}
	emit(t.writeThreshold())
}

func (t *Table) writeThreshold() memory.Write {
	return memory.Write{Memory: t.layout.Threshold, Word: memory.Word{uint32(t.threshold)}}
}

func (t *Table) writePush(route uint32) memory.Write {
	word, stack := memory.NewWord(t.layout.Pushes.Width), t.pushes[route].Stack
	putStack(word, stack)
	word.PutFlag(t.layout.Present, len(stack) > 0)
	return memory.Write{Memory: t.layout.Pushes, Index: int(route), Word: word}
}
