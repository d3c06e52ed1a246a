package hdlgen

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"

	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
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
//
// Deprecated: It serves fsngen's own packages. The datasheet gives the same words.
func (l *Labels) Layout() *label.Layout { return l.layout }

func (l *Labels) open() error {
	err := l.Check()
	if err == nil {
		l.layout = label.NewLayout(l.Geometry)
	}
	return err
}

func (l *Labels) memories() []*memory.Spec         { return l.layout.Memories() }
func (l *Labels) hardware(d *Design) emit.Hardware { return d.target().Labels(l.layout) }

func (l *Labels) bootFile() string {
	if l.SwapCount+l.RouteCount == 0 {
		return ""
	}
	return l.File
}

// BootLabels reads the design's copy of the label table that it boots with.
func (d *Design) BootLabels() (*table.LabelFile, error) {
	if d.Labels == nil {
		return nil, fmt.Errorf("%s has no label stage; generate it with --labels", d.Dir)
	}
	return table.ReadLabels(filepath.Join(d.Dir, labelsFile))
}

func planLabels(b *build) error {
	c, file := b.design.Config, cmp.Or(b.tables.Labels, &table.LabelFile{Threshold: table.DefaultThreshold})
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

	b.design.Labels = labels
	return nil
}
