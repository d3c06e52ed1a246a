package hdlgen

import (
	"bytes"
	"fmt"
	"path/filepath"

	"fsngen/internal/compile/label"
	"fsngen/table"
)

const labelsFile = "boot.labels"

// Labels describes a design's label stage.
type Labels struct {
	File       string `json:"file"`
	SwapCount  int    `json:"swap_entries"`
	RouteCount int    `json:"push_entries"`
	label.Geometry

	layout *label.Layout
}

// Layout returns the label stage's words.
func (l *Labels) Layout() *label.Layout { return l.layout }

func (l *Labels) open() error {
	if l == nil {
		return nil
	}
	err := l.Check()
	if err == nil {
		l.layout = label.NewLayout(l.Geometry)
	}
	return err
}

// BootLabels reads the design's copy of the label table that it boots with.
func (d *Design) BootLabels() (*table.LabelFile, error) {
	if d.Labels == nil {
		return nil, fmt.Errorf("%s has no label stage; generate it with --labels", d.Dir)
	}
	return table.ReadLabels(filepath.Join(d.Dir, labelsFile))
}

// labelsView fills labels.v.tmpl.
type labelsView struct {
	*label.Layout
	Block                  blockView
	Stream                 Stream
	HashClocks, CoreClocks int
}

func (b *build) addLabels(file *table.LabelFile) error {
	c := b.design.Config
	labels := &Labels{File: labelsFile, SwapCount: len(file.Swaps), RouteCount: len(file.Pushes)}
	labels.Geometry = label.Plan(file, c.Ports, c.StackDepth, c.Headroom, b.target)
	if err := labels.open(); err != nil {
		return err
	}
	l := labels.layout
	placed, err := label.Compile(l, file)
	if err != nil {
		return err
	}
	b.addImages(l.Memories(), placed.Load)
	var text bytes.Buffer
	if err := table.WriteLabels(&text, file); err != nil {
		return err
	}
	b.files[labelsFile] = text.Bytes()

	const popClocks, swapClocks = 3, 2
	v := labelsView{Layout: l, HashClocks: b.hashClocks(l.Swaps)}
	v.CoreClocks = b.ramClocks(l.Pushes) + popClocks + v.HashClocks + swapClocks
	v.Stream = newStream(labelsBlock, l.Key.Width, l.Answer.Width, c.UserBits, v.CoreClocks)
	v.Block = newBlockView(labelsBlock, "The label stage", l.Memories(), v.Stream.ports())
	b.addModule(v.Block.Module, "labels.v.tmpl", v)
	b.blocks = append(b.blocks, v.Block)
	b.lookups = append(b.lookups, lookupView{
		Stream: v.Stream, writePort: writePort{l.Memories()}, KeyFields: l.Key.Fields,
		KeyDoc: "the packet's MPLS entries, the top one lowest; or, if it is not labelled, its route",
		AnswerDoc: fmt.Sprintf("bits %s: unknown label (0), expired TTL (1), forwarded (2) or delivered (3); if forwarded, bits %s: the port, and %s: the new stack",
			bitRange(l.Verdict), bitRange(l.Port), bitRange(l.Stack)),
	})
	b.design.Labels = labels
	return nil
}
