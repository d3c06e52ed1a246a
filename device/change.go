package device

import (
	"fmt"
	"net/netip"

	"fsngen/table"
)

// Change is one thing to add, replace or delete. Exactly one of its pointers is set.
type Change struct {
	Route *table.Route
	// Flow replaces the flow with the same table, priority and match. Among equal priorities the
	// lower Line wins; with Line 0, a new flow comes last and a replaced one stays where it is.
	Flow   *table.Flow
	Label  *LabelChange
	Group  *table.Group
	Entry  *Entry
	FullAt *Threshold
	Meter  *table.Meter
	// Settings replaces all of a switch's.
	Settings *SwitchSettings
	// Delete removes the thing, if it is there.
	Delete bool
}

// step is changes that are made together.
type step struct {
	// Lines, if set, is the flows that a new file keeps in order, with their lines in it.
	Lines   *table.FlowFile
	Changes []Change
	MayHold bool
}

// Threshold is the share of a flow table from which sharing groups divert packets.
type Threshold struct{ Percent int }

// Entry is an entry of the bare TCAM. Value and Mask are as tdata, lowest byte first. An entry
// must be deleted before it is set again, since no one write can replace it.
type Entry struct {
	Index       int
	Value, Mask []byte
}

func (c Change) String() string {
	verb := "setting"
	if c.Delete {
		verb = "deleting"
	}
	switch {
	case c.Route != nil:
		return fmt.Sprint(verb, " route ", c.Route.Prefix)
	case c.Flow != nil && c.Flow.Line > 0:
		return fmt.Sprint(verb, " the flow on line ", c.Flow.Line)
	case c.Flow != nil:
		return fmt.Sprint(verb, " flow ", c.Flow)
	case c.Group != nil:
		return fmt.Sprint(verb, " group ", c.Group.ID)
	case c.Label != nil && c.Label.Swap != nil:
		return fmt.Sprint(verb, " label ", c.Label.Swap.In)
	case c.Label != nil && c.Label.Push != nil:
		return fmt.Sprint(verb, " the stack of route ", c.Label.Push.Route)
	case c.FullAt != nil || c.Label != nil:
		return "setting the threshold"
	case c.Meter != nil:
		return fmt.Sprint(verb, " meter ", c.Meter.ID)
	case c.Settings != nil:
		return "changing the switch's settings"
	case c.Entry != nil:
		return fmt.Sprint(verb, " entry ", c.Entry.Index)
	}
	return "an empty change"
}

// SetRoute adds a route, or changes its next hop.
func (d *Device) SetRoute(route table.Route) error { return d.Apply(Change{Route: &route}) }

// DeleteRoute removes the route with exactly this prefix, if there is one.
func (d *Device) DeleteRoute(prefix netip.Prefix) error {
	return d.Apply(Change{Route: &table.Route{Prefix: prefix}, Delete: true})
}

// SetFlow adds a flow, or replaces the one with its table, priority and match.
func (d *Device) SetFlow(flow table.Flow) error { return d.Apply(Change{Flow: &flow}) }

// DeleteFlow removes the flow with this one's table, priority and match, if there is one.
func (d *Device) DeleteFlow(flow table.Flow) error { return d.Apply(Change{Flow: &flow, Delete: true}) }
