package group

import (
	"cmp"
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// Table is groups in their slots.
type Table struct {
	layout *Layout
	slots  []*table.Group
	slotOf map[uint32]int
	// next goes round, so that a deleted group's slot rests as long as it can.
	next int
	full bool
	// second is each slot's version.
	second []bool
}

// Compile gives groups the slots 0, 1 and so on.
func Compile(l *Layout, groups []table.Group) (*Table, error) {
	t := &Table{layout: l, slots: make([]*table.Group, l.Slots), slotOf: map[uint32]int{}, second: make([]bool, l.Slots)}
	if len(groups) > l.Slots {
		return nil, t.short(len(groups))
	}
	for _, group := range groups {
		if _, err := t.Set(group); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *Table) short(need int) error {
	return &memory.FullError{What: "the group table", Unit: "groups", Need: need, Have: len(t.slots), Most: MaxGroups}
}

// Set adds or replaces a group.
func (t *Table) Set(group table.Group) ([]memory.Write, error) {
	if err := t.layout.check(group); err != nil {
		return nil, err
	}
	slot, present := t.slotOf[group.ID]
	if !present {
		if len(t.slotOf) == len(t.slots) {
			return nil, t.short(len(t.slots) + 1)
		}
		for slot = t.next % len(t.slots); t.slots[slot] != nil; {
			slot = (slot + 1) % len(t.slots)
		}
		t.next = slot + 1
	}
	t.second[slot] = present && !t.second[slot]
	group.Buckets = slices.Clone(group.Buckets)
	t.slots[slot], t.slotOf[group.ID] = &group, slot
	return []memory.Write{t.write(slot), memory.Fence}, nil
}

// Delete removes a group, if it is there. Packets that still name its slot are dropped.
func (t *Table) Delete(id uint32) []memory.Write {
	slot, present := t.slotOf[id]
	if !present {
		return nil
	}
	t.slots[slot] = nil
	delete(t.slotOf, id)
	return []memory.Write{t.write(slot), memory.Fence}
}

// SetFull tells the selector whether the flow table counts as full.
func (t *Table) SetFull(full bool) []memory.Write {
	if t.full == full {
		return nil
	}
	t.full = full
	return []memory.Write{t.writeFull()}
}

// Full is what SetFull last said.
func (t *Table) Full() bool { return t.full }

// Slot returns the number by which lookups name a group.
func (t *Table) Slot(id uint32) (int, bool) {
	slot, present := t.slotOf[id]
	return slot, present
}

// SecondVersion says which of its two versions the group in a slot is.
func (t *Table) SecondVersion(slot int) bool { return t.second[slot] }

// Groups lists the groups by slot.
func (t *Table) Groups() (groups []table.Group) {
	for _, group := range t.slots {
		if group != nil {
			groups = append(groups, *group)
		}
	}
	return groups
}

// Load emits the writes that put the table into hardware, whatever that held before.
func (t *Table) Load(emit func(memory.Write)) {
	for slot := range t.slots {
		emit(t.write(slot))
	}
	emit(t.writeFull())
}

func (t *Table) writeFull() memory.Write {
	word := memory.NewWord(1)
	word.PutFlag(memory.Field{Width: 1}, t.full)
	return memory.Write{Memory: t.layout.Full, Word: word}
}

// watched is the port that a bucket needs up, or 0.
func watched(group table.Group, bucket table.Bucket) uint32 {
	if group.Type == table.GroupAll || group.Type == table.GroupIndirect {
		return 0
	}
	return cmp.Or(bucket.Watch, bucket.Port)
}

func (l *Layout) check(group table.Group) error {
	what := fmt.Sprint("group ", group.ID)
	if len(group.Buckets) > l.Buckets {
		return &memory.FullError{What: what, Unit: "buckets", Need: len(group.Buckets), Have: l.Buckets, Most: MaxBuckets}
	}
	for n, bucket := range group.Buckets {
		if bucket.Weight < 0 || bucket.Weight > 0xffff {
			return fmt.Errorf("%s: bucket %d has weight %d; give 0 to 65535", what, n, bucket.Weight)
		}
		neighbour := group.Shares() && !bucket.Controller
		if neighbour && (bucket.Port == 0 || watched(group, bucket) != bucket.Port) {
			return fmt.Errorf("%s has a controller bucket, so it shares overflow, and bucket %d must output to one port and watch no other", what, n)
		}
		port := watched(group, bucket)
		if port > MaxPorts && (neighbour || bucket.Watch != 0) {
			return fmt.Errorf("%s: bucket %d depends on port %d, and the hardware watches ports 1 to %d; renumber it", what, n, port, MaxPorts)
		}
		if port > uint32(l.Ports) && port <= MaxPorts {
			return &memory.FullError{What: what, Unit: "ports", Need: int(port), Have: l.Ports}
		}
	}
	return nil
}

func (t *Table) write(slot int) memory.Write {
	l, word := t.layout, memory.NewWord(t.layout.Words.Width)
	write := memory.Write{Memory: l.Words, Index: slot, Word: word}
	if t.slots[slot] == nil {
		return write
	}
	group := *t.slots[slot]
	selects, shares := group.Type == table.GroupSelect, group.Shares()
	weights, total, heaviest := make([]int, len(group.Buckets)), 0, 0
	for n, bucket := range group.Buckets {
		if !selects || bucket.Weight > 0 {
			word.PutBit(l.Enabled, n)
		}
		if port := watched(group, bucket); port <= MaxPorts {
			word.Put(l.BucketPorts[n], uint64(port))
		}
		if shares && bucket.Controller {
			word.PutBit(l.Controller, n)
		} else if selects {
			weights[n], total, heaviest = bucket.Weight, total+bucket.Weight, max(heaviest, bucket.Weight)
		}
	}
	takesTurns := selects && group.RoundRobin && !slices.ContainsFunc(weights, func(w int) bool { return w != 0 && w != heaviest })
	word.PutFlag(l.Every, group.Type == table.GroupAll)
	word.PutFlag(l.Version, l.Versioned && t.second[slot])
	word.PutFlag(l.Shares, shares)
	word.PutFlag(l.TakesTurns, takesTurns)
	if total > 0 && !takesTurns {
		word.Put(l.Spins, 1)
		word.PutFlag(l.ByPhase, group.RoundRobin)
		sum := 0
		for n, weight := range weights {
			sum += weight
			word.Put(l.SectorEnds[n], uint64(memory.CeilDiv(sum<<16, total)))
		}
	}
	return write
}
