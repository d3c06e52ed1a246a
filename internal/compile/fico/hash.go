package fico

import (
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// HashRows returns the hash functions, way after way: bit n of a hash is the parity of the key's
// bits under row n. Designs store only the seed, so this must never change.
func (p Part) HashRows() []table.Value {
	state := p.Seed
	splitMix := func() uint64 {
		state += 0x9e3779b97f4a7c15
		z := (state ^ state>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		return z ^ z>>31
	}
	rows := make([]table.Value, p.Ways*p.IndexBits)
	for i := range rows {
		rows[i] = table.Value{Hi: splitMix(), Lo: splitMix()}.And(table.Ones(p.KeyBits()))
	}
	return rows
}

// maxProbes bounds the search for room in a table that is all but full.
const maxProbes = 2000

// hashDictionary is a cuckoo table of exact values. Code 0 means that a value is not in it.
type hashDictionary struct {
	PartWords
	rows  []table.Value
	slots []hashSlot
	// at is the slot of each value held.
	at        map[table.Value]int
	freeCodes []int
}

type hashSlot struct {
	key  table.Value
	code int
}

func newHashDictionary(words PartWords) *hashDictionary {
	d := &hashDictionary{PartWords: words, rows: words.HashRows(), slots: make([]hashSlot, words.Memory.Depth), at: map[table.Value]int{}}
	for code := 1<<words.CodeBits - 1; code > 0; code-- {
		d.freeCodes = append(d.freeCodes, code)
	}
	return d
}

func (d *hashDictionary) slotOf(key table.Value, way int) int {
	slot := way << d.IndexBits
	for bit, row := range d.rows[way*d.IndexBits : (way+1)*d.IndexBits] {
		slot |= key.And(row).OnesCount() & 1 << bit
	}
	return slot
}

func (d *hashDictionary) fill(conditions []condition) {
	for _, c := range conditions {
		if d.hasRoom(c) {
			d.add(c, func(memory.Write) {})
		}
	}
}

func (d *hashDictionary) hasRoom(c condition) bool {
	return c.mask == d.Mask && len(d.freeCodes) > 0 && d.pathToRoom(extract(c.value, d.Mask)) != nil
}

func (d *hashDictionary) remove(c condition, emit func(memory.Write)) {
	slot := d.at[extract(c.value, d.Mask)]
	delete(d.at, d.slots[slot].key)
	d.freeCodes, d.slots[slot] = append(d.freeCodes, d.slots[slot].code), hashSlot{}
	emit(d.write(slot))
}

// add makes room by moving other values. Each is copied before its old slot is taken, and all ways
// are read on one clock, so a lookup always finds it.
func (d *hashDictionary) add(c condition, emit func(memory.Write)) {
	key := extract(c.value, d.Mask)
	path := d.pathToRoom(key)
	for i, slot := range path {
		if i+1 < len(path) {
			d.slots[slot] = d.slots[path[i+1]]
		} else {
			d.slots[slot] = hashSlot{key, d.freeCodes[len(d.freeCodes)-1]}
		}
		d.at[d.slots[slot].key] = slot
		emit(d.write(slot))
	}
	d.freeCodes = d.freeCodes[:len(d.freeCodes)-1]
}

// pathToRoom returns slots from an empty one back to one of the key's own; each can take the value
// in the next.
func (d *hashDictionary) pathToRoom(key table.Value) (path []int) {
	type probe struct{ slot, from int }
	var probes []probe
	visit := func(key table.Value, from int) {
		for way := range d.Ways {
			if slot := d.slotOf(key, way); !slices.ContainsFunc(probes, func(p probe) bool { return p.slot == slot }) {
				probes = append(probes, probe{slot, from})
			}
		}
	}
	visit(key, -1)
	for next := 0; next < len(probes) && next < maxProbes; next++ {
		if held := d.slots[probes[next].slot]; held.code != 0 {
			visit(held.key, next)
			continue
		}
		for at := next; at >= 0; at = probes[at].from {
			path = append(path, probes[at].slot)
		}
		break
	}
	return path
}

func (d *hashDictionary) encode(c condition) []condition {
	if c.mask != d.Mask {
		return nil
	}
	slot, held := d.at[extract(c.value, d.Mask)]
	if !held {
		return nil
	}
	return []condition{{value: table.Number(uint64(d.slots[slot].code)), mask: table.Ones(d.CodeBits)}}
}

func (d *hashDictionary) write(slot int) memory.Write {
	word := memory.NewWord(d.Memory.Width)
	word.Put(d.Code, uint64(d.slots[slot].code))
	word.PutValue(d.Key, d.slots[slot].key)
	return memory.Write{Memory: d.Memory, Index: slot, Word: word}
}

func (d *hashDictionary) load(emit func(memory.Write)) {
	for slot := range d.slots {
		emit(d.write(slot))
	}
}
