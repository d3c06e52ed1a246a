package fsn

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// LongWords is the CAM for prefixes that are longer than the trie. Its memories are nil if there is none.
type LongWords struct {
	Rows, Results *memory.Spec
	Hop           memory.Field
}

func (l *Layout) longWords() LongWords {
	if l.Long == nil {
		return LongWords{}
	}
	name, doc := l.Family()+"_long", fmt.Sprintf("%s CAM for prefixes longer than /%d", l.Family(), l.End())
	word := &memory.Layout{Name: "result"}
	hop := word.Add("hop", l.HopBits, "the next hop of the entry with this number; an entry comes before all that cover it")
	return LongWords{l.Long.Spec(name+"_rows", doc), memory.NewSpec(name+"_results", doc+": next hops", l.Long.Entries, word), hop}
}

// longCAM holds the routes that are longer than the trie. The first entry that matches wins, so
// each lies before those that cover it. A free entry has NoHop.
type longCAM struct {
	layout  *Layout
	bank    *tcam.Bank
	entries []Route
}

func newLongCAM(l *Layout, routes []Route) (*longCAM, error) {
	c := &longCAM{l, tcam.NewBank(*l.Long, l.LongWords.Rows), slices.Repeat([]Route{{hop: NoHop}}, l.Long.Entries)}
	if len(routes) > len(c.entries) {
		return nil, c.full(len(routes))
	}
	// Sorted routes come before those that they cover. Spreading them out leaves room between.
	for i, route := range routes {
		at := len(c.entries) - 1 - i*len(c.entries)/len(routes)
		c.entries[at] = route
		c.bank.Set(at, c.pattern(route), nil)
	}
	return c, nil
}

func (c *longCAM) full(need int) error {
	return &memory.FullError{What: "the " + c.layout.LongWords.Rows.Doc, Unit: "entries", Need: need, Have: len(c.entries)}
}

func (c *longCAM) pattern(route Route) tcam.Pattern {
	bits := c.layout.AddressBits
	p, whole := tcam.NewPattern(bits), memory.Field{Width: bits}
	for i := range int(route.length) {
		if p.Mask.PutBit(whole, bits-1-i); route.key.bits(i, 1) == 1 {
			p.Value.PutBit(whole, bits-1-i)
		}
	}
	return p
}

func (c *longCAM) result(at int) memory.Write {
	word := memory.NewWord(c.layout.HopBits)
	word.Put(c.layout.LongWords.Hop, uint64(c.entries[at].hop))
	return memory.Write{Memory: c.layout.LongWords.Results, Index: at, Word: word}
}

func (c *longCAM) load(emit func(memory.Write)) {
	for at, route := range c.entries {
		if route.hop != NoHop {
			emit(c.result(at))
		}
	}
	c.bank.Load(emit)
}

func (c *longCAM) routes() []Route {
	return slices.DeleteFunc(slices.Clone(c.entries), func(r Route) bool { return r.hop == NoHop })
}

// find returns the entry of exactly that prefix, or -1.
func (c *longCAM) find(route Route) int {
	return slices.IndexFunc(c.entries, func(r Route) bool { return r.hop != NoHop && compareRoutes(r, route) == 0 })
}

func (c *longCAM) lookup(k key) Hop {
	for _, r := range c.entries {
		if r.hop != NoHop && r.key.agrees(k, int(r.length)) {
			return r.hop
		}
	}
	return NoHop
}

// set is Table.Set for a route that differs from what the CAM holds.
func (c *longCAM) set(route Route) (writes []memory.Write, err error) {
	emit := func(w memory.Write) { writes = append(writes, w) }
	switch at := c.find(route); {
	case route.hop == NoHop:
		c.clear(at, emit)
		return writes, nil
	case at >= 0:
		c.entries[at] = route
		emit(c.result(at))
	case len(c.routes()) == len(c.entries):
		return nil, c.full(len(c.entries) + 1)
	default:
		c.put(c.roomFor(route, emit), route, emit)
	}
	return append(writes, memory.Fence), nil
}

func (c *longCAM) put(at int, route Route, emit func(memory.Write)) {
	c.entries[at] = route
	emit(c.result(at))
	c.bank.Set(at, c.pattern(route), emit)
}

// clear ends in a fence, since a lookup that matched the entry has yet to read its next hop.
func (c *longCAM) clear(at int, emit func(memory.Write)) {
	c.entries[at].hop = NoHop
	c.bank.Clear(at, emit)
	emit(memory.Fence)
}

// bounds returns the last entry that lies within a route, and the first that covers it.
func (c *longCAM) bounds(route Route) (inner, outer int) {
	inner, outer = -1, len(c.entries)
	for at, r := range c.entries {
		switch {
		case r.hop == NoHop || r.length == route.length || !r.key.agrees(route.key, int(min(r.length, route.length))):
		case r.length > route.length:
			inner = at
		default:
			outer = min(outer, at)
		}
	}
	return inner, outer
}

// freeBetween returns the first free entry strictly between two, or -1.
func (c *longCAM) freeBetween(from, to int) int {
	for at := from + 1; at < to; at++ {
		if c.entries[at].hop == NoHop {
			return at
		}
	}
	return -1
}

// roomFor returns a free entry where a new route may lie, moving others if it must. Some entry is free.
func (c *longCAM) roomFor(route Route, emit func(memory.Write)) int {
	inner, outer := c.bounds(route)
	if at := c.freeBetween(inner, outer); at >= 0 {
		return at
	}
	if c.freeBetween(outer, len(c.entries)) >= 0 {
		return c.vacate(outer, true, emit)
	}
	return c.vacate(inner, false, emit)
}

// vacate moves an entry towards a free one that lies after it or before it, and first any that are in its way.
func (c *longCAM) vacate(at int, onward bool, emit func(memory.Write)) int {
	inner, outer := c.bounds(c.entries[at])
	to, blocker := c.freeBetween(inner, at), inner
	if onward {
		to, blocker = c.freeBetween(at, outer), outer
	}
	if to < 0 {
		to = c.vacate(blocker, onward, emit)
	}
	c.put(to, c.entries[at], emit)
	c.clear(at, emit)
	return at
}
