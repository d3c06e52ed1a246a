package fico

import (
	"cmp"
	"maps"
	"slices"

	"fsngen/internal/compile/cuckoo"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

const (
	maxLayers, maxLayerBits, maxIntervalCodeBits = 16, 24, 64
	maxTernaryMasks                              = 8
	maxMaskedHashes                              = 8
	minSpareCodes                                = 2
)

// choice is one way to encode a subset, with what it costs.
type choice struct {
	Subset
	// left is the conditions that no part holds. Their rules go to the full-width bank.
	left              []condition
	tcamBits, ramBits int
	// price is the whole cost in LUTs, or the same share of the part.
	price int
}

// subsetPlanner tries ways to encode one subset.
type subsetPlanner struct {
	*planner
	width int
	uses  map[condition]use
}

// choose returns the cheapest encoding that saves at least η TCAM bits for each bit of its RAM, or
// else leaves the subset as it is.
func (p *planner) choose(columns []int) choice {
	conditions, uses := p.g.census(p.rules, columns)
	s := subsetPlanner{p, p.g.SubsetBits(columns), uses}
	start := choice{Subset: Subset{Columns: columns}, left: conditions}
	raw := s.settle(s.with(start, rawPart(table.Ones(s.width))))
	if p.Plain || len(conditions) == 0 {
		return raw
	}

	var best *choice
	for _, first := range []choice{start, s.withHash(start, table.Ones(s.width)), s.withIntervals(start, Search), s.withIntervals(start, Direct)} {
		hashed := s.withMaskedHashes(first)
		for _, c := range []choice{s.withRaw(first), s.withTernary(first), s.withTernary(hashed), s.withRaw(hashed)} {
			c = s.settle(c)
			saved := raw.tcamBits - c.tcamBits
			if saved > 0 && float64(saved) >= p.Eta*float64(c.ramBits) && (best == nil || c.price < best.price) {
				best = &c
			}
		}
	}
	if best == nil {
		return raw
	}
	return *best
}

func rawPart(mask table.Value) Part { return Part{Method: Raw, Mask: mask, CodeBits: mask.OnesCount()} }

// with adds a part to a choice, and gives it the conditions that it can hold.
func (s subsetPlanner) with(c choice, part Part) choice {
	words := partWords(part, "", "")
	d, before := newDictionary(words, s.width), c.left
	c.Parts, c.left = append(slices.Clip(c.Parts), part), offer(d, before)
	c.tcamBits += len(s.rules) * part.CodeBits
	switch part.Method {
	case Raw:
		for _, held := range before {
			c.tcamBits += s.uses[held].rules * max(0, len(d.encode(held))-1) * s.g.columnBits()
		}
	case Ternary:
		c.tcamBits += (len(before) - len(c.left)) * s.width
	default:
		c.ramBits += words.Memory.Bits()
		c.price += s.dictionaryPrice(words)
	}
	return c
}

// dictionaryPrice is a dictionary's memories, and its comparators and registers at about one LUT a bit.
func (s subsetPlanner) dictionaryPrice(words PartWords) (price int) {
	if words.Method == Hash {
		return words.Hash.Price(s.Target)
	}
	for _, bank := range words.Memory.Physical() {
		if price += s.Target.Price(bank.Style, bank.Width, bank.Depth); words.Method == Search {
			price += 2 * bank.Width
		}
	}
	return price
}

// settle adds the cost of the rules that are left over, and prices the TCAM bits.
func (s subsetPlanner) settle(c choice) choice {
	for _, left := range c.left {
		c.tcamBits += s.wideBits(left)
		// The full-width bank is meant to stay small, so entries that ranges add to it count double.
		c.price += (s.uses[left].wideEntries - s.uses[left].rules) * s.g.columnBits()
	}
	const sampleBits = 72
	sample := tcam.Plan(sampleBits, max(len(s.rules), 64), s.Style, s.Target)
	c.price += c.tcamBits * sample.Price(s.Target) / (sampleBits * sample.Entries)
	return c
}

// wideBits is what the rules with a condition would take of the full-width bank.
func (s subsetPlanner) wideBits(c condition) int {
	return s.uses[c].wideEntries * s.g.columnBits()
}

// spare adds headroom to a count of codes or words.
func (s subsetPlanner) spare(count int) int {
	if s.Headroom == 0 {
		return count
	}
	return max(memory.WithHeadroom(count, s.Headroom), count+minSpareCodes)
}

// withRaw passes through the bits that the remaining conditions look at.
func (s subsetPlanner) withRaw(c choice) choice {
	var mask table.Value
	for _, left := range c.left {
		for _, part := range left.masks(s.width) {
			mask = mask.Or(part.mask)
		}
	}
	// Dropping the unused bits alone would leave later rules nowhere to go but the full-width bank.
	if len(c.Parts) == 0 {
		mask = table.Ones(s.width)
	}
	if mask.IsZero() {
		return c
	}
	return s.with(c, rawPart(mask))
}

// withHash numbers the remaining values that have exactly this mask.
func (s subsetPlanner) withHash(c choice, mask table.Value) choice {
	count := 0
	for _, left := range c.left {
		if left.mask == mask {
			count++
		}
	}
	if count == 0 {
		return c
	}
	shape := cuckoo.Plan(mask.OnesCount(), memory.IndexBits(s.spare(count)+1), s.spare(count), s.Target)
	for ; ; shape.Seed++ {
		hashed := s.with(c, Part{Method: Hash, Mask: mask, CodeBits: shape.CodeBits, Hash: &shape})
		if len(hashed.left) == len(c.left)-count || shape.Seed == cuckoo.Seeds {
			return hashed
		}
	}
}

// withMaskedHashes gives a hash to each mask that enough rules share to pay for its code.
func (s subsetPlanner) withMaskedHashes(c choice) choice {
	values, wideBits := map[table.Value]int{}, map[table.Value]int{}
	for _, left := range c.left {
		if !left.isRange() {
			values[left.mask]++
			wideBits[left.mask] += s.wideBits(left)
		}
	}
	masks := slices.SortedFunc(maps.Keys(values), func(a, b table.Value) int { return cmp.Or(wideBits[b]-wideBits[a], a.Compare(b)) })
	for _, mask := range masks[:min(len(masks), maxMaskedHashes)] {
		if values[mask] > 2 && wideBits[mask] > len(s.rules)*memory.IndexBits(s.spare(values[mask])+1) {
			c = s.withHash(c, mask)
		}
	}
	return c
}

// withTernary gives a bit of the code to each of the few masks whose rules would cost more without.
func (s subsetPlanner) withTernary(c choice) choice {
	count := 0
	for _, left := range c.left {
		if !left.isRange() && count < maxTernaryMasks && s.wideBits(left) > len(s.rules)+s.width {
			count++
		}
	}
	if count == 0 {
		return c
	}
	bank := tcam.Plan(s.width, count+min(s.Headroom, 1), s.Style, s.Target)
	c = s.with(c, Part{Method: Ternary, Mask: table.Ones(s.width), CodeBits: bank.Entries, Bank: &bank})
	// Its bits are priced with the others; this is what a bank so small wastes.
	c.price += bank.Price(s.Target) / 2
	return c
}

// withIntervals gives structured codes to the exact values, prefixes and ranges.
func (s subsetPlanner) withIntervals(c choice, method Method) choice {
	intervals := slices.DeleteFunc(slices.Clone(c.left), func(left condition) bool { return !left.isInterval(s.width) })
	if len(intervals) == 0 || method == Direct && s.width > maxDirectBits {
		return c
	}
	part := Part{Method: method, Mask: table.Ones(s.width)}
	roots, spans := layerIntervals(intervals, s.width, maxLayers)
	for _, root := range roots {
		// Headroom counts new intervals, each of which takes one code.
		bits := min(memory.IndexBits(root.measure()+s.spare(len(root.inner))-len(root.inner)), maxLayerBits)
		if part.CodeBits+bits > maxIntervalCodeBits {
			break
		}
		part.Layers, part.CodeBits = append(part.Layers, bits), part.CodeBits+bits
	}
	if method == Direct {
		style, _ := s.Target.Cheapest(part.CodeBits, 1<<s.width)
		part.Styles = []memory.Style{style}
		return s.with(c, part)
	}
	part.IndexBits = memory.IndexBits(s.spare(len(edges(spans, s.width))) + 1)
	for step := range part.IndexBits {
		style, _ := s.Target.Cheapest(s.width+part.CodeBits, max(2, 1<<step))
		part.Styles = append(part.Styles, style)
	}
	return s.with(c, part)
}
