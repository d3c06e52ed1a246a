package agent

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"fsngen/device"
	"fsngen/internal/compile/action"
	"fsngen/internal/control/openflow"
)

// group is a group that the device holds.
type group struct {
	openflow.Group
	added, polled time.Time
	// counts has the group's own and then each bucket's.
	counts []traffic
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
		if bucket.Watch > uint32(a.design.Switch.Ports) {
			return openflow.ErrWatch
		} else if err := cmp.Or(a.checkActions(m.Lists[i]), checkEdits(m.Lists[i], a.design.Switch.BucketEdits())); err != nil {
			return err
		}
	}
	err := a.apply(device.Change{Group: &m.Group.Group})
	chain, badChain := errors.AsType[*action.ChainError](err)
	switch {
	case err == nil:
		return a.enterGroup(m.Group)
	case badChain && chain.Loops:
		return because(openflow.ErrGroupLoop, err)
	case badChain || errors.As(err, new(*action.UnsupportedError)):
		return because(openflow.ErrChaining, err)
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
	g := &group{Group: held, added: a.now(), counts: make([]traffic, 1+len(held.Buckets))}
	if old := a.groups[held.ID]; old != nil {
		a.pollGroup(old)
		g.added, g.counts[0] = old.added, old.counts[0]
	}
	a.groups[held.ID] = g
	a.pollGroup(g)
	return a.model.SetGroup(held.Group)
}

// deleteGroups takes the flows that name the groups too. "All" spares those that no controller could put back or
// do without: sharing groups, the groups of routes, and any that those lead to.
func (a *Agent) deleteGroups(id uint32) error {
	if a.routedGroups[id] || len(a.groupsNaming(id)) > 0 {
		return openflow.ErrChainedGroup
	}
	left := slices.DeleteFunc(a.selectGroups(id), func(g *group) bool {
		return id == openflow.AllGroups && (g.Shares() || a.routedGroups[g.ID])
	})
	// A group can go once all that name it have gone.
	var chosen []*group
	var changes []device.Change
	for range a.design.Switch.GroupStages() {
		left = slices.DeleteFunc(left, func(g *group) bool {
			if slices.ContainsFunc(a.groupsNaming(g.ID), func(user *group) bool { return !slices.Contains(chosen, user) }) {
				return false
			}
			chosen, changes = append(chosen, g), append(changes, device.Change{Group: &g.Group.Group, Delete: true})
			return true
		})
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

func (a *Agent) flowsNaming(groups ...*group) []*flow {
	return a.flowsWhere(func(f *flow) bool {
		return slices.ContainsFunc(groups, func(g *group) bool { return f.Instructions.Has(toGroup(g.ID)) })
	})
}

func (a *Agent) groupsNaming(id uint32) (users []*group) {
	for _, g := range a.groups {
		if slices.ContainsFunc(g.Lists, func(list openflow.Actions) bool { return list.Has(toGroup(id)) }) {
			users = append(users, g)
		}
	}
	return users
}

func (a *Agent) groupStats(g *group) []byte {
	a.pollGroup(g)
	s := openflow.GroupStats{ID: g.ID, Users: len(a.flowsNaming(g)) + len(a.groupsNaming(g.ID)), Age: a.now().Sub(g.added)}
	for _, count := range g.counts {
		if s.Packets = append(s.Packets, count.packets); a.countsGroupBytes() {
			s.Bytes = append(s.Bytes, count.bytes)
		}
	}
	return s.Record()
}
