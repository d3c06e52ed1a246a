package hdlgen

import (
	"cmp"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/internal/emit"
)

const defaultEntries = 32

// TCAM describes a bare TCAM, which boots empty.
type TCAM struct {
	tcam.Geometry
	rows *memory.Spec
}

// Rows describes the TCAM's window on the bus.
//
// Deprecated: It serves fsngen's own packages. Use Design.Memories.
func (t *TCAM) Rows() *memory.Spec { return t.rows }

func (t *TCAM) open() error {
	err := t.Check()
	if err == nil {
		t.rows = t.Spec(tcamBlock+"_rows", "the TCAM's rows")
	}
	return err
}

func (t *TCAM) memories() []*memory.Spec         { return []*memory.Spec{t.rows} }
func (t *TCAM) hardware(d *Design) emit.Hardware { return d.target().BareTCAM(t.Geometry, t.rows) }

func planTCAM(b *build) error {
	c := b.design.Config
	style, _ := c.tcamStyle()
	t := &TCAM{Geometry: tcam.Plan(c.KeyBits, cmp.Or(c.Entries, defaultEntries), style, b.target)}
	if err := t.open(); err != nil {
		return err
	}
	b.addImages(t.memories(), tcam.NewBank(t.Geometry, t.rows).Load)
	b.design.TCAM = t
	return nil
}
