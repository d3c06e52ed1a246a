package device

import (
	"errors"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
)

// contents is the driver's copy of every table, as it lies in the hardware. It is saved by package
// frozen, whose rules all that it leads to must keep.
type contents struct {
	design  *hdlgen.Design
	routes  *routeBlock
	flows   *flowBlock
	tcam    *tcamBlock
	groups  *groupBlock
	labels  labelBlock
	actions actionBlock
}

// block is the tables of one kind.
type block interface {
	load(emit func(memory.Write))
	save(to *snapshot)
}

func newContents(design *hdlgen.Design, from *snapshot) (c *contents, err error) {
	c = &contents{design: design}
	if design.Routes != nil {
		if c.routes, err = newRouteBlock(design, from); err != nil {
			return nil, err
		}
	}
	if design.Flows != nil {
		if c.flows, err = newFlowBlock(design, from); err != nil {
			return nil, err
		}
	}
	if design.TCAM != nil {
		c.tcam = newTCAMBlock(design, from)
	}
	if design.Groups != nil {
		if c.groups, err = newGroupBlock(design, from); err != nil {
			return nil, err
		}
		c.noteOccupancy()
	}
	if design.Labels != nil {
		if c.labels.Table, err = label.Compile(design.Labels.Layout(), &from.Labels); err != nil {
			return nil, err
		}
	}
	if design.Switch != nil {
		return c, c.addActions(from)
	}
	return c, nil
}

func (c *contents) blocks() (all []block) {
	add := func(b block, present bool) {
		if present {
			all = append(all, b)
		}
	}
	add(c.routes, c.routes != nil)
	add(c.flows, c.flows != nil)
	add(c.tcam, c.tcam != nil)
	add(c.groups, c.groups != nil)
	add(c.labels, c.labels.Table != nil)
	add(c.actions, c.actions.Table != nil)
	return all
}

// wholeWrites puts every table into hardware, whatever that held, and holds lookups meanwhile.
func (c *contents) wholeWrites() (writes []hdlgen.BusWrite) {
	emit := func(w memory.Write) { writes = c.design.Bus.AppendWrite(writes, w) }
	emit(memory.Hold)
	c.load(emit)
	emit(memory.Release)
	return withoutRestaging(writes)
}

func (c *contents) load(emit func(memory.Write)) {
	for _, b := range c.blocks() {
		b.load(emit)
	}
}

func (c *contents) snapshot() (s snapshot) {
	for _, b := range c.blocks() {
		b.save(&s)
	}
	return s
}

var errNoBlock = errors.New("the design has no block for it")

// plan makes a step's changes in the copy, and returns the writes that make them in the hardware.
func (c *contents) plan(s step) (busWrites []hdlgen.BusWrite, err error) {
	if s.Lines != nil {
		c.flows.reline(*s.Lines)
	}
	for i, change := range s.Changes {
		writes, err := c.apply(change, s.MayHold)
		if err != nil {
			return nil, changeError{refusal(change.String(), err), i}
		}
		if change.Flow != nil || change.FullAt != nil {
			writes = append(writes, c.noteOccupancy()...)
		}
		for _, w := range writes {
			busWrites = c.design.Bus.AppendWrite(busWrites, w)
		}
	}
	return withoutRestaging(busWrites), nil
}

func (c *contents) apply(change Change, mayHold bool) ([]memory.Write, error) {
	if c.design.Switch != nil {
		return c.applyInSwitch(change, mayHold)
	}
	return c.applyLookup(change, mayHold)
}

func (c *contents) applyLookup(change Change, mayHold bool) ([]memory.Write, error) {
	switch err := c.checkGroupUses(change); {
	case err != nil:
		return nil, err
	case change.Route != nil && c.routes != nil:
		return c.routes.apply(*change.Route, change.Delete)
	case change.Flow != nil && c.flows != nil:
		return c.flows.apply(*change.Flow, change.Delete, mayHold)
	case change.Group != nil && c.groups != nil:
		return c.applyGroup(*change.Group, change.Delete)
	case change.Label != nil && c.labels.Table != nil:
		return c.labels.apply(*change.Label, change.Delete)
	case change.FullAt != nil && c.groups != nil:
		c.groups.fullAt = change.FullAt.Percent
		return nil, nil
	case change.Entry != nil && c.tcam != nil:
		return c.tcam.apply(*change.Entry, change.Delete)
	}
	return nil, errNoBlock
}

// withoutRestaging drops the writes that would give a DATA register the value that it has.
func withoutRestaging(writes []hdlgen.BusWrite) []hdlgen.BusWrite {
	staged := map[uint32]uint32{}
	return slices.DeleteFunc(writes, func(w hdlgen.BusWrite) bool {
		if w.Address < hdlgen.RegData || w.Address >= hdlgen.RegData+maxStagedBytes {
			return false
		}
		held, known := staged[w.Address]
		staged[w.Address] = w.Data
		return known && held == w.Data
	})
}

// maxStagedBytes keeps within the registers' window, whose least size is twice RegData.
const maxStagedBytes = hdlgen.RegData
