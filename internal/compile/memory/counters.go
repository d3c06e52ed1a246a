package memory

// Counting is how a block's counters are built. Its zero value is for counts that may come on every clock.
type Counting struct {
	// OnePort is for counts that never come on three clocks in a row. It takes a third of the RAM.
	OnePort bool `json:"one_port"`
	// InLUTs is the most such counters that go in LUT RAM.
	InLUTs int `json:"in_luts"`
}

// OnePortCounting puts in LUT RAM as many counters as leave time for their adder.
func (t Target) OnePortCounting() Counting {
	const twoRows = 32
	if t.LUTRAM {
		return Counting{true, twoRows}
	}
	return Counting{OnePort: true}
}

// New describes counters: an fsngen_counters, or an fsngen_tally for each word. One of 64 bits is read as two words, the low one first.
func (c Counting) New(name, doc string, counters, bits int) *Spec {
	word := &Layout{Name: "count"}
	word.Add("count", 32, "read only; wraps, and is never cleared")
	spec := NewSpec(name, doc, counters*bits/32, word)
	spec.Counts, spec.OnePort = true, c.OnePort
	piece := 32
	if !c.OnePort {
		piece, spec.Banks = 16, []Bank{{Width: bits, Depth: counters}}
	} else if counters <= c.InLUTs {
		spec.Style = LUTRAM
	}
	for range bits / piece {
		spec.Banks = append(spec.Banks, Bank{Width: piece, Depth: counters, Style: spec.Style})
	}
	return spec
}
