package offload

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"math"
	"net"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/control/kernel"
	"fsngen/table"
)

// The groups that every router has.
const (
	// hostGroup is for the host's own traffic, which a board queues apart. kernelGroup is for what the kernel must route or answer.
	hostGroup uint32 = 1 + iota
	kernelGroup
	dropGroup
	fixedGroups = iota
)

// bucketSteps is the check, the TTL, both addresses and the output.
const bucketSteps = 5

var toKernel = table.Bucket{Weight: 1, Actions: table.NewCheckRoute(0, 0).String()}

// groupPlan has a group for each neighbour, so that a new address is one change however many routes
// lead there, and one for each set of paths.
type groupPlan struct {
	view kernel.View
	// all is in the order of their claim to room.
	all []table.Group
	// names tells apart things whose ids would be the same.
	names map[uint32]string
	// hops has the neighbours that each group leads to, or would if they were known.
	hops                         map[uint32][]kernel.Hop
	slotsLeft, stepsLeft, widest int
}

func newGroupPlan(design *hdlgen.Design, view kernel.View) groupPlan {
	// A group is copied when it changes, and a new one comes before an old one goes.
	const spareSlots, spareShare = 4, 8
	steps := design.Switch.Groups.Steps
	p := groupPlan{
		view: view, names: map[uint32]string{}, hops: map[uint32][]kernel.Hop{}, widest: design.Groups.Buckets,
		slotsLeft: design.Groups.Slots - fixedGroups - spareSlots, stepsLeft: steps - steps/spareShare,
	}
	toHost := table.Bucket{Weight: 1, Controller: true, Actions: table.Action{Kind: table.Output, Arg: table.PortController}.String()}
	// What passes the check is dropped, and the kernel judges the rest.
	drop := table.Bucket{Weight: 1, Actions: table.NewCheckRoute(0, math.MaxUint16).String()}
	for i, bucket := range []table.Bucket{toHost, toKernel, drop} {
		p.all = append(p.all, table.Group{ID: hostGroup + uint32(i), Type: table.GroupIndirect, Buckets: []table.Bucket{bucket}})
	}
	return p
}

func compareHops(a, b kernel.Hop) int { return cmp.Or(a.Port-b.Port, a.Address.Compare(b.Address)) }

func hopName(hop kernel.Hop) string { return fmt.Sprint(hop.Port, " ", hop.Address) }

// groupID follows from the name alone, so that a restart finds the groups where it would put them.
func groupID(name string) uint32 {
	sum := fnv.New32a()
	sum.Write([]byte(name))
	return sum.Sum32()>>1 | 1<<30
}

// add returns the group's id, or nothing if there is no room for it.
func (p *groupPlan) add(name string, hops []kernel.Hop, build func() table.Group) []uint32 {
	id := groupID(name)
	if held, taken := p.names[id]; held == name {
		return []uint32{id}
	} else if taken || p.slotsLeft == 0 {
		return nil
	}
	group, steps := build(), bucketSteps*min(len(hops), p.widest)
	if steps > p.stepsLeft {
		return nil
	}
	group.ID, p.names[id], p.hops[id] = id, name, hops
	p.all, p.slotsLeft, p.stepsLeft = append(p.all, group), p.slotsLeft-1, p.stepsLeft-steps
	return []uint32{id}
}

func (p *groupPlan) addNeighbour(hop kernel.Hop) []uint32 {
	return p.add(hopName(hop), []kernel.Hop{hop}, func() table.Group {
		return table.Group{Type: table.GroupIndirect, Buckets: []table.Bucket{p.bucket(kernel.Path{Hop: hop, Weight: 1})}}
	})
}

// addPaths shares a route's flows among those of its paths that can be used now.
func (p *groupPlan) addPaths(paths []kernel.Path) []uint32 {
	hops := make([]kernel.Hop, len(paths))
	for i, path := range paths {
		hops[i] = path.Hop
	}
	return p.add(fmt.Sprint(paths), hops, func() table.Group {
		group := table.Group{Type: table.GroupSelect}
		for _, path := range paths {
			if p.usable(path.Hop) && len(group.Buckets) < p.widest {
				group.Buckets = append(group.Buckets, p.bucket(path))
			}
		}
		if group.Buckets == nil {
			group.Buckets = []table.Bucket{toKernel}
		}
		return group
	})
}

func (p *groupPlan) usable(hop kernel.Hop) bool {
	_, known := p.view.Neighbours[hop]
	return known && p.view.Ports[hop.Port-1].Up
}

// bestPath is the one that serves if a route can have no group of its own.
func (p *groupPlan) bestPath(paths []kernel.Path) kernel.Hop {
	return paths[max(0, slices.IndexFunc(paths, func(path kernel.Path) bool { return p.usable(path.Hop) }))].Hop
}

func (p *groupPlan) bucket(path kernel.Path) table.Bucket {
	if !p.usable(path.Hop) {
		return toKernel
	}
	port := p.view.Ports[path.Port-1]
	actions := table.Instructions{Apply: []table.Action{
		table.NewCheckRoute(uint8(path.Port), uint16(min(port.MTU, math.MaxUint16))), {Kind: table.DecTTL},
		{Kind: table.SetEthSrc, Arg: macNumber(port.MAC)}, {Kind: table.SetEthDst, Arg: macNumber(p.view.Neighbours[path.Hop].MAC)},
		{Kind: table.Output, Arg: uint64(path.Port)},
	}}
	return table.Bucket{Weight: min(path.Weight, math.MaxUint16), Port: uint32(path.Port), Actions: actions.String()}
}

func macNumber(mac net.HardwareAddr) uint64 {
	return binary.BigEndian.Uint64(append([]byte{0, 0}, mac...))
}

// neighbourOf is the address that a bucket sends to, or nil.
func neighbourOf(bucket table.Bucket) net.HardwareAddr {
	actions, _ := table.ParseActions(bucket.Actions, nil)
	if at := slices.IndexFunc(actions, func(a table.Action) bool { return a.Kind == table.SetEthDst }); at >= 0 {
		return binary.BigEndian.AppendUint64(nil, actions[at].Arg)[2:]
	}
	return nil
}
