package fsn

import "math/bits"

// MaxNodes is the most nodes in a stage of a fabric, and MaxPorts the most outputs.
const MaxNodes, MaxPorts = 8, 64

// Topology is the wiring of a fabric: stages of nodes, each with links to Radix of the next. After
// the last stage come the ports, in as many groups as there are nodes.
type Topology struct {
	Nodes int `json:"nodes"`
	Radix int `json:"radix"`
	Ports int `json:"ports"`
}

// NodeSet has a bit for each node of a stage, or for each group of ports.
type NodeSet uint8

// Has says whether a node is in the set.
func (s NodeSet) Has(node int) bool { return s>>node&1 != 0 }

// Each yields the nodes in the set.
func (s NodeSet) Each(yield func(node int) bool) {
	for ; s != 0 && yield(bits.TrailingZeros8(uint8(s))); s &= s - 1 {
	}
}

// Len is the number of nodes in the set.
func (s NodeSet) Len() int { return bits.OnesCount8(uint8(s)) }

// All is every node of a stage.
func (t Topology) All() NodeSet { return NodeSet(1<<t.Nodes - 1) }

// Next is the nodes, or port groups, that a node has links to. It is a butterfly: each stage's
// links can change the next few bits of the node's number.
func (t Topology) Next(stage, node int) (next NodeSet) {
	width, digit, free := bits.Len(uint(t.Nodes-1)), bits.Len(uint(t.Radix-1)), 0
	for bit := range digit {
		free |= 1 << ((stage*digit + bit) % width)
	}
	for other := range t.Nodes {
		if (other^node)&^free == 0 {
			next |= 1 << other
		}
	}
	return next
}

// Reach is the port groups that a node can reach, in a fabric of so many stages.
func (t Topology) Reach(stages, stage, node int) (groups NodeSet) {
	if stage == stages {
		return 1 << node
	}
	for next := range t.Next(stage, node).Each {
		groups |= t.Reach(stages, stage+1, next)
	}
	return groups
}

// PortBits is how many low bits of a next hop's number choose its port.
func (t Topology) PortBits() int { return bits.Len(uint(t.Ports - 1)) }

// Port is the output of a next hop. Addresses with no route leave by port 0.
func (t Topology) Port(hop Hop) int { return int(max(hop, 0)) & (1<<t.PortBits() - 1) % t.Ports }

// Group is the group of a port.
func (t Topology) Group(port int) int { return port % t.Nodes }
