package device

import (
	"errors"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

type labelKind struct{}

func (labelKind) isIn(d *hdlgen.Design) bool     { return d.Labels != nil }
func (labelKind) layouts(d *hdlgen.Design) []any { return []any{d.Labels.Layout()} }
func (labelKind) of(c *contents) block           { return c.labels }
func (labelKind) takes(change Change) bool       { return change.Label != nil }

func (labelKind) compile(c *contents, from *snapshot) (err error) {
	c.labels.Table, err = label.Compile(c.design.Labels.Layout(), &from.Labels)
	return err
}

func (labelKind) apply(c *contents, change Change, _ bool) ([]memory.Write, error) {
	return c.labels.apply(*change.Label, change.Delete)
}

// LabelChange is one thing to change in the label stage. It has a Swap, a Push, or else a Threshold.
type LabelChange struct {
	Swap *table.Swap
	Push *table.Push
	// Threshold is the TTL at which a label is popped.
	Threshold int
}

// labelBlock is the label stage's table.
type labelBlock struct{ *label.Table }

func (b labelBlock) load(emit func(memory.Write)) { b.Load(emit) }
func (b labelBlock) save(to *snapshot)            { to.Labels = *b.File() }

func (b labelBlock) apply(change LabelChange, remove bool) ([]memory.Write, error) {
	switch {
	case change.Swap != nil:
		return b.SetSwap(*change.Swap, remove)
	case change.Push != nil:
		return b.SetPush(*change.Push, remove)
	}
	return b.SetThreshold(change.Threshold)
}

// addLabels sets swaps before the routes that use them, and removes them after.
func (diff *difference) addLabels(held, wanted *table.LabelFile) {
	if held.Threshold != wanted.Threshold {
		diff.set(Change{Label: &LabelChange{Threshold: wanted.Threshold}}, true)
	}
	swaps, pushes := map[uint32]table.Swap{}, map[uint32][]table.Segment{}
	for _, swap := range held.Swaps {
		swaps[swap.In] = swap
	}
	for _, push := range held.Pushes {
		pushes[push.Route] = push.Stack
	}
	for _, swap := range wanted.Swaps {
		if old, present := swaps[swap.In]; old != swap {
			diff.set(Change{Label: &LabelChange{Swap: &swap}}, present)
		}
		delete(swaps, swap.In)
	}
	for _, push := range wanted.Pushes {
		if old, present := pushes[push.Route]; !slices.Equal(old, push.Stack) {
			diff.set(Change{Label: &LabelChange{Push: &push}}, present)
		}
		delete(pushes, push.Route)
	}
	for _, push := range held.Pushes {
		if pushes[push.Route] != nil {
			diff.remove(Change{Label: &LabelChange{Push: &push}})
		}
	}
	for _, swap := range held.Swaps {
		if _, unwanted := swaps[swap.In]; unwanted {
			diff.remove(Change{Label: &LabelChange{Swap: &swap}})
		}
	}
}

// Labels returns the label table that the device holds, or nil.
func (d *Device) Labels() *table.LabelFile {
	if !d.Known() || d.contents.labels.Table == nil {
		return nil
	}
	return d.contents.labels.File()
}

// LabelCounts reads the packets that had an unknown label, had an expired TTL, were forwarded and
// were delivered. The counts wrap at 2^32 and are never cleared.
func (d *Device) LabelCounts() (counts [4]uint32, err error) {
	if d.design.Labels == nil {
		return counts, errors.New("the design has no label stage")
	}
	for verdict := 0; verdict < len(counts) && err == nil; verdict++ {
		counts[verdict], err = d.bus.Read(d.design.Bus.Address(d.design.Labels.Layout().Counts, verdict))
	}
	return counts, d.vouch(err)
}
