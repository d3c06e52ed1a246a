package lsp

import (
	"fmt"
	"net/netip"
	"slices"

	"fsngen/table"
)

// openVSwitchDepth is the most MPLS labels that Open vSwitch can push or parse.
const openVSwitchDepth = 3

// hostPort is where a node's packets enter and leave the network.
func (n *network) hostPort(node int) int { return len(n.Ports[node]) + 1 }

// routeAddress is the IPv4 destination that stands for a route in the flows.
func routeAddress(route int) netip.Addr {
	route++
	return netip.AddrFrom4([4]byte{10, byte(route >> 16), byte(route >> 8), byte(route)})
}

// flows returns each node's table for ovs-ofctl add-flows. Table 0 pushes and pops; table 1 forwards.
func (p *Plan) flows(tables []*table.LabelFile) [][]byte {
	texts := make([][]byte, len(tables))
	for node, file := range tables {
		text := fmt.Appendf(nil, `# Written by fsngen lsp. Hosts are on port %[1]d.
table=0,priority=2,mpls,mpls_ttl=%[2]d,mpls_bos=1,actions=pop_mpls:0x0800,output:%[1]d
table=0,priority=2,mpls,mpls_ttl=%[2]d,mpls_bos=0,actions=pop_mpls:0x8847,resubmit(,1)
table=0,priority=1,mpls,actions=resubmit(,1)
table=0,priority=0,actions=drop
table=1,priority=0,actions=drop
`, p.hostPort(node), file.Threshold)
		for _, swap := range file.Swaps {
			// Clearing the ingress port lets an explicit route turn back.
			text = fmt.Appendf(text, "table=1,priority=1,mpls,mpls_label=%d,actions=dec_mpls_ttl,load:0->in_port,output:%d\n", swap.In, swap.Port)
		}
		texts[node] = text
	}
	for i, route := range p.routes {
		text, stack := &texts[route[0]], p.labelStack(i)
		if len(stack) == 0 || len(stack) > openVSwitchDepth {
			*text = fmt.Appendf(*text, "# %s is left out: it is cut off, or needs more than %d labels.\n", routeAddress(i), openVSwitchDepth)
			continue
		}
		*text = fmt.Appendf(*text, "table=0,priority=1,ip,in_port=%d,nw_dst=%s,actions=", p.hostPort(route[0]), routeAddress(i))
		for _, s := range slices.Backward(stack) {
			*text = fmt.Appendf(*text, "push_mpls:0x8847,set_mpls_label:%d,set_mpls_ttl:%d,", s.Label, s.TTL)
		}
		*text = append(*text, "resubmit(,1)\n"...)
	}
	return texts
}
