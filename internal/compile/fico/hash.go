package fico

import (
	"fsngen/internal/compile/cuckoo"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// hashDictionary numbers the values that rules match under one mask.
type hashDictionary struct {
	PartWords
	table     *cuckoo.Table
	freeCodes []uint64
}

func newHashDictionary(words PartWords) *hashDictionary {
	d := &hashDictionary{PartWords: words, table: cuckoo.New(*words.Hash, words.Memory)}
	for code := uint64(1)<<words.CodeBits - 1; code > 0; code-- {
		d.freeCodes = append(d.freeCodes, code)
	}
	return d
}

func (d *hashDictionary) fill(conditions []condition) {
	for _, c := range conditions {
		if d.hasRoom(c) {
			d.add(c, func(memory.Write) {})
		}
	}
}

func (d *hashDictionary) hasRoom(c condition) bool {
	return c.mask == d.Mask && len(d.freeCodes) > 0 && d.table.HasRoom(extract(c.value, d.Mask))
}

func (d *hashDictionary) add(c condition, emit func(memory.Write)) {
	last := len(d.freeCodes) - 1
	d.table.Set(extract(c.value, d.Mask), d.freeCodes[last], emit)
	d.freeCodes = d.freeCodes[:last]
}

func (d *hashDictionary) remove(c condition, emit func(memory.Write)) {
	key := extract(c.value, d.Mask)
	d.freeCodes = append(d.freeCodes, d.table.Code(key))
	d.table.Delete(key, emit)
}

func (d *hashDictionary) encode(c condition) []condition {
	if c.mask != d.Mask {
		return nil
	}
	if code := d.table.Code(extract(c.value, d.Mask)); code != 0 {
		return []condition{{value: table.Number(code), mask: table.Ones(d.CodeBits)}}
	}
	return nil
}

func (d *hashDictionary) load(emit func(memory.Write)) { d.table.Load(emit) }
