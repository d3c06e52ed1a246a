package verify

import (
	"fmt"
	"math/rand/v2"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// labelSubject is the label stage.
type labelSubject struct {
	port   hdlgen.Stream
	layout *label.Layout
	random *rand.Rand
	model  *golden.Labels
	// labels and routes are those that the table has, or has had.
	labels, routes []uint32
	covered        labelCoverage
}

func (s *session) labelSubjects() []subject {
	if s.design.Labels == nil {
		return nil
	}
	return []subject{s.newLabelSubject()}
}

// newLabelSubject returns nil if the design has no label stage.
func (s *session) newLabelSubject() *labelSubject {
	if s.design.Labels == nil {
		return nil
	}
	l := &labelSubject{layout: s.design.Labels.Layout(), random: fork(s.random)}
	l.port, _ = s.design.Stream("labels")
	l.use(s.tables.Labels)
	return l
}

func (l *labelSubject) use(file *table.LabelFile) {
	l.model, l.labels, l.routes = golden.NewLabels(file), []uint32{table.FirstLabel}, []uint32{0}
	for _, swap := range file.Swaps {
		l.labels = append(l.labels, swap.In)
	}
	for _, push := range file.Pushes {
		l.routes = append(l.routes, push.Route)
	}
}

func (l *labelSubject) stream() hdlgen.Stream  { return l.port }
func (l *labelSubject) thorough() int          { return 32 * (len(l.labels) + len(l.routes)) }
func (l *labelSubject) coverage() fmt.Stringer { return &l.covered }

// label is mostly a known one, or else one bit away from that, or any.
func (l *labelSubject) label() uint32 {
	known := l.labels[l.random.IntN(len(l.labels))]
	switch l.random.IntN(8) {
	case 0:
		return max(known^1<<l.random.IntN(20), table.FirstLabel)
	case 1:
		return l.anyLabel()
	}
	return known
}

func (l *labelSubject) anyLabel() uint32 {
	return table.FirstLabel + l.random.Uint32N(table.LastLabel-table.FirstLabel+1)
}

func (l *labelSubject) route() uint32 {
	if l.random.IntN(4) == 0 {
		return l.random.Uint32N(1 << l.layout.RouteBits)
	}
	return l.routes[l.random.IntN(len(l.routes))]
}

// stack has TTLs at the threshold, on either side of it, and anywhere.
func (l *labelSubject) stack() []table.Segment {
	stack := make([]table.Segment, 1+l.random.IntN(l.layout.Depth))
	for i := range stack {
		above := []int{-1, 0, 0, 1, 1, 2, l.random.IntN(256), l.random.IntN(256)}[l.random.IntN(8)]
		stack[i] = table.Segment{Label: l.label(), TTL: uint8(l.model.Threshold + above), Class: uint8(l.random.IntN(8))}
	}
	return stack
}

func (l *labelSubject) draw(keys []byte) ([]byte, uint64) {
	var stack []table.Segment
	if l.random.IntN(4) > 0 {
		stack = l.stack()
	}
	first := len(keys)
	keys = l.layout.AppendKey(keys, l.route(), stack)
	return keys, l.expect(keys[first:])
}

func (l *labelSubject) forward(key []byte) golden.LabelResult {
	route, stack := l.layout.PacketOf(key)
	return l.model.Forward(golden.LabelPacket{Route: route, Stack: stack})
}

func (l *labelSubject) expect(key []byte) uint64 {
	result := l.forward(key)
	return answerOf(l.layout.AnswerBytes(int(result.Verdict), result.Port, result.Stack))
}

func (l *labelSubject) swap(in uint32) table.Swap {
	return table.Swap{In: in, Out: l.anyLabel(), Port: 1 + l.random.Uint32N(1<<l.layout.PortBits-1)}
}

func (l *labelSubject) propose() (change device.Change, keys [][]byte) {
	swap, push := l.swap(l.label()), table.Push{Route: l.route(), Stack: l.stack()}
	change = device.Change{Label: &device.LabelChange{Swap: &swap}, Delete: l.random.IntN(3) == 0}
	if kind := l.random.IntN(20); kind == 0 {
		change = device.Change{Label: &device.LabelChange{Threshold: l.random.IntN(9)}}
	} else if kind < 8 {
		change.Label = &device.LabelChange{Push: &push}
	}
	if len(l.model.Swaps) < l.layout.Table.Depth/2 {
		l.labels = append(l.labels, swap.In)
	}
	keys = append(keys, l.layout.AppendKey(nil, push.Route, nil), l.layout.AppendKey(nil, 0, []table.Segment{{Label: swap.In, TTL: 255}}))
	for range 6 {
		key, _ := l.draw(nil)
		keys = append(keys, key)
	}
	return change, keys
}

func (l *labelSubject) changed(change device.Change) bool {
	switch c := change.Label; {
	case c.Swap != nil:
		_, present := l.model.Swaps[c.Swap.In]
		if l.model.Swaps[c.Swap.In] = *c.Swap; change.Delete {
			delete(l.model.Swaps, c.Swap.In)
			return present
		}
	case c.Push != nil:
		_, present := l.model.Pushes[c.Push.Route]
		if l.model.Pushes[c.Push.Route] = c.Push.Stack; change.Delete {
			delete(l.model.Pushes, c.Push.Route)
			return present
		}
	default:
		l.model.Threshold = c.Threshold
	}
	return true
}

func (l *labelSubject) loadRandom(emit func(memory.Write)) {
	placed, _ := label.Compile(l.layout, &table.LabelFile{Threshold: l.random.IntN(255)})
	for range min(l.layout.Table.Depth, 2000) {
		_, _ = placed.SetSwap(l.swap(l.anyLabel()), false) // those that find no room are left out
	}
	l.use(placed.File())
	for range min(l.layout.Pushes.Depth, 2000) {
		_, _ = placed.SetPush(table.Push{Route: l.random.Uint32N(1 << l.layout.RouteBits), Stack: l.stack()}, false)
	}
	l.use(placed.File())
	placed.Load(emit)
}

func (l *labelSubject) describeKey(key []byte) string {
	route, stack := l.layout.PacketOf(key)
	return fmt.Sprintf("%+v", golden.LabelPacket{Route: route, Stack: stack})
}

func (l *labelSubject) describeAnswer(digest uint64) string { return fmt.Sprintf("digest %#x", digest) }

func (l *labelSubject) describeWide(key, data []byte) (want, got string) {
	verdict, port, stack := l.layout.AnswerOf(data)
	return fmt.Sprintf("%+v", l.forward(key)), fmt.Sprintf("%+v", golden.LabelResult{Verdict: golden.LabelVerdict(verdict), Port: port, Stack: stack})
}

// saw counts the verdicts that leave the stage, for its own counters to be checked against.
func (l *labelSubject) saw(data []byte) {
	l.covered.Verdicts[memory.WordOf(data).Get(l.layout.Verdict)]++
}

func (l *labelSubject) counterReads(bus hdlgen.Bus) (reads []access) {
	for verdict, count := range l.covered.Verdicts {
		reads = append(reads, access{
			verilator.Read(bus.Address(l.layout.Counts, verdict)), fmt.Sprint("reading the count of ", golden.LabelVerdict(verdict)), okay, &count,
		})
	}
	return reads
}

type labelCoverage struct {
	Verdicts [4]uint32 `json:"verdicts"`
}

func (c *labelCoverage) String() string {
	return fmt.Sprintf("%d forwarded, %d delivered, %d with an unknown label, %d expired",
		c.Verdicts[golden.Forwarded], c.Verdicts[golden.Delivered], c.Verdicts[golden.UnknownLabel], c.Verdicts[golden.ExpiredTTL])
}
