package device

import (
	"errors"
	"fmt"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// actionKind takes no change of its own: applyInSwitch follows those of the other blocks.
type actionKind struct{}

func (actionKind) isIn(d *hdlgen.Design) bool     { return d.Switch != nil }
func (actionKind) layouts(d *hdlgen.Design) []any { return []any{d.Switch.Layout()} }
func (actionKind) of(c *contents) block           { return c.actions }
func (actionKind) takes(_ Change) bool            { return false }

func (actionKind) compile(c *contents, from *snapshot) (err error) {
	return c.addActions(from)
}

func (actionKind) apply(*contents, Change, bool) ([]memory.Write, error) {
	return nil, errNoBlock
}

// actionBlock is the switch's programs. They follow from the other tables, so it saves nothing.
type actionBlock struct{ *action.Table }

func (b actionBlock) load(emit func(memory.Write)) { b.Load(emit) }
func (actionBlock) save(*snapshot)                 {}

func (c *contents) addActions(from *snapshot) (err error) {
	sources := action.Sources{Flows: &from.Flows, Groups: from.Groups}
	if c.routes != nil {
		sources.NextHops = c.routes.names
	}
	if c.groups != nil {
		sources.BucketBits = memory.IndexBits(c.design.Groups.Buckets)
	}
	c.actions.Table, err = action.Compile(c.design.Switch.Layout(), sources, c.groupSlot)
	return err
}

func (c *contents) groupSlot(id uint32) (int, bool) { return c.groups.Slot(id) }

// applyInSwitch makes a change together with its programs. Those are written first, so that they
// are there when the lookup block begins to name them.
func (c *contents) applyInSwitch(change Change, mayHold bool) ([]memory.Write, error) {
	pending, oldIndex, err := c.reserve(change)
	if err != nil {
		return nil, err
	}
	writes, err := c.applyLookup(change, mayHold)
	if err != nil {
		pending.Cancel()
		return nil, err
	}
	index, present := c.programIndex(change)
	if present {
		writes = slices.Concat(pending.Commit(index), writes, []memory.Write{memory.Fence})
	}
	if gone := oldIndex >= 0 && (!present || index != oldIndex); gone && change.Flow != nil {
		c.actions.FreeFlow(change.Flow.Table, oldIndex)
	} else if gone && change.Group != nil {
		c.actions.FreeGroup(oldIndex)
	}
	return writes, nil
}

func (c *contents) reserve(change Change) (pending action.Pending, oldIndex int, err error) {
	oldIndex, present := c.programIndex(change)
	if !present {
		oldIndex = -1
	}
	switch {
	case change.Delete:
	case change.Flow != nil:
		pending, err = c.actions.ReserveFlow(&c.flows.names, *change.Flow)
	case change.Group != nil && c.groups != nil:
		pending, err = c.actions.ReserveGroup(*change.Group)
	case change.Route != nil && c.routes != nil && !present:
		pending, err = c.actions.ReserveNextHop(change.Route.NextHop)
	}
	return pending, oldIndex, err
}

// programIndex is the entry of the first program of what a change is about, if that is there.
func (c *contents) programIndex(change Change) (int, bool) {
	switch {
	case change.Flow != nil && c.flows.tables[change.Flow.Table] != nil:
		return c.flows.tables[change.Flow.Table].Number(*change.Flow)
	case change.Group != nil && c.groups != nil:
		slot, present := c.groups.Slot(change.Group.ID)
		return c.actions.GroupIndex(slot, c.groups.SecondVersion(slot)), present
	case change.Route != nil && c.routes != nil && !change.Delete:
		number, present := c.routes.numbers[change.Route.NextHop]
		return int(number), present
	}
	return 0, false
}

var errNoSwitch = errors.New("the design is not a switch; generate it with --blocks switch")

// PortCounts is what a port has received and sent. Port 0 is the controller.
type PortCounts struct {
	RxPackets, TxPackets uint32
	RxBytes, TxBytes     uint64
}

// FlowCounts reads the frames and bytes of the rule number that a flow has. Like every counter they
// wrap and are never cleared, so a new flow starts from what earlier ones left.
func (d *Device) FlowCounts(flow table.Flow) (packets uint32, bytes uint64, err error) {
	number, present := d.FlowNumber(flow)
	if d.design.Switch == nil {
		return 0, 0, errNoSwitch
	} else if !d.Known() {
		return 0, 0, d.lost
	} else if !present {
		return 0, 0, fmt.Errorf("there is no flow %s", flow)
	}
	store := d.design.Switch.Layout().TableStores[flow.Table]
	packets, bytes, err = d.readTraffic(store.Packets, store.Bytes, number)
	return packets, bytes, d.vouch(err)
}

// PortCounts reads a port's counters.
func (d *Device) PortCounts(port int) (c PortCounts, err error) {
	if d.design.Switch == nil {
		return c, errNoSwitch
	}
	l := d.design.Switch.Layout()
	if port < 0 || port > l.Ports {
		return c, fmt.Errorf("there is no port %d", port)
	}
	if c.RxPackets, c.RxBytes, err = d.readTraffic(l.PortPackets, l.PortBytes, port); err == nil {
		c.TxPackets, c.TxBytes, err = d.readTraffic(l.PortPackets, l.PortBytes, l.PortPackets.Depth/2+port)
	}
	return c, d.vouch(err)
}

// Verdicts reads how many frames were forwarded, and how many dropped for each reason, by the
// numbers of golden.FrameVerdict.
func (d *Device) Verdicts() (counts [9]uint32, err error) {
	if d.design.Switch == nil {
		return counts, errNoSwitch
	}
	for verdict := 0; verdict < len(counts) && err == nil; verdict++ {
		counts[verdict], err = d.bus.Read(d.design.Bus.Address(d.design.Switch.Layout().Verdicts, verdict))
	}
	return counts, d.vouch(err)
}

// readTraffic reads the high half of the bytes twice, in case the low one wrapped between reads.
func (d *Device) readTraffic(packets, bytes *memory.Spec, index int) (count uint32, total uint64, err error) {
	read := func(spec *memory.Spec, index int) (value uint32) {
		if err == nil {
			value, err = d.bus.Read(d.design.Bus.Address(spec, index))
		}
		return value
	}
	count = read(packets, index)
	high, low := read(bytes, 2*index+1), read(bytes, 2*index)
	if again := read(bytes, 2*index+1); again != high {
		high, low = again, read(bytes, 2*index)
	}
	return count, uint64(high)<<32 | uint64(low), err
}
