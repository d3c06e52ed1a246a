package openflow

import (
	"cmp"
	"slices"
	"time"

	"fsngen/table"
)

// GroupCommand is what a group-mod does.
type GroupCommand uint16

// The commands.
const (
	AddGroup GroupCommand = iota
	ModifyGroup
	DeleteGroup
)

// Group is a group entry, with the actions of each bucket both as text and in Lists.
type Group struct {
	table.Group
	Lists []Actions
}

// GroupMod changes a group. A deletion has only the ID, which may be AllGroups.
type GroupMod struct {
	Command GroupCommand
	Group
}

// GroupOf reads the actions of a group from a file.
func GroupOf(group table.Group) (Group, error) {
	g := Group{Group: group}
	g.Buckets = slices.Clone(g.Buckets)
	for i, bucket := range g.Buckets {
		actions, err := table.ParseActions(bucket.Actions, nil)
		if err != nil {
			return g, err
		}
		list := detailsOf(bucket.Actions).restore(actions)
		g.Lists, g.Buckets[i].Actions = append(g.Lists, list), list.String()
	}
	return g, nil
}

func (c *cursor) groupMod() (m GroupMod, err error) {
	m.Command, m.Type, m.ID = GroupCommand(c.u16()), table.GroupType(c.u16()>>8), c.u32()
	switch {
	case c.short:
		return m, ErrBadLength
	case m.Command > DeleteGroup:
		return m, ErrGroupCommand
	case m.ID > LastGroup && (m.Command != DeleteGroup || m.ID != AllGroups):
		return m, ErrInvalidGroup
	case m.Command == DeleteGroup:
		return m, nil
	case m.Type > table.GroupFastFailover:
		return m, ErrGroupType
	case 8+len(c.rest) > maxRecordBytes:
		return m, ErrOutOfBuckets // it could not be described
	}
	for len(c.rest) > 0 {
		if err := m.addBucket(c); err != nil {
			return m, err
		}
	}
	if m.Type == table.GroupIndirect && len(m.Buckets) != 1 {
		return m, ErrInvalidGroup
	}
	return m, nil
}

func (g *Group) addBucket(c *cursor) error {
	length := int(c.u16())
	body := cursor{rest: c.take(length - 2)}
	weight, watchPort, watchGroup := body.u16(), body.u32(), body.u32()
	if body.take(4); body.short {
		return ErrBucket
	}
	list, err := body.actions()
	if err != nil {
		return err
	}
	bucket := table.Bucket{Weight: 1, Actions: list.String()}
	chains := slices.ContainsFunc(list, func(a Action) bool { return a.Kind == table.ToGroup })
	for _, a := range list {
		if a.Kind == table.Output && !chains { // the last one stands
			if bucket.Port, bucket.Controller = 0, a.Arg == table.PortController; a.Arg <= lastPort {
				bucket.Port = uint32(a.Arg)
			}
		}
	}
	if g.Type == table.GroupSelect {
		bucket.Weight = int(weight)
	}
	if watchPort != PortAny && (g.Type == table.GroupSelect || g.Type == table.GroupFastFailover) {
		bucket.Watch = watchPort
	}
	switch {
	case g.Type != table.GroupSelect && weight != 0:
		return ErrInvalidGroup
	case g.Type == table.GroupFastFailover && watchGroup != AnyGroup:
		return ErrWatchUnsupported
	case g.Type == table.GroupFastFailover && bucket.Watch == 0:
		return ErrWatch
	case list.Has(table.Action{Kind: table.Output, Arg: PortTable}), list.Has(table.Action{Kind: table.Output, Arg: table.PortNormal}):
		return ErrOutPort
	}
	g.Buckets, g.Lists = append(g.Buckets, bucket), append(g.Lists, list)
	return nil
}

// Record is the group's part of a GroupDescriptionPart reply.
func (g Group) Record() []byte {
	var buckets []byte
	for i, bucket := range g.Buckets {
		if g.Type != table.GroupSelect {
			bucket.Weight = 0
		}
		buckets = put(buckets, sized(uint16(bucket.Weight), cmp.Or(bucket.Watch, PortAny), uint32(AnyGroup), pad(4), g.Lists[i].encode()))
	}
	return sized(uint8(g.Type), pad(1), g.ID, buckets)
}

// GroupStats is what a group and its buckets have taken.
type GroupStats struct {
	ID uint32
	// Users is the flows and groups that name it.
	Users int
	Age   time.Duration
	// Packets and Bytes have the group's own and then each bucket's. Bytes is nil if they are not counted.
	Packets, Bytes []uint64
}

// Record is the group's part of a GroupPart reply.
func (s GroupStats) Record() []byte {
	if s.Bytes == nil {
		s.Bytes = slices.Repeat([]uint64{NotCounted}, len(s.Packets))
	}
	var buckets []byte
	for n := 1; n < len(s.Packets); n++ {
		buckets = put(buckets, s.Packets[n], s.Bytes[n])
	}
	return sized(pad(2), s.ID, uint32(s.Users), pad(4), s.Packets[0], s.Bytes[0], s.Age, buckets)
}

// GroupFeatures is the GroupFeaturesPart reply of a switch with room for that many groups, whose buckets lack some edits.
func GroupFeatures(groups int, chains bool, lacks []table.ActionKind) []byte {
	const everyType, selectWeightAndLiveness, chainingAndChecks = uint32(0b1111), uint32(0b11), 0b1100
	if groups == 0 {
		return put(nil, pad(40))
	}
	capabilities, actions := selectWeightAndLiveness, uint32(0)
	if chains {
		capabilities |= chainingAndChecks
	}
	for _, code := range actionCodes(chains, lacks...) {
		actions |= 1 << code
	}
	n := uint32(groups)
	return put(nil, everyType, capabilities, n, n, n, n, actions, actions, actions, actions)
}
