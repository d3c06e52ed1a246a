// Package label compiles a node's label table into the memories of the label stage.
package label

import (
	"errors"
	"fmt"

	"fsngen/internal/compile/cuckoo"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const (
	labelBits, entryBits                = 20, 32
	leastDepth, leastRoutes, leastSwaps = 4, 16, 12
)

// Geometry fixes the hardware of a label stage.
type Geometry struct {
	// Depth is the most labels in a stack.
	Depth     int          `json:"depth"`
	PortBits  int          `json:"port_bits"`
	RouteBits int          `json:"route_bits"`
	PushStyle memory.Style `json:"push_style"`
	Swaps     cuckoo.Shape `json:"swaps"`
}

// Plan makes room for a table, and for at least so many ports and so deep a stack.
func Plan(file *table.LabelFile, ports, depth, headroom int, target memory.Target) Geometry {
	g, routes := Geometry{Depth: max(depth, leastDepth)}, 0
	for _, push := range file.Pushes {
		g.Depth, routes = max(g.Depth, len(push.Stack)), max(routes, int(push.Route)+1)
	}
	for _, swap := range file.Swaps {
		ports = max(ports, int(swap.Port))
	}
	g.PortBits, g.RouteBits = memory.IndexBits(ports+1), memory.IndexBits(max(leastRoutes, memory.WithHeadroom(routes, headroom)))
	g.PushStyle, _ = target.Cheapest(g.Depth*entryBits+1, 1<<g.RouteBits)
	g.Swaps = cuckoo.Plan(labelBits, labelBits+g.PortBits, max(leastSwaps, memory.WithHeadroom(len(file.Swaps), headroom)), target)
	if block := memory.IndexBits(target.Shapes[0].Depth); g.Swaps.Style == memory.BlockRAM {
		g.Swaps.IndexBits = max(g.Swaps.IndexBits, block)
	}
	for ; ; g.Swaps.Seed++ {
		if _, err := Compile(NewLayout(g), file); err == nil || g.Swaps.Seed > 4*cuckoo.Seeds {
			return g
		}
		if g.Swaps.Seed%cuckoo.Seeds == cuckoo.Seeds-1 {
			g.Swaps.IndexBits++
		}
	}
}

// Check refuses a geometry that Plan could not have made.
func (g Geometry) Check() error {
	if g.Depth < 2 || g.Depth > table.MaxStackDepth || g.PortBits < 1 || g.PortBits > 16 || g.RouteBits < 1 || g.RouteBits > 24 ||
		!g.Swaps.Valid() || g.Swaps.KeyBits != labelBits || g.Swaps.CodeBits != labelBits+g.PortBits {
		return errors.New("the label stage's sizes are out of range")
	}
	return nil
}

// Layout declares the label stage's lookup, answer and words. A stack is MPLS label stack entries,
// the top one lowest.
type Layout struct {
	Geometry
	Key, Answer                      *memory.Layout
	Stack, Route, Labelled           memory.Field
	Port, Verdict, Present           memory.Field
	Pushes, Table, Threshold, Counts *memory.Spec
}

// NewLayout lays out the words of a geometry.
func NewLayout(g Geometry) *Layout {
	l, stack := &Layout{Geometry: g}, &memory.Layout{}
	l.Stack = stack.Add("stack", g.Depth*entryBits, "label stack entries, the top one lowest")
	l.Key, l.Answer = stack.Variant("key"), stack.Variant("answer")
	l.Route, l.Labelled = l.Key.Add("route", g.RouteBits, ""), l.Key.Add("labelled", 1, "")
	l.Port, l.Verdict = l.Answer.Add("port", g.PortBits, ""), l.Answer.Add("verdict", 2, "")

	push := stack.Variant("push")
	l.Present = push.Add("present", 1, "the route that is this word's index has a stack")
	l.Pushes = memory.NewSpec("label_pushes", "the label stage's routes", 1<<g.RouteBits, push)
	l.Pushes.Style = g.PushStyle
	l.Table = g.Swaps.Spec("label_swaps", "the label stage's swaps", fmt.Sprintf("{port in %d bits, new label}", g.PortBits))
	threshold := &memory.Layout{Name: "setting"}
	threshold.Add("ttl", 8, "in word 0: the TTL at which a label is popped")
	l.Threshold = memory.NewSpec("label_threshold", "the label stage's threshold", 2, threshold)
	l.Threshold.Style = memory.Registers
	l.Counts = memory.Counting{}.New("label_verdicts", "packets by verdict", 4, 32)
	return l
}

// Memories lists the tables and the counters.
func (l *Layout) Memories() []*memory.Spec {
	return []*memory.Spec{l.Pushes, l.Table, l.Threshold, l.Counts}
}

const bottomOfStack = 1 << 8

// putStack fills the low pieces of a word, which is where every stack lies.
func putStack(word memory.Word, stack []table.Segment) {
	for i, segment := range stack {
		if word[i] = segment.Label<<12 | uint32(segment.Class&7)<<9 | uint32(segment.TTL); i == len(stack)-1 {
			word[i] |= bottomOfStack
		}
	}
}

// stackOf reads entries down to the bottom one.
func (l *Layout) stackOf(word memory.Word) (stack []table.Segment) {
	for _, entry := range word[:l.Depth] {
		stack = append(stack, table.Segment{Label: entry >> 12, Class: uint8(entry >> 9 & 7), TTL: uint8(entry)})
		if entry&bottomOfStack != 0 {
			break
		}
	}
	return stack
}

// AppendKey appends a packet as a lookup's tdata, lowest byte first. With no stack it takes its route's.
func (l *Layout) AppendKey(keys []byte, route uint32, stack []table.Segment) []byte {
	word := memory.NewWord(l.Key.Width)
	putStack(word, stack)
	word.Put(l.Route, uint64(route))
	word.PutFlag(l.Labelled, len(stack) > 0)
	return word.AppendBytes(keys, l.Key.Width)
}

// PacketOf undoes AppendKey.
func (l *Layout) PacketOf(key []byte) (route uint32, stack []table.Segment) {
	word := memory.WordOf(key)
	if word.Get(l.Labelled) != 0 {
		stack = l.stackOf(word)
	}
	return word.Get(l.Route), stack
}

// AnswerBytes packs an answer as tdata. Only a forwarded packet has a port and a stack.
func (l *Layout) AnswerBytes(verdict int, port uint32, stack []table.Segment) []byte {
	word := memory.NewWord(l.Answer.Width)
	putStack(word, stack)
	word.Put(l.Port, uint64(port))
	word.Put(l.Verdict, uint64(verdict))
	return word.AppendBytes(nil, l.Answer.Width)
}

// AnswerOf undoes AnswerBytes.
func (l *Layout) AnswerOf(data []byte) (verdict int, port uint32, stack []table.Segment) {
	word := memory.WordOf(data)
	if port = word.Get(l.Port); port != 0 {
		stack = l.stackOf(word)
	}
	return int(word.Get(l.Verdict)), port, stack
}
