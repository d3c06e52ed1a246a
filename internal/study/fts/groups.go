package fts

import (
	"fmt"

	"fsngen/golden"
	"fsngen/table"
)

// HardwarePorts is the highest port in a hardware group, which has one more bucket for the controller.
const HardwarePorts = 64

// selectorID is free under the first method too, whose groups are numbered by ingress port.
const selectorID = 0

var controllerBucket = table.Bucket{Weight: 1, Controller: true, Actions: "CONTROLLER:65535"}

func portBucket(port, weight int) table.Bucket {
	return table.Bucket{Weight: weight, Watch: uint32(port), Port: uint32(port), Actions: fmt.Sprint("output:", port)}
}

// selectorGroup is the paper's second method. A switch too wide for the hardware lists only the ports that it uses.
func selectorGroup(weights []int) table.Group {
	group := table.Group{ID: selectorID, Type: table.GroupSelect, RoundRobin: true}
	for i, weight := range weights {
		if weight > 0 || len(weights) <= HardwarePorts {
			group.Buckets = append(group.Buckets, portBucket(i+1, weight))
		}
	}
	group.Buckets = append(group.Buckets, controllerBucket)
	return group
}

func selectorFiles(weights []int) (groups, flows []byte) {
	return fmt.Appendln(nil, selectorGroup(weights)), fmt.Appendf(nil, "priority=0,actions=group:%d\n", selectorID)
}

// perPortFiles is the paper's first method: a flow for each ingress port, and a group without that port.
func perPortFiles(weights []int) (groups, flows []byte) {
	var used []table.Bucket
	for i, weight := range weights {
		if weight > 0 {
			used = append(used, portBucket(i+1, weight))
		}
	}
	for i := range weights {
		ingress := uint32(i + 1)
		group := table.Group{ID: ingress, Type: table.GroupSelect}
		for _, bucket := range used {
			if bucket.Port != ingress {
				group.Buckets = append(group.Buckets, bucket)
			}
		}
		if len(group.Buckets) == 0 {
			group.Type, group.Buckets = table.GroupIndirect, []table.Bucket{controllerBucket}
		}
		groups = fmt.Appendln(groups, group)
		flows = fmt.Appendf(flows, "priority=1,in_port=%d,actions=group:%d\n", ingress, ingress)
	}
	return groups, flows
}

// selector is one switch's golden group table, holding its selectorGroup.
type selector struct {
	group table.Group
	model *golden.Groups
}

func newSelector(weights []int) selector {
	group := selectorGroup(weights)
	return selector{group, golden.NewGroups([]table.Group{group})}
}

// pick returns the port to spill to, or false for the controller.
func (s selector) pick(inPort int, diverted, full bool) (port int, spilled bool) {
	packet := golden.GroupPacket{Group: selectorID, InPort: uint32(inPort), Diverted: diverted}
	bucket := s.group.Buckets[s.model.Pick(packet, golden.SwitchState{Full: full})[0]]
	return int(bucket.Port), !bucket.Controller
}
