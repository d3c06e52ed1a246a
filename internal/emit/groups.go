package emit

import (
	"fmt"

	"fsngen/internal/compile/group"
	"fsngen/internal/compile/memory"
)

// groupsView fills groups.v.tmpl. Its clocks count from the key.
type groupsView struct {
	*group.Layout
	Block                 blockView
	Stream                Stream
	TurnClock, CoreClocks int
}

const (
	// The clocks of fsngen_group_selector's candidates and picks, and that fsngen_expander takes.
	candidateClocks, selectorClocks, expanderClocks = 4, 12, 2
)

// Groups is the hardware of a group table.
func (t Target) Groups(l *group.Layout) (h Hardware) {
	bucketBits := memory.IndexBits(l.Buckets)
	v := groupsView{Layout: l, CoreClocks: t.ramClocks(l.Words) + selectorClocks}
	v.TurnClock = t.ramClocks(l.Words) + candidateClocks - t.blockClocks()
	v.Stream = Stream{
		Name: "groups", KeyBits: l.Key.Width, AnswerBits: bucketBits + 1, UserBits: t.userBits,
		Latency: v.CoreClocks + portClocks + expanderClocks, Last: true, QueueBits: l.Buckets + l.Group.Width + l.Version.Width,
	}
	v.Block = newBlockView("groups", "The group table", l.Memories(), append(v.Stream.ports(), Port{"port_up", false, l.Ports}))
	if l.Versioned {
		v.Block.Ports = append(v.Block.Ports, Port{"picked_version_and_group", true, l.Group.Width + 1})
	}
	h.addModule(v.Block.Module, "groups.v.tmpl", v)
	h.instances, h.luts = []blockView{v.Block}, t.area().groups(l)
	h.lookups = append(h.lookups, lookupView{
		Stream: v.Stream, writePort: writePort{l.Memories()}, KeyFields: l.Key.Fields,
		KeyDoc: "the group's slot, the ingress port (or 0), the flow's hash, and whether the packet must not be diverted again",
		AnswerDoc: fmt.Sprintf("a beat for each bucket, up to `tlast`; bit %d: picked, or 0 to drop; bits %d:0: its place in the group",
			bucketBits, bucketBits-1),
	})
	return h
}

// groups is the group table. Each bucket looks up its port, and compares two points with its sector's end.
func (m lutModel) groups(l *group.Layout) float64 {
	bucket := muxLUTs(l.Ports+1) + equalRate*float64(l.InPort.Width) + 2*17*m.Compare + 20
	turns := l.Turns()
	luts := m.ram(l.Words) + float64(l.Buckets)*bucket + m.stateRAM(turns.Width, turns.Depth) + 50 + m.counters(l.PacketCounts)
	if l.NoBucketCounts {
		return luts
	}
	return luts + m.counters(l.BucketCounts)
}
