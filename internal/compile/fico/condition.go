package fico

import (
	"cmp"
	"math/bits"

	"fsngen/table"
)

// condition is what a rule asks of a column or a subset: a value under a mask or, if last is not
// zero, the range from value to last. The zero condition asks nothing.
type condition struct{ value, mask, last table.Value }

func (c condition) isRange() bool { return c.last.Lo|c.last.Hi != 0 }

// isInterval says whether the values that meet the condition are consecutive.
func (c condition) isInterval(width int) bool {
	free := table.Ones(width).AndNot(c.mask)
	return c.isRange() || free.And(free.Add(1)).IsZero()
}

// end is the greatest value that meets the condition.
func (c condition) end(width int) table.Value {
	if c.isRange() {
		return c.last
	}
	return c.value.Or(table.Ones(width).AndNot(c.mask))
}

// overlaps never misses a value that meets both. A range against a mask is judged by their ends.
func (c condition) overlaps(d condition, width int) bool {
	if c.isRange() || d.isRange() {
		return c.value.Compare(d.end(width)) <= 0 && d.value.Compare(c.end(width)) <= 0
	}
	return !c.contradicts(&d)
}

// contradicts is for conditions with no range. Every update runs it against every rule.
func (c *condition) contradicts(d *condition) bool {
	return (c.value.Lo^d.value.Lo)&c.mask.Lo&d.mask.Lo|(c.value.Hi^d.value.Hi)&c.mask.Hi&d.mask.Hi != 0
}

// masks returns conditions with no range that between them ask the same.
func (c condition) masks(width int) []condition {
	if !c.isRange() {
		return []condition{c}
	}
	var prefixes []condition
	for first := c.value.Lo; first <= c.last.Lo; {
		free := min(bits.TrailingZeros64(first), bits.Len64(c.last.Lo-first+1)-1)
		prefixes = append(prefixes, condition{value: table.Number(first), mask: table.Ones(width).AndNot(table.Ones(free))})
		first += 1 << free
	}
	return prefixes
}

func compareConditions(a, b condition) int {
	return cmp.Or(a.value.Compare(b.value), a.mask.Compare(b.mask), a.last.Compare(b.last))
}

func bitLength(v table.Value) int {
	if v.Hi != 0 {
		return 64 + bits.Len64(v.Hi)
	}
	return bits.Len64(v.Lo)
}

// Run is consecutive ones in a mask.
type Run struct{ LSB, Width int }

// Runs lists a mask's runs of ones, lowest first.
func Runs(mask table.Value) (runs []Run) {
	for !mask.IsZero() {
		lsb := mask.Add(-1).AndNot(mask).OnesCount()
		run := mask.Shr(lsb)
		width := run.AndNot(run.Add(1)).OnesCount()
		runs = append(runs, Run{lsb, width})
		mask = mask.AndNot(table.Ones(lsb + width))
	}
	return runs
}

// deposit spreads a value's low bits over the ones of a mask.
func deposit(value, mask table.Value) (spread table.Value) {
	for _, run := range Runs(mask) {
		spread = spread.Or(value.And(table.Ones(run.Width)).Shl(run.LSB))
		value = value.Shr(run.Width)
	}
	return spread
}

// extract gathers the bits of a value that lie under a mask.
func extract(value, mask table.Value) (gathered table.Value) {
	if value = value.And(mask); value.IsZero() || mask.And(mask.Add(1)).IsZero() {
		return value
	}
	at := 0
	for _, run := range Runs(mask) {
		gathered = gathered.Or(value.Shr(run.LSB).And(table.Ones(run.Width)).Shl(at))
		at += run.Width
	}
	return gathered
}
