package routes

import "testing"

const cefHeader = "Prefix      Next Hop     Interface\n"

const nexusTable = `
IPv4 routes for table default/base

------------------+------------------+-----------+---------+----------------
Prefix            | Next-hop         | Interface | Labels  | Partial Install
------------------+------------------+-----------+---------+----------------
127.0.0.0/8         Drop               Null0
10.0.0.0/24         Attached           Vlan5
10.0.0.1/32         Receive            sup-eth1
*10.1.0.0/16        10.0.0.2           Vlan5       PUSH 16001
`

var cefReadings = []reading{
	{"every kind", "sw1#show ip cef\n" + cefHeader + `0.0.0.0/0    no route
0.0.0.0/8    drop
10.0.0.0/24  attached     Vlan5
10.0.0.1/32  receive      Vlan5
10.1.0.0/16  10.0.0.2     Vlan5
             10.0.0.3     Vlan5
sw1#`, "0.0.0.0/8 drop 10.0.0.0/24 Vlan5 10.0.0.1/32 receive 10.1.0.0/16 10.0.0.2", []string{"several paths, from 10.1.0.0/16 on line 7"}},
	{"paged", cefHeader + "10.0.0.0/8 drop\n --More-- \b\b\b\b    \b\b\b\b11.0.0.0/8 drop\n --More--   12.0.0.1/32 receive Vlan5\n",
		"10.0.0.0/8 drop 11.0.0.0/8 drop 12.0.0.1/32 receive", nil},
	{"IOS IPv6", `r1#show ipv6 cef
::/0
  no route
::/127
  discard
2001:DB8:5::/64
  attached to Vlan5
2001:DB8:5::1/128
  receive for Vlan5
2001:DB8:6::/48
  nexthop FE80::2 Vlan5 label 30
  nexthop FE80::3 Vlan6
FF00::/8
  multicast`, "::/127 discard 2001:db8:5::/64 Vlan5 2001:db8:5::1/128 receive 2001:db8:6::/48 fe80::2%Vlan5 ff00::/8 multicast", []string{"several paths"}},
	{"both families", cefHeader + "10.0.0.0/8 drop\nr1#sh ipv6 cef\n::/0\n  nexthop 2001:DB8::9 Vlan5\n", "10.0.0.0/8 drop ::/0 2001:db8::9", nil},
	{"IOS detail", `IPv4 CEF is enabled and running
VRF Default
 4 prefixes (4/0 fwd/non-fwd)
 Table id 0x0
 Database epoch:        0 (4 entries at this epoch)

0.0.0.0/0, epoch 0, flags [default route]
  recursive via 10.0.0.9
    attached to Vlan5
0.0.0.0/8, epoch 0
  Special source: drop
  drop
10.0.0.0/24, epoch 0, flags [attached, connected]
  Covered dependent prefixes: 2
  attached to Vlan5
10.7.0.0/16, epoch 0
  recursive via 192.0.2.7
    nexthop 10.0.0.2 Vlan5 label [20|21]
      repair: attached-nexthop 10.0.1.2 Vlan6
10.8.0.0/16, epoch 0
  recursive via 192.0.2.8, unresolved`, "0.0.0.0/0 10.0.0.9 0.0.0.0/8 drop 10.0.0.0/24 Vlan5 10.7.0.0/16 10.0.0.2", []string{"1 route with no live path, from line 20"}},
	{"IOS-XR", "RP/0/RP0/CPU0:pe#show cef vrf all\nMon Mar  2 10:00:00.000 UTC\n\nVRF: red\n________\n" + cefHeader + `------ ------ ------
0.0.0.0/0    drop         default handler
10.0.0.0/32  broadcast    TenGigE0/0/0/1
10.0.0.2/32  10.0.0.2/32  TenGigE0/0/0/1
10.1.0.0/16  10.0.1.2/32  TenGigE0/0/0/2 (!)
             10.0.0.2/32  TenGigE0/0/0/1
10.2.0.0/16  192.0.2.7/32 <recursive>
224.0.0.0/4  0.0.0.0/32`, "0.0.0.0/0 drop 10.0.0.0/32 broadcast 10.0.0.2/32 10.0.0.2 10.1.0.0/16 10.0.0.2 10.2.0.0/16 192.0.2.7 224.0.0.0/4 0.0.0.0", nil},
	{"IOS-XR IPv6", `Mon Mar  2 10:00:00.000 UTC
::/0
  fe80::2/128  TenGigE0/0/0/1.7

  fe80::3/128  TenGigE0/0/0/2
2001:db8::1/128
  receive    Loopback0
2001:db8:7::/48
  recursive    2001:db8::7/128`, "::/0 fe80::2%TenGigE0/0/0/1.7 2001:db8::1/128 receive 2001:db8:7::/48 2001:db8::7", []string{"several paths"}},
	{"NX-OS with two slots", "slot  1\n=======" + nexusTable + "slot 27\n=======" + nexusTable,
		"127.0.0.0/8 drop 10.0.0.0/24 Vlan5 10.0.0.1/32 receive 10.1.0.0/16 10.0.0.2", nil},
	{"NX-OS tunnels", nexusTable + "10.2.0.0/16  10.0.0.9  nve1  vni: 5000  Y\n10.3.0.0/16  Attached\n", "127.0.0.0/8 drop 10.0.0.0/24 Vlan5 10.0.0.1/32 receive " +
		"10.1.0.0/16 10.0.0.2 10.2.0.0/16 10.0.0.9 10.3.0.0/16 attached", nil},
	{"a recursive repair path", "10.0.0.0/8, epoch 0\n  recursive via 192.0.2.8, repair\n    nexthop 10.0.1.2 Vlan6\n  recursive via 192.0.2.7\n    nexthop 10.0.0.2 Vlan5",
		"10.0.0.0/8 10.0.0.2", nil},
	{"VRF by prompt", "r1#show ip cef vrf red\n" + cefHeader + "10.0.0.0/8 drop\nr1#show ip cef\n" + cefHeader + "10.0.0.0/8 receive", "10.0.0.0/8 receive", []string{`("red")`}},
	{"another VRF", cefHeader + "10.0.0.0/8 drop\nVRF: red\n" + cefHeader + "10.0.0.0/8 receive", "10.0.0.0/8 drop", []string{`other tables or VRFs ("red")`}},
}

// Cisco's output gives the gateway, else the interface, else what becomes of the packet.
func TestCEF(t *testing.T) {
	checkReadings(t, "cisco-cef", cefReadings)
}

// Damaged or joined Cisco output is refused.
func TestCEFRefusals(t *testing.T) {
	checkRefusals(t, []refusal{
		{"cut line", cefHeader + "10.0.0.0/8 attached", 2, "not PREFIX NEXTHOP"},
		{"cut entry", "::/0\n  drop\n2001:db8::/32", 3, "not PREFIX NEXTHOP"},
		{"cut gateway", cefHeader + "10.0.0.0/8 10.0.", 2, "not an address"},
		{"path first", cefHeader + "   10.0.0.1 Vlan1", 2, "belongs to no prefix"},
		{"two routers", cefHeader + "0.0.0.0/8 drop\n" + cefHeader + "0.0.0.0/8 drop", 4, "second time"},
		{"two VRFs", "VRF: red\n" + cefHeader + "10.0.0.0/8 drop\nVRF: blue\n" + cefHeader + "11.0.0.0/8 drop", 6, "pick one with --vrf"},
		{"IOS-XR detail", "10.0.0.0/8, version 7, internal 0x1\n Updated Mar  2", 1, "without detail"},
	})
}
