package table

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var matchSpellings = []struct{ written, canonical string }{
	{"TCP6\tTP_DST = 0X50", "ipv6,ip_proto=6,tcp_dst=80"},
	{"add tp_src=53,udp", "ip,ip_proto=17,udp_src=53"},
	{"tcp,tp_dst=0x4ff/0xfc00", "ip,ip_proto=6,tcp_dst=0x400/0xfc00"},
	{"arp,nw_proto=2,nw_src=10.1.2.3/255.0.0.0", "arp,arp_op=2,arp_spa=10.0.0.0/8"},
	{"icmp6,icmp_type=135,ipv6_nd_sll=2-0-0-0-0-1", "ipv6,ip_proto=58,icmpv6_type=135,nd_sll=02:00:00:00:00:01"},
	{"ip,ipv4_dst=010.0.0.1/32,nw_src=1.2.3.4/0,nw_tos=7", "ip,ip_dscp=1,nw_dst=10.0.0.1"},
	{"NXM_OF_ETH_TYPE[]=0x800,OXM_OF_IPV4_SRC[]=0x0a000001", "ip,nw_src=10.0.0.1"},
	{"dl_src=0011.22AA.BBCC,dl_dst=001122aabbcc", "eth_dst=00:11:22:aa:bb:cc,eth_src=00:11:22:aa:bb:cc"},
	{"dl_src=0011-22aa-bbcc,dl_dst=001122-aabbcc", "eth_dst=00:11:22:aa:bb:cc,eth_src=00:11:22:aa:bb:cc"},
	{"dl_vlan=0xffff", "vlan_tci=0x0000/0x1fff"},
	{"vlan_tci=0", "vlan_tci=0x0000/0x1fff"},
	{"vlan_vid=0x1000", "dl_vlan=0"},
	{"dl_vlan_pcp=3", "vlan_tci=0x7000/0xf000"},
	{"in_port=65534,in_phy_port=2,eth,packet_type=(0,0),metadata=*", "in_port=LOCAL,in_phy_port=2"},
	{"eth_type=0x88e7,pbb_isid=0x100/0xf00", "eth_type=0x88e7,pbb_isid=0x100/0xf00"},
	{"ipv6,ipv6_exthdr=0x40/0x1f0", "ipv6,ipv6_exthdr=0x40/0x1f0"},
}

// Each way of writing a match reads as the one canonical match.
func TestMatchSpellings(t *testing.T) {
	for _, c := range matchSpellings {
		file := flowsFrom(t, c.written+" actions=drop")
		assert.Equal(t, "table=0,priority=32768,"+c.canonical+" actions=drop", file.Flows[0].String(), c.written)
		assert.Empty(t, file.Warnings)
	}
}

const terminalDump = `root@lab:~# ovs-ofctl -O OpenFlow13 dump-flows s1
*** s1 --------
OFPST_FLOW reply (OF1.3) (xid=0x2): flags=[more]
 cookie=0x2a, duration=1.5s, table=3, n_packets=1, n_bytes=60, idle_timeout=10, hard_timeout=20, send_flow_rem priority=7,in_port=CONTROLLER actions=Unheard_Of(1, 2) # why
OFPST_FLOW reply (OF1.3) (xid=0x2):
 cookie=0x0, duration=1.5s, table=0, n_packets=0, n_bytes=0, idle_age=1, actions=
mininet>
`

// A dump pasted from a terminal gives its flows, with their settings and their actions as written.
func TestTerminalDump(t *testing.T) {
	file := flowsFrom(t, terminalDump)
	assert.Empty(t, file.Warnings)
	assert.Equal(t, []Flow{
		{
			Line: 4, Table: 3, Priority: 7, Cookie: 42, IdleTimeout: 10, HardTimeout: 20, Actions: "Unheard_Of(1, 2)",
			Matches: []Match{{Field: InPort, Value: Number(0xfffffffd), Mask: Ones(32)}},
		},
		{Line: 6, Priority: 32768},
	}, file.Flows)
	again := flowsFrom(t, "\n\n\n"+file.Flows[0].String())
	assert.Equal(t, file.Flows[:1], again.Flows)
}

// A repeated table, priority and match replaces the earlier flow, however it is spelled.
func TestRepeatedFlow(t *testing.T) {
	file := flowsFrom(t, "ip actions=1\ntable=1,ip actions=2\npriority=1,ip actions=3\ndl_type=2048,nw_dst=0.0.0.0/0 actions=4")
	require.Len(t, file.Flows, 3)
	assert.Equal(t, []int{2, 3, 4}, []int{file.Flows[0].Line, file.Flows[1].Line, file.Flows[2].Line})
	assert.Equal(t, []string{"f:4: replaces the flow on line 1, which has the same table, priority and match"}, file.Warnings)
}

// Names get numbers that neither a match nor an action uses.
func TestNamedPortsAndTables(t *testing.T) {
	file := flowsFrom(t, `table=ingress,in_port="s1-eth2" actions=output:1,resubmit(,1),goto_table:egress
table=2,in_port=2 actions=write_actions(output:Uplink),4
table=egress,in_port=s1-eth1 actions=output:LOCAL`)
	assert.Equal(t, map[string]uint32{"Uplink": 3, "s1-eth1": 5, "s1-eth2": 6}, file.Ports)
	assert.Equal(t, map[string]int{"ingress": 0, "egress": 3}, file.TableNames)
	assert.Equal(t, "table=3,priority=32768,in_port=5 actions=output:LOCAL", file.Flows[2].String())
}

// What is read but is likely a mistake gets a warning.
func TestFlowWarnings(t *testing.T) {
	for input, warning := range map[string]string{
		"vlan_vid=5 actions=drop":   "f:1: the flow matches no frame",
		"My flows\nip actions=drop": `f:1: skipped "My flows"`,
		"# nothing\n":               "f: holds no flows",
	} {
		file := flowsFrom(t, input)
		require.Len(t, file.Warnings, 1)
		assert.Contains(t, file.Warnings[0], warning)
	}
}

var ofctlRefusals = []refusal{
	{"register", "ip actions=\nreg0=1 actions=", 2, `"reg0" is a register`},
	{"conntrack", "ip,ct_state=+trk actions=", 1, `"ct_state" is connection tracking`},
	{"TCP flags", "tcp,tcp_flags=+syn actions=", 1, "tcp_flags"},
	{"fragments", "ip,ip_frag=no actions=", 1, "ip_frag"},
	{"TTL", "ip,nw_ttl=1 actions=", 1, "nw_ttl"},
	{"unknown field", "colour=red actions=", 1, `"colour" is not a match field`},
	{"part of a field", "metadata[0..3]=1 actions=", 1, "VALUE/MASK"},
	{"no protocol", "nw_dst=10.0.0.1 actions=", 1, "add ip,"},
	{"wrong protocol", "ipv6,nw_dst=10.0.0.1 actions=", 1, "add ip,"},
	{"no transport", "ip,tp_dst=80 actions=", 1, "add tcp, udp or sctp"},
	{"wrong ICMP type", "icmp6,icmp_type=136,nd_sll=0:0:0:0:0:1 actions=", 1, "icmp_type=135"},
	{"RARP", "rarp,arp_op=3 actions=", 1, "in rarp"},
	{"masked prerequisite", "dl_type=0x800/0xff00 actions=", 1, "takes no mask"},
	{"masked ICMP type", "icmp,tp_src=1/1 actions=", 1, "takes no mask"},
	{"wide ICMP type", "icmp,tp_src=256 actions=", 1, "0 to 255"},
	{"two names for one field", "udp,tcp_dst=1,udp_dst=2 actions=", 1, "both mean udp_dst"},
	{"wide port", "tcp,tp_dst=65536 actions=", 1, "0 to 65535"},
	{"long prefix", "ip,nw_dst=10.0.0.0/33 actions=", 1, "IPv4 address"},
	{"short MAC", "dl_src=00:11:22:33:44 actions=", 1, "MAC address"},
	{"wide in_port", "in_port=4294967296 actions=", 1, "not a port"},
	{"header-only field", "l4_dst=1 actions=", 1, "headers only"},
	{"priority", "priority=65536 actions=", 1, "0 to 65535"},
	{"table", "table=255 actions=", 1, "0 to 254"},
	{"no actions", "ip actions=\npriority=1,ip", 2, "no actions"},
	{"prose", "Dear all", 0, "unknown format"},
	{"deletion", "delete ip", 1, "already has"},
	{"change", "modify ip actions=drop", 1, "already has"},
	{"group", "group_id=1,type=all,bucket=actions=1", 1, "a group"},
	{"two commands", "$ ovs-ofctl dump-flows a\nip actions=\n$ ovs-ofctl dump-flows b\narp actions=", 3, "several switches"},
	{"two replies", "NXST_FLOW reply (xid=0x4):\nip actions=\nNXST_FLOW reply (xid=0x4):\nip actions=", 3, "several switches"},
}

// What cannot be matched as written is refused with its line, its cause and the way out.
func TestOfctlRefusals(t *testing.T) { checkFlowRefusals(t, ofctlRefusals) }
