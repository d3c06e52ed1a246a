package verify

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const (
	drawsPerLabel   = 8
	maxRandomLabels = 2000
)

// labelSubject is the label stage.
type labelSubject struct {
	port   hdlgen.Stream
	layout *label.Layout
	random *rand.Rand
	model  *golden.Labels
	// labels and routes are those that the table has, or has had.
	labels, routes []uint32
	drawn          int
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
	l.use(s.ledger.labels)
	return l
}

func (l *labelSubject) use(model *golden.Labels) {
	l.model, l.drawn = model, 0
	l.labels = append(slices.Sorted(maps.Keys(model.Swaps)), table.FirstLabel)
	l.routes = append(slices.Sorted(maps.Keys(model.Pushes)), 0)
}

// labelFile lists a model in order of labels and routes.
func labelFile(model *golden.Labels) *table.LabelFile {
	file := &table.LabelFile{Threshold: model.Threshold, Swaps: sortedValues(model.Swaps)}
	for _, route := range slices.Sorted(maps.Keys(model.Pushes)) {
		file.Pushes = append(file.Pushes, table.Push{Route: route, Stack: model.Pushes[route]})
	}
	return file
}

func (l *labelSubject) stream() hdlgen.Stream  { return l.port }
func (l *labelSubject) thorough() int          { return drawsPerLabel * (len(l.labels) + len(l.routes)) }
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
	packet := golden.LabelPacket{Route: l.route()}
	if l.random.IntN(4) > 0 {
		packet.Stack = l.stack()
	}
	// Some draws go through the entries in turn.
	if turn := l.drawn / drawsPerLabel % (len(l.labels) + len(l.routes)); l.drawn%drawsPerLabel == 0 && turn < len(l.labels) {
		packet.Stack = l.stack()
		packet.Stack[0].Label, packet.Stack[0].TTL = l.labels[turn], 255
	} else if l.drawn%drawsPerLabel == 0 {
		packet = golden.LabelPacket{Route: l.routes[turn-len(l.labels)]}
	}
	l.drawn++
	return l.layout.AppendKey(keys, packet.Route, packet.Stack), l.answer(l.model.Forward(packet))
}

// answer packs a result itself, since the layout's packer also fills the table of stacks.
func (l *labelSubject) answer(result golden.LabelResult) uint64 {
	word := memory.NewWord(l.layout.Answer.Width)
	for i, segment := range result.Stack {
		if word[i] = segment.Label<<12 | uint32(segment.Class)<<9 | uint32(segment.TTL); i == len(result.Stack)-1 {
			word[i] |= 1 << 8
		}
	}
	word.Put(l.layout.Port, uint64(result.Port))
	word.Put(l.layout.Verdict, uint64(result.Verdict))
	return answerOf(word.AppendBytes(nil, l.layout.Answer.Width))
}

func (l *labelSubject) forward(key []byte) golden.LabelResult {
	route, stack := l.layout.PacketOf(key)
	return l.model.Forward(golden.LabelPacket{Route: route, Stack: stack})
}

func (l *labelSubject) expect(key []byte) uint64 { return l.answer(l.forward(key)) }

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

func (l *labelSubject) loadRandom(emit func(memory.Write)) error {
	empty := &table.LabelFile{Threshold: l.random.IntN(255)}
	model := golden.NewLabels(empty)
	placed, err := label.Compile(l.layout, empty)
	for n := 0; n < min(l.layout.Table.Depth, maxRandomLabels) && err == nil; n++ {
		swap := l.swap(l.anyLabel())
		// Those that find no room are left out, but an empty table has room.
		if _, refusal := placed.SetSwap(swap, false); refusal == nil {
			model.Swaps[swap.In] = swap
		} else if n == 0 {
			err = refusal
		}
	}
	l.use(model)
	for n := 0; n < min(l.layout.Pushes.Depth, maxRandomLabels) && err == nil; n++ {
		push := table.Push{Route: l.random.Uint32N(1 << l.layout.RouteBits), Stack: l.stack()}
		model.Pushes[push.Route] = slices.Clone(push.Stack)
		_, err = placed.SetPush(push, false)
	}
	if err != nil {
		return tableFaultf("a sound label table does not compile: %w", err)
	}
	l.use(model)
	placed.Load(emit)
	return nil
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

func (l *labelSubject) compareCounts(driver *device.Device) error {
	counts, err := driver.LabelCounts()
	for verdict, count := range l.covered.Verdicts {
		if err == nil && counts[verdict] != count {
			return tableFaultf("reading the count of %s gave %#x, not %#x", golden.LabelVerdict(verdict), counts[verdict], count)
		}
	}
	return err
}

type labelCoverage struct {
	Verdicts [4]uint32 `json:"verdicts"`
}

func (c *labelCoverage) String() string {
	return fmt.Sprintf("%d forwarded, %d delivered, %d with an unknown label, %d expired",
		c.Verdicts[golden.Forwarded], c.Verdicts[golden.Delivered], c.Verdicts[golden.UnknownLabel], c.Verdicts[golden.ExpiredTTL])
}
