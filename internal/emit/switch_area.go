package emit

import (
	"maps"
	"slices"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
)

// framePath is a switch without its lookup blocks.
func (m lutModel) framePath(l *action.Layout, labels *label.Layout, buffers []LinkQueues) float64 {
	const (
		// The frame's two ends with the headers that every switch has, and an executor's edits.
		ends, edits = 4200, 650
		// A parsed field is captured in three parsers, and chosen among them.
		parsedBit = 2.5
		stepDepth = 16
	)
	luts := ends + parsedBit*float64(l.Packet.Width-l.SetBits+l.RouteBits-l.GroupBits) + m.fifo(73+l.Note.Width+l.Tag.Width+12, stepDepth)
	if l.DataBits != 64 {
		luts += 3 * float64(max(l.DataBits, 64))
	}
	stage := edits + 3*float64(l.Ports) + m.link(l.Step.Width+2, stepDepth)
	for _, store := range append(slices.Collect(maps.Values(l.TableStores)), l.RouteStore, l.GroupStore) {
		if store != nil {
			luts += stage + m.ram(store.Entries) + m.ram(store.Steps) + m.link(store.Entries.Width+1, 2*stepDepth) + 3*float64(store.Entries.Width) + 40
		}
	}
	if l.ActionSet {
		argBits := float64(l.SetBits - l.RouteBits)
		luts += stage + argBits*float64(1+len(l.TableStores))
	}
	if labels != nil {
		luts += 2 * float64(labels.Stack.Width)
	}
	for _, spec := range l.Memories() {
		if spec.Counts {
			luts += m.counters(spec) + float64(spec.Banks[0].Width-32)
		}
	}
	for _, buffer := range buffers {
		luts += float64(buffer.Count) * m.storage(buffer.Width, buffer.Depth, memory.BlockRAM)
	}
	return luts
}
