package routes

import (
	"strings"
	"testing"
)

const iosLegend = `Codes: L - local, C - connected, S - static,
       ia - IS-IS inter area, * - candidate default

`

var showRouteReadings = []reading{
	{"IOS", "r1#show ip route\n" + iosLegend + `Gateway of last resort is 192.0.2.1 to network 0.0.0.0

O*E2  0.0.0.0/0 [110/1] via 192.0.2.1, 00:05:35, GigabitEthernet0/1
      10.0.0.0/8 is variably subnetted, 3 subnets, 2 masks
C        10.0.1.0/24 is directly connected, Serial0/0/0:0
B        10.2.0.0/16 [200/0], 2w0d, Null0
O E2     10.3.0.0/16
           [110/20] via 192.0.2.5, 1d18h, TenGigabitEthernet1/15
           [110/20] via 192.0.2.9, 1d18h,
                    TenGigabitEthernet1/16
      172.16.0.0/26 is subnetted, 2 subnets
i L2     172.16.1.64 [115/10] via 192.0.2.13, Serial0/1
 --More-- D        172.16.2.0 is a summary, 7w0d, Null0
r1#`, "0.0.0.0/0 192.0.2.1 10.0.1.0/24 Serial0/0/0:0 10.2.0.0/16 Null0 10.3.0.0/16 group:1000001 172.16.1.64/26 192.0.2.13 172.16.2.0/26 Null0", nil},
	{"IOS IPv6", "IPv6 Routing Table - default - 3 entries\n" + iosLegend + `C   2001:DB8:1::/64 [0/0]
     via Vlan1, directly connected
OE2 2001:DB8:2::/48 [110/20], tag 7
     via FE80::1, Serial6/0
L   FF00::/8 [0/0]
     via Null0, receive`, "2001:db8:1::/64 Vlan1 2001:db8:2::/48 fe80::1%Serial6/0 ff00::/8 Null0", nil},
	{"default network", "Gateway of last resort is 192.0.2.1 to network 198.51.100.0\nS* 198.51.100.0/24 [1/0] via 192.0.2.1", "0.0.0.0/0 192.0.2.1 198.51.100.0/24 192.0.2.1", nil},
	{"VRFs", iosLegend + "S 10.0.0.0/8 [1/0] via 192.0.2.1\nRouting Table: red\n" + iosLegend + "S 10.0.0.0/8 [1/0] via 192.0.2.2", "10.0.0.0/8 192.0.2.1", []string{`("red")`}},
	{"a command with no prompt", "show ip route vrf red\nS 10.0.0.0/8 [1/0] via 192.0.2.1\nshow ip route\nS 11.0.0.0/8 [1/0] via 192.0.2.2", "11.0.0.0/8 192.0.2.2", []string{`("red")`}},
	{"a gateway in another VRF", "B 10.0.0.0/8 [20/0] via 192.0.2.1 (red), 3w4d\nB 11.0.0.0/8 [20/0] via 192.0.2.1 (blue), 3w4d", "10.0.0.0/8 192.0.2.1%red 11.0.0.0/8 192.0.2.1%blue", nil},
	{"broken at the margin", "S" + strings.Repeat(" ", 50) + "10.0.0.0/8 [1/0] via 192.0.2.\n17, Vlan1", "10.0.0.0/8 192.0.2.17", nil},
	{"IOS-XR", `Mon Mar  2 10:00:00.000 UTC
O    10.0.0.0/8 [110/0] via 192.0.2.9, 04:43:27, TenGigE0/0/0/0 (!)
                [110/9] via 192.0.2.1, 04:43:27, TenGigE0/0/0/3
L    2001:db8::1/128 is directly connected,
      04:43:54, Loopback0`, "10.0.0.0/8 192.0.2.1 2001:db8::1/128 Loopback0", nil},
	{"ASA", "S*   0.0.0.0 0.0.0.0 [1/0] via 192.0.2.1, outside\nC    10.0.0.0 255.255.255.0 is directly connected, inside", "0.0.0.0/0 192.0.2.1 10.0.0.0/24 inside", nil},
	{"Arista", `VRF: default
Source Codes:
       C - connected, B E - eBGP

Gateway of last resort:
 B E      0.0.0.0/0 [200/0] via 192.0.2.1, Ethernet1
                            via 192.0.2.3, Ethernet2

 C        10.0.0.0/31
           directly connected, Ethernet1
 B I      10.1.0.0/24 [200/0]
           via VTEP 192.0.2.77 VNI 201 router-mac 02:00:00:00:00:01 local-interface Vxlan1
! IPv6 routing not enabled`, "0.0.0.0/0 group:1000001 10.0.0.0/31 Ethernet1 10.1.0.0/24 192.0.2.77", nil},
}

var nexusReadings = []reading{
	{"every kind", `IP Route Table for VRF "default"
'*' denotes best ucast next-hop
'%<string>' in via output denotes VRF <string>

0.0.0.0/0, ubest/mbest: 1/0
    *via 192.0.2.1%management, [1/0], 6d02h, static
     via Null0, [254/0], 1y16w, static
10.0.0.0/24, ubest/mbest: 1/0, attached
    *via 10.0.0.1, Vlan5, [0/0], 5d18h, direct
10.1.0.0/16, ubest/mbest: 2/1
    *via 10.0.0.2, Vlan5, [110/3], 5d18h, ospf-10, intra
    **via 10.0.0.9, Vlan5, [110/3], 5d18h, ospf-10, intra
    *via 10.0.0.3, Vlan5, [110/3], 5d18h, bgp-1, internal,
 tag 7
10.2.0.0/16, ubest/mbest: 1/0
    *via Null0, [220/10], 2y49w, ospf-1, discard
IPv6 Routing Table for VRF "default"
2001:db8::/32, ubest/mbest: 1/0
    *via fe80::1, Eth1/1, [110/3], 5d18h, ospfv3-1, intra
IP Route Table for VRF "management"
0.0.0.0/0, ubest/mbest: 1/0
    *via 192.0.2.9, [1/0], 6d02h, static`,
		"0.0.0.0/0 192.0.2.1 10.0.0.0/24 Vlan5 10.1.0.0/16 group:1000001 10.2.0.0/16 Null0 2001:db8::/32 fe80::1%Eth1/1", []string{`("management")`}},
}

// A Cisco's or an Arista's routing table gives the paths that it forwards by.
func TestShowRoute(t *testing.T) {
	checkReadings(t, "show-ip-route", showRouteReadings)
	checkReadings(t, "nx-os", nexusReadings)
}

// Output that was filtered, cut or joined is refused.
func TestShowRouteRefusals(t *testing.T) {
	const route = "S 10.0.0.0/8 [1/0] via 192.0.2.1\n"
	checkRefusals(t, []refusal{
		{"no subnetted line", route + "O 172.16.1.0 [110/2] via 192.0.2.1", 2, "has no length"},
		{"another network's line", "10.0.0.0/24 is subnetted, 1 subnets\nO 172.16.1.0 [110/2] via 192.0.2.1", 2, "has no length"},
		{"cut before the path", route + "O E2 11.0.0.0/8", 2, "no path"},
		{"cut in the path", route + "O E2 11.0.0.0/8 [110/2] vi", 2, "not a path"},
		{"two routers", route + "S 10.0.0.0/8 [1/0] via 192.0.2.2", 2, "second time"},
		{"other output", route + "Building configuration", 2, "not a line of show ip route"},
		{"a path short", "10.0.0.0/8, ubest/mbest: 2/0\n *via 10.0.0.2, Vlan5, [1/0], 5d, static", 1, "shows 1"},
	})
}
