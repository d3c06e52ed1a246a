package golden

import (
	"slices"

	"fsngen/table"
)

// SetLabels puts a label stage before the flow tables. Later changes to it take effect at once.
func (s *Switch) SetLabels(labels *Labels) { s.labels = labels }

// LabelCounts returns how many frames the label stage has given each LabelVerdict.
func (s *Switch) LabelCounts() [4]uint64 { return s.labelCounts }

// passLabels says whether a packet goes on to the flow tables.
func (w *passage) passLabels(p *packet) bool {
	if w.labels == nil || len(p.labels) == 0 {
		return true
	}
	var stack []table.Segment
	for _, entry := range p.labels {
		stack = append(stack, table.Segment{Label: uint32(labelValue.of(entry)), TTL: uint8(labelTTL.of(entry))})
	}
	if labelBottom.of(p.labels[len(p.labels)-1]) == 0 {
		stack = append(stack, table.Segment{}) // a label that is cut off has no TTL left
	}
	result := w.labels.Forward(LabelPacket{Stack: stack})
	w.labelCounts[result.Verdict]++
	switch {
	case result.Verdict == UnknownLabel:
		w.result.Verdict = NoRoute
	case result.Verdict == ExpiredTTL:
		w.dies(p, TTLExpired)
	case result.Verdict == Forwarded:
		p.labels = slices.Delete(p.labels, 0, len(stack)-len(result.Stack))
		p.setInLabel(labelValue, uint64(result.Stack[0].Label))
		p.setInLabel(labelTTL, uint64(result.Stack[0].TTL))
		w.send(result.Port, p)
	case p.ipType == 0:
		w.result.Verdict = BadEdit
	default:
		p.popLabel(p.ipType)
		return true
	}
	return false
}
