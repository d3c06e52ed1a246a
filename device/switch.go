package device

import (
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/compile/memory"
)

// actionKind takes meters and settings. applyInSwitch follows the changes of the other blocks.
type actionKind struct{}

func (actionKind) isIn(d *hdlgen.Design) bool     { return d.Switch != nil }
func (actionKind) layouts(d *hdlgen.Design) []any { return []any{d.Switch.Layout()} }
func (actionKind) of(c *contents) block           { return c.actions }
func (actionKind) takes(change Change) bool       { return change.Meter != nil || change.Settings != nil }

func (actionKind) compile(c *contents, from *snapshot) (err error) {
	return c.addActions(from)
}

func (actionKind) apply(c *contents, change Change, _ bool) ([]memory.Write, error) {
	if change.Settings != nil {
		return c.actions.SetSettings(action.Settings(*change.Settings))
	}
	return c.applyMeter(*change.Meter, change.Delete)
}

// actionBlock is the switch's programs, which follow from the other tables, and its meters and settings.
type actionBlock struct{ *action.Table }

func (b actionBlock) load(emit func(memory.Write)) { b.Load(emit) }

func (b actionBlock) save(to *snapshot) {
	to.Flows.Meters, to.Routed, to.Settings = b.AllMeters(), b.Routing(), SwitchSettings(b.Settings())
}

func (c *contents) addActions(from *snapshot) (err error) {
	sources := action.Sources{Flows: &from.Flows, Groups: from.Groups, Routed: from.Routed || len(from.Routes) > 0, Settings: action.Settings(from.Settings)}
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
	if change.Route != nil && !change.Delete {
		writes = append(writes, c.actions.StartRouting()...)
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
		if err = c.checkChains(*change.Group); err == nil {
			pending, err = c.actions.ReserveGroup(*change.Group)
		}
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

// SwitchSettings is how a managed switch treats its ports. In each set, bit n is port n, and bit 0 is LOCAL.
type SwitchSettings struct {
	// A port that is Down neither receives nor forwards, and groups take it for dead.
	Down, NoReceive, NoForward uint64
	// ReportExpired sends the controller the frames whose TTL runs out. HostBridges sends it those that NORMAL would flood.
	ReportExpired, HostBridges bool
}

func (d *Device) actionTable() *action.Table {
	if !d.remembers() {
		return nil
	}
	return d.contents.actions.Table
}

// Settings returns a switch's settings. All are zero at boot.
func (d *Device) Settings() SwitchSettings {
	if t := d.actionTable(); t != nil {
		return SwitchSettings(t.Settings())
	}
	return SwitchSettings{}
}

// SetSettings replaces them.
func (d *Device) SetSettings(settings SwitchSettings) error {
	return d.Apply(Change{Settings: &settings})
}

// Routing says whether a switch's NORMAL routes, as it does once the switch has been given a route.
func (d *Device) Routing() bool { return d.actionTable() != nil && d.actionTable().Routing() }
