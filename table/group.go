package table

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format/groups"
	"fsngen/internal/format/ofctl"
)

// GroupType says which of a group's buckets a packet takes.
type GroupType int

// The group types, numbered as in OpenFlow.
const (
	GroupAll          GroupType = iota // every bucket
	GroupSelect                        // one bucket, by weight
	GroupIndirect                      // the only bucket
	GroupFastFailover                  // the first live bucket
)

// String returns the type's name as ovs-ofctl prints it.
func (t GroupType) String() string {
	if t < 0 || int(t) >= len(groups.TypeNames) {
		return fmt.Sprintf("GroupType(%d)", int(t))
	}
	return groups.TypeNames[t]
}

// Bucket is one of the things that a group can do with a packet.
type Bucket struct {
	Weight     int    // 0 to 65535; 1 if unsaid, or if the group is not a select group
	Watch      uint32 // the watch_port, or 0 for none
	Port       uint32 // the physical port, if the actions output to exactly one; otherwise 0
	Controller bool   // the actions output to the controller
	Actions    string // as written, not judged
}

// Group is an entry of the OpenFlow group table.
type Group struct {
	Line       int // in its file, from 1
	ID         uint32
	Type       GroupType
	RoundRobin bool // a select group takes turns instead of hashing the flow
	Buckets    []Bucket
}

// Shares reports whether the group is an overflow selector: a select group
// that asks the controller while the flow table has room, and hands packets
// to its neighbours when it is full.
func (g Group) Shares() bool {
	return g.Type == GroupSelect && slices.ContainsFunc(g.Buckets, func(b Bucket) bool { return b.Controller })
}

// String returns the group as a line for ovs-ofctl add-groups. It names a
// selection method only where the default differs, because stock Open vSwitch
// does not know round_robin.
func (g Group) String() string { return g.format(nil) }

// format is String with names for some of the watched ports.
func (g Group) format(portNames map[uint32]string) string {
	var line strings.Builder
	fmt.Fprintf(&line, "group_id=%d,type=%s", g.ID, g.Type)
	if g.Type == GroupSelect && g.RoundRobin != g.Shares() {
		if g.RoundRobin {
			line.WriteString(",selection_method=round_robin")
		} else {
			line.WriteString(",selection_method=hash")
		}
	}
	for _, bucket := range g.Buckets {
		line.WriteString(",bucket=")
		if g.Type == GroupSelect {
			fmt.Fprintf(&line, "weight:%d,", bucket.Weight)
		}
		if name, named := portNames[bucket.Watch]; named {
			line.WriteString(`watch_port:"` + name + `",`)
		} else if bucket.Watch != 0 {
			fmt.Fprintf(&line, "watch_port:%s,", ofctl.AppendPort(nil, bucket.Watch))
		}
		line.WriteString("actions=" + bucket.Actions)
	}
	return line.String()
}
