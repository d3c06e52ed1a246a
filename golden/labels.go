package golden

import (
	"slices"

	"fsngen/table"
)

// LabelVerdict is what a node does with a packet.
type LabelVerdict int

// The verdicts.
const (
	UnknownLabel LabelVerdict = iota
	ExpiredTTL
	Forwarded
	Delivered
)

func (v LabelVerdict) String() string {
	return [...]string{"unknown label", "expired TTL", "forwarded", "delivered"}[v]
}

// LabelPacket has a stack, top first, or else takes its route's.
type LabelPacket struct {
	Route uint32
	Stack []table.Segment
}

// LabelResult has a port and a stack only if the packet is forwarded.
type LabelResult struct {
	Verdict LabelVerdict
	Port    uint32
	Stack   []table.Segment
}

// Labels is one node's label table. Its maps may be changed at will.
type Labels struct {
	Threshold int
	Swaps     map[uint32]table.Swap
	Pushes    map[uint32][]table.Segment
}

// NewLabels returns the model of a table.
func NewLabels(file *table.LabelFile) *Labels {
	l := &Labels{Threshold: file.Threshold, Swaps: map[uint32]table.Swap{}, Pushes: map[uint32][]table.Segment{}}
	for _, swap := range file.Swaps {
		l.Swaps[swap.In] = swap
	}
	for _, push := range file.Pushes {
		l.Pushes[push.Route] = push.Stack
	}
	return l
}

// Forward takes a packet through the node.
func (l *Labels) Forward(packet LabelPacket) LabelResult {
	stack := packet.Stack
	if len(stack) == 0 {
		stack = l.Pushes[packet.Route]
	}
	if len(stack) == 0 {
		return LabelResult{Verdict: UnknownLabel}
	}
	if int(stack[0].TTL) == l.Threshold {
		stack = stack[1:]
	}
	if len(stack) == 0 {
		return LabelResult{Verdict: Delivered}
	}
	if int(stack[0].TTL) <= l.Threshold {
		return LabelResult{Verdict: ExpiredTTL}
	}
	swap, known := l.Swaps[stack[0].Label]
	if !known {
		return LabelResult{Verdict: UnknownLabel}
	}
	stack = slices.Clone(stack)
	stack[0].Label = swap.Out
	stack[0].TTL--
	return LabelResult{Forwarded, swap.Port, stack}
}
