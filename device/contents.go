package device

import (
	"cmp"
	"errors"
	"slices"

	"fsngen/hdlgen"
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

func newContents(design *hdlgen.Design, from *snapshot) (*contents, error) {
	c := &contents{design: design}
	for _, kind := range kindsIn(design) {
		if err := kind.compile(c, from); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *contents) blocks() (all []block) {
	for _, kind := range kindsIn(c.design) {
		all = append(all, kind.of(c))
	}
	return all
}

// wholeWrites puts every table into hardware, whatever that held, and holds lookups meanwhile.
func (c *contents) wholeWrites() (writes []hdlgen.BusWrite) {
	emit := func(w memory.Write) { writes = c.design.Bus.AppendWrite(writes, w) }
	var words []memory.Write
	c.load(func(w memory.Write) {
		w.Word = slices.Clone(w.Word)
		words = append(words, w)
	})
	emit(memory.Hold)
	for _, w := range inAddressOrder(c.design.Bus, words) {
		emit(w)
	}
	emit(memory.Release)
	return withoutRestaging(writes)
}

// inAddressOrder sorts the words between fences, so that a bus can send them in runs. Of two for one
// address, the later stays later.
func inAddressOrder(bus hdlgen.Bus, words []memory.Write) []memory.Write {
	bases := map[string]uint32{}
	for _, window := range bus.Windows {
		bases[window.Name] = window.Base
	}
	start := 0
	for end := range len(words) + 1 {
		if end == len(words) || words[end].Memory == nil {
			slices.SortStableFunc(words[start:end], func(a, b memory.Write) int {
				if a.Memory == b.Memory {
					return cmp.Compare(a.Index, b.Index)
				}
				return cmp.Or(cmp.Compare(bases[a.Memory.Name], bases[b.Memory.Name]), cmp.Compare(a.Index, b.Index))
			})
			start = end + 1
		}
	}
	return words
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
		busWrites = slices.Grow(busWrites, 4*len(writes))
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
	if err := c.checkGroupUses(change); err != nil {
		return nil, err
	}
	for _, kind := range blockKinds {
		if kind.takes(change) && kind.isIn(c.design) {
			return kind.apply(c, change, mayHold)
		}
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
