// Package group compiles OpenFlow groups into the words of the group table. A group is one word,
// so any change to it is one atomic write.
package group

import (
	"errors"
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// Limits on a group table.
const (
	MaxPorts   = 64
	MaxBuckets = MaxPorts + 1
	MaxGroups  = 1 << 12

	leastGroups = 16
)

// Geometry fixes the hardware of a group table.
type Geometry struct {
	// Slots is how many groups it holds, a power of two.
	Slots   int          `json:"slots"`
	Buckets int          `json:"buckets"`
	Ports   int          `json:"ports"`
	Style   memory.Style `json:"style"`
	// Versioned gives each group a bit that flips when it changes, and that comes out with its picks.
	// A switch keeps two sets of bucket actions by it, and so changes them in the same write.
	Versioned bool            `json:"versioned,omitempty"`
	Counting  memory.Counting `json:"counting,omitzero"`
	// NoBucketCounts saves their RAM. Groups are still counted.
	NoBucketCounts bool `json:"no_bucket_counts,omitempty"`
}

// Plan makes room for the groups, for every port that they watch, and for the paper's selector.
func Plan(groups []table.Group, ports, headroom int, target memory.Target) Geometry {
	g := Geometry{Ports: ports}
	g.Slots = min(1<<memory.IndexBits(max(leastGroups, memory.WithHeadroom(len(groups), headroom))), MaxGroups)
	for _, group := range groups {
		g.Buckets = max(g.Buckets, len(group.Buckets))
		for _, bucket := range group.Buckets {
			if port := watched(group, bucket); port <= MaxPorts {
				g.Ports = max(g.Ports, int(port))
			}
		}
	}
	g.Buckets = min(max(g.Buckets, g.Ports+1), MaxBuckets)
	g.Style, _ = target.Cheapest(NewLayout(g).Words.Width, g.Slots)
	return g
}

// Check refuses a geometry that Plan could not have made.
func (g Geometry) Check() error {
	if g.Slots < 2 || g.Slots > MaxGroups || g.Slots&(g.Slots-1) != 0 || g.Buckets < 2 || g.Buckets > MaxBuckets || g.Ports < 1 || g.Ports > MaxPorts {
		return errors.New("the group table's sizes are out of range")
	}
	return nil
}

// Layout declares the group table's lookup and words.
type Layout struct {
	Geometry
	Key                           *memory.Layout
	Group, InPort, Hash, Diverted memory.Field

	Words                                     *memory.Spec
	Every, Shares, TakesTurns, Spins, ByPhase memory.Field
	Enabled, Controller, Version              memory.Field
	BucketPorts, SectorEnds                   []memory.Field

	Full, PacketCounts *memory.Spec
	// BucketCounts is nil with NoBucketCounts.
	BucketCounts *memory.Spec
}

// NewLayout lays out the words of a geometry.
func NewLayout(g Geometry) *Layout {
	l, portBits := &Layout{Geometry: g, Key: &memory.Layout{}}, memory.IndexBits(g.Ports+1)
	l.Group = l.Key.Add("group", memory.IndexBits(g.Slots), "")
	l.InPort = l.Key.Add("in_port", portBits, "")
	l.Hash = l.Key.Add("hash", 16, "")
	l.Diverted = l.Key.Add("diverted", 1, "")

	word := &memory.Layout{Name: "group"}
	l.Every = word.Add("every", 1, "pick every usable bucket")
	l.Shares = word.Add("shares", 1, "pick the controller while the flow table has room, and never the ingress port")
	l.TakesTurns = word.Add("takes_turns", 1, "start after the bucket picked last")
	l.Spins = word.Add("spins", 1, "start at the sector that holds a 16-bit point")
	l.ByPhase = word.Add("by_phase", 1, "the point is the group's phase, not the packet's hash")
	l.Enabled = word.Add("enabled", g.Buckets, "bit n: bucket n is there and has weight")
	l.Controller = word.Add("controller", g.Buckets, "bit n: bucket n leads to the controller")
	for n := range g.Buckets {
		l.BucketPorts = append(l.BucketPorts, word.Add(fmt.Sprint("port", n), portBits, "the port that must be up for it, or 0"))
	}
	for n := range g.Buckets {
		l.SectorEnds = append(l.SectorEnds, word.Add(fmt.Sprint("end", n), 17, "the first point past its sector"))
	}
	if g.Versioned {
		l.Version = word.Add("version", 1, "which set of bucket programs to run")
	}
	l.Words = memory.NewSpec("groups", "the group table", g.Slots, word)
	l.Words.Style = g.Style

	full := &memory.Layout{Name: "flag"}
	full.Add("full", 1, "in word 0: the flow table counts as full")
	l.Full = memory.NewSpec("groups_full", "the group table's view of the flow table", 2, full)
	l.Full.Style = memory.Registers
	l.PacketCounts = g.Counting.New("group_packets", "packets that named each group", g.Slots, 32)
	if g.NoBucketCounts {
		return l
	}
	l.BucketCounts = g.Counting.New("bucket_packets",
		fmt.Sprintf("packets given to each bucket, at {group, bucket in %d bits}", memory.IndexBits(g.Buckets)), g.Slots<<memory.IndexBits(g.Buckets), 32)
	return l
}

// Memories lists the tables and the counters.
func (l *Layout) Memories() []*memory.Spec {
	return slices.DeleteFunc([]*memory.Spec{l.Words, l.Full, l.PacketCounts, l.BucketCounts}, func(s *memory.Spec) bool { return s == nil })
}

// Turns describes the memory of round-robin state, which the host cannot reach.
func (l *Layout) Turns() *memory.Spec { return &memory.Spec{Width: l.Buckets + 16, Depth: l.Slots} }

// AppendKey appends a lookup's tdata, lowest byte first. A port that the table lacks is port 0.
func (l *Layout) AppendKey(keys []byte, slot int, inPort uint32, hash uint16, diverted bool) []byte {
	word := memory.NewWord(l.Key.Width)
	word.Put(l.Group, uint64(slot))
	if inPort <= uint32(l.Ports) {
		word.Put(l.InPort, uint64(inPort))
	}
	word.Put(l.Hash, uint64(hash))
	word.PutFlag(l.Diverted, diverted)
	return word.AppendBytes(keys, l.Key.Width)
}
