package agent

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"fsngen/device"
	"fsngen/internal/control/openflow"
)

// group is a group that the device holds.
type group struct {
	openflow.Group
	added, polled time.Time
	// counts and last have the group's packets and then each bucket's: in all, and as last read.
	counts []uint64
	last   []uint32
}

func (a *Agent) groupMod(m openflow.GroupMod) error {
	exists := a.groups[m.ID] != nil
	switch {
	case m.Command == openflow.DeleteGroup:
		return a.deleteGroups(m.ID)
	case m.Command == openflow.AddGroup && exists:
		return openflow.ErrGroupExists
	case m.Command == openflow.ModifyGroup && !exists:
		return openflow.ErrUnknownGroup
	case a.design.Groups == nil:
		return openflow.ErrOutOfGroups
	case m.Shares():
		// The hardware would share overflow by it, and not choose by weight as the controller asks.
		return openflow.ErrBucket
	case len(m.Buckets) > a.design.Groups.Buckets:
		return openflow.ErrOutOfBuckets
	}
	for i, bucket := range m.Buckets {
		if bucket.Watch != 0 && !a.hasPort(uint64(bucket.Watch)) {
			return openflow.ErrWatch
		} else if err := cmp.Or(a.checkActions(m.Lists[i]), checkEdits(m.Lists[i], a.design.Switch.BucketEdits())); err != nil {
			return err
		}
	}
	switch err := a.apply(device.Change{Group: &m.Group.Group}); {
	case err == nil:
		return a.enterGroup(m.Group)
	case isLongList(err):
		return because(openflow.ErrTooManyActions, err)
	case errors.Is(err, device.ErrNoRoom) && !exists && len(a.groups) == a.design.Groups.Slots:
		return because(openflow.ErrOutOfGroups, err)
	case errors.Is(err, device.ErrNoRoom):
		return because(openflow.ErrOutOfBuckets, err)
	default:
		return because(openflow.ErrInvalidGroup, err)
	}
}

// enterGroup records a group that the device has just taken. One that is modified keeps its age and its own count.
func (a *Agent) enterGroup(held openflow.Group) error {
	g := &group{Group: held, added: a.now(), counts: make([]uint64, 1+len(held.Buckets))}
	if old := a.groups[held.ID]; old != nil {
		a.pollGroup(old)
		g.added, g.counts[0] = old.added, old.counts[0]
	}
	a.groups[held.ID] = g
	a.pollGroup(g)
	return a.model.SetGroup(held.Group)
}

// deleteGroups takes the flows that name the groups too. "All" spares those that no controller could put back or
// do without: sharing groups, and the groups of routes.
func (a *Agent) deleteGroups(id uint32) error {
	if a.routedGroups[id] {
		return openflow.ErrChainedGroup
	}
	chosen := slices.DeleteFunc(a.selectGroups(id), func(g *group) bool {
		return id == openflow.AllGroups && (g.Shares() || a.routedGroups[g.ID])
	})
	var changes []device.Change
	for _, g := range chosen {
		changes = append(changes, device.Change{Group: &g.Group.Group, Delete: true})
	}
	if err := a.removeFlows(a.flowsNaming(chosen...), openflow.GroupDeleted, changes...); err != nil {
		return err
	}
	for _, g := range chosen {
		delete(a.groups, g.ID)
		a.model.DeleteGroup(g.ID)
	}
	return nil
}

func (a *Agent) selectGroups(id uint32) (chosen []*group) {
	for _, g := range a.groups {
		if id == openflow.AllGroups || id == g.ID {
			chosen = append(chosen, g)
		}
	}
	slices.SortFunc(chosen, func(g, h *group) int { return cmp.Compare(g.ID, h.ID) })
	return chosen
}

func (a *Agent) flowsNaming(groups ...*group) (chosen []*flow) {
	for _, f := range a.flows {
		if slices.ContainsFunc(groups, func(g *group) bool { return f.Instructions.Has(toGroup(g.ID)) }) {
			chosen = append(chosen, f)
		}
	}
	slices.SortFunc(chosen, byPlace)
	return chosen
}
