package device

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
)

// contents is the driver's copy of every table, as it lies in the hardware.
type contents struct {
	design  *hdlgen.Design
	routes  *routeBlock
	flows   *flowBlock
	tcam    *tcamBlock
	groups  *groupBlock
	labels  labelBlock
	actions actionBlock
	blocks  []block
	// sum is a checksum of all that has been written and changed.
	sum uint32
}

// block is the tables of one kind.
type block interface {
	load(emit func(memory.Write))
	save(to *snapshot)
}

func newContents(design *hdlgen.Design, from *snapshot) (c *contents, err error) {
	c = &contents{design: design, sum: design.Bus.Identity}
	if design.Routes != nil {
		if c.routes, err = newRouteBlock(design, from); err != nil {
			return nil, err
		}
		c.blocks = append(c.blocks, c.routes)
	}
	if design.Flows != nil {
		if c.flows, err = newFlowBlock(design, from); err != nil {
			return nil, err
		}
		c.blocks = append(c.blocks, c.flows)
	}
	if design.TCAM != nil {
		c.tcam = newTCAMBlock(design, from)
		c.blocks = append(c.blocks, c.tcam)
	}
	if design.Groups != nil {
		if c.groups, err = newGroupBlock(design, from); err != nil {
			return nil, err
		}
		c.blocks = append(c.blocks, c.groups)
		c.noteOccupancy()
	}
	if design.Labels != nil {
		if c.labels.Table, err = label.Compile(design.Labels.Layout(), &from.Labels); err != nil {
			return nil, err
		}
		c.blocks = append(c.blocks, c.labels)
	}
	if design.Switch != nil {
		return c, c.addActions(from)
	}
	return c, nil
}

func (c *contents) load(emit func(memory.Write)) {
	for _, b := range c.blocks {
		b.load(emit)
	}
}

func (c *contents) snapshot() (s snapshot) {
	for _, b := range c.blocks {
		b.save(&s)
	}
	return s
}

var errNoBlock = errors.New("the design has no block for it")

// plan makes a step's changes in the copy, and returns the writes that make them in the hardware.
func (c *contents) plan(s step) (busWrites []hdlgen.BusWrite, err error) {
	if s.Lines != nil {
		c.flows.reline(*s.Lines)
		c.sum++
	}
	for _, change := range s.Changes {
		writes, err := c.apply(change, s.MayHold)
		if err != nil {
			return nil, refusal(change.String(), err)
		}
		if change.Flow != nil || change.FullAt != nil {
			writes = append(writes, c.noteOccupancy()...)
		}
		for _, w := range writes {
			busWrites = c.design.Bus.AppendWrite(busWrites, w)
		}
	}
	busWrites = withoutRestaging(busWrites)
	c.note(busWrites)
	return busWrites, nil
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

func (c *contents) note(writes []hdlgen.BusWrite) {
	bytes := make([]byte, 1, 1+8*len(writes))
	for _, w := range writes {
		bytes = binary.LittleEndian.AppendUint64(bytes, uint64(w.Address)<<32|uint64(w.Data))
	}
	c.sum = crc32.Update(c.sum, crc32.IEEETable, bytes)
}

// What STAMP holds when it names no saved history.
const (
	bootStamp    = 0
	unsavedStamp = 1
)

// stamp sums the writes that led here, so a history that replays to other writes, as one from
// another release may, is not believed.
func (c *contents) stamp() uint32 { return max(c.sum, unsavedStamp+1) }
