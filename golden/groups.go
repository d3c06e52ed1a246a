package golden

import (
	"math/bits"
	"slices"

	"fsngen/table"
)

// phaseStep is 2^16 over the golden ratio. It is odd, so the phase visits
// every value, and any run of turns is spread evenly over the weights.
const phaseStep = 40503

// GroupPacket is what the group table knows of a packet.
type GroupPacket struct {
	Group, InPort uint32
	Hash          uint16 // of the packet's flow
	Diverted      bool   // a full neighbour has handed it on already
}

// SwitchState is what a frame meets in a switch, beside the tables. The group table heeds only Down and Full.
type SwitchState struct {
	Down map[uint32]bool // the dead ports
	Full bool            // the flow table has no room

	// NoReceive and NoForward are the ports whose frames are dropped as they arrive, and as they leave.
	NoReceive, NoForward map[uint32]bool
	// OverRate is the meters that now drop.
	OverRate map[uint32]bool
	// ReportExpired sends the controller what a TTL would have dropped. HostBridges sends it what NORMAL would have flooded.
	ReportExpired, HostBridges bool
}

// Groups is the reference group table. It is not safe for concurrent use.
type Groups struct {
	groups    map[uint32]table.Group
	histories map[uint32]*groupHistory
}

// groupHistory belongs to an id, and outlives the groups that have that id.
type groupHistory struct {
	last    int
	phase   uint16
	packets uint64
	buckets []uint64
}

// NewGroups returns a table of the groups. Of two with one id, the later stays.
func NewGroups(groups []table.Group) *Groups {
	t := &Groups{groups: map[uint32]table.Group{}, histories: map[uint32]*groupHistory{}}
	for _, group := range groups {
		t.Set(group)
	}
	return t
}

// Set adds a group or replaces the one with its id. Turns and counts carry on.
func (t *Groups) Set(group table.Group) {
	group.Buckets = slices.Clone(group.Buckets)
	t.groups[group.ID] = group
	history := t.history(group.ID)
	for len(history.buckets) < len(group.Buckets) {
		history.buckets = append(history.buckets, 0)
	}
}

// Delete removes a group and reports whether it was there. Turns and counts stay.
func (t *Groups) Delete(id uint32) bool {
	_, present := t.groups[id]
	delete(t.groups, id)
	return present
}

// Counts returns how many packets were sent to an id, present or not, and how
// many took each bucket index that the id has ever had.
func (t *Groups) Counts(id uint32) (packets uint64, buckets []uint64) {
	history, known := t.histories[id]
	if !known {
		return 0, nil
	}
	return history.packets, slices.Clone(history.buckets)
}

// Pick counts a packet and returns the indexes of the buckets that it takes,
// in order. None means that it is dropped.
func (t *Groups) Pick(packet GroupPacket, state SwitchState) []int {
	group, history := t.groups[packet.Group], t.history(packet.Group)
	picked := t.Usable(packet, state)
	// Asking the controller uses up no neighbour's turn.
	if group.Type == table.GroupSelect && len(picked) > 0 && !group.Buckets[picked[0]].Controller {
		picked = []int{history.choose(group, picked, packet.Hash)}
	}
	history.packets++
	for _, index := range picked {
		history.buckets[index]++
	}
	return picked
}

// Usable returns the buckets that Pick may choose among, and changes nothing.
// Only a select group leaves a choice; for the others this is Pick's answer.
func (t *Groups) Usable(packet GroupPacket, state SwitchState) []int {
	group := t.groups[packet.Group]
	switch group.Type {
	case table.GroupAll:
		return bucketsWhere(group, anyBucket)
	case table.GroupIndirect:
		return onlyFirst(bucketsWhere(group, anyBucket))
	case table.GroupFastFailover:
		return onlyFirst(bucketsWhere(group, state.live))
	}
	if !group.Shares() {
		return bucketsWhere(group, state.usable)
	}
	controllers := bucketsWhere(group, func(b table.Bucket) bool { return state.usable(b) && b.Controller })
	neighbours := bucketsWhere(group, func(b table.Bucket) bool {
		return state.usable(b) && !b.Controller && b.Port != packet.InPort && !packet.Diverted
	})
	if len(controllers) > 0 && (!state.Full || len(neighbours) == 0) {
		return onlyFirst(controllers)
	}
	return neighbours
}

func (t *Groups) history(id uint32) *groupHistory {
	if t.histories[id] == nil {
		t.histories[id] = &groupHistory{last: -1}
	}
	return t.histories[id]
}

// choose returns one of a select group's usable buckets.
func (h *groupHistory) choose(group table.Group, usable []int, hash uint16) int {
	if group.RoundRobin && rivalsAreEqual(group) {
		h.last = firstFrom(usable, h.last+1)
		return h.last
	}
	spin := hash
	if group.RoundRobin {
		spin = h.phase
		h.phase += phaseStep
	}
	if index := sector(group, spin); slices.Contains(usable, index) {
		return index
	}
	// A second spin scatters a dead bucket's flows instead of giving them all to the next.
	return firstFrom(usable, sector(group, bits.ReverseBytes16(spin)))
}

// isRival reports whether a select group's bucket has a share of the traffic.
// Liveness plays no part, so that a port's death moves no other port's flows.
func isRival(b table.Bucket) bool { return b.Weight > 0 && !b.Controller }

func rivalsAreEqual(group table.Group) bool {
	rivals := bucketsWhere(group, isRival)
	return !slices.ContainsFunc(rivals, func(index int) bool {
		return group.Buckets[index].Weight != group.Buckets[rivals[0]].Weight
	})
}

// sector lays the rivals' weights end to end, and returns the rival that lies
// spin/65536 of the way along. There must be one.
func sector(group table.Group, spin uint16) int {
	rivals := bucketsWhere(group, isRival)
	var total int64
	for _, index := range rivals {
		total += int64(group.Buckets[index].Weight)
	}
	point := int64(spin) * total >> 16
	for point >= int64(group.Buckets[rivals[0]].Weight) {
		point -= int64(group.Buckets[rivals[0]].Weight)
		rivals = rivals[1:]
	}
	return rivals[0]
}

func (s SwitchState) live(b table.Bucket) bool {
	port := b.Watch
	if port == 0 {
		port = b.Port
	}
	return port == 0 || !s.Down[port]
}

func (s SwitchState) usable(b table.Bucket) bool { return s.live(b) && b.Weight > 0 }

func anyBucket(table.Bucket) bool { return true }

func bucketsWhere(group table.Group, wanted func(table.Bucket) bool) []int {
	var indexes []int
	for index, bucket := range group.Buckets {
		if wanted(bucket) {
			indexes = append(indexes, index)
		}
	}
	return indexes
}

func onlyFirst(indexes []int) []int { return indexes[:min(1, len(indexes))] }

// firstFrom returns the first of the indexes at or after start, wrapping round.
func firstFrom(indexes []int, start int) int {
	for _, index := range indexes {
		if index >= start {
			return index
		}
	}
	return indexes[0]
}
