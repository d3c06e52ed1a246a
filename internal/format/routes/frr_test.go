package routes

import "testing"

var frrReadings = []reading{
	{"legend and selection", `r1# show ip route
Codes: K - kernel route, C - connected, S - static,
       O - OSPF, B - BGP,
       > - selected route, * - FIB route

O   10.0.0.0/24 [110/10] is directly connected, e9, weight 1, 00:01:00
  *                      via 10.9.9.9, e9, weight 1, 00:01:00
C>* 10.0.0.0/24 is directly connected, e0, 00:02:00
O[2]>* 10.1.0.0/16 [110/20] (14) via 10.0.0.2, e0 onlink, weight 1, 00:01:00
S>* 10.2.0.0/16 [1/0] unreachable (ICMP admin-prohibited), weight 1, 00:01:00
B>q 10.3.0.0/16 [20/0] via 10.0.0.3, e0, weight 1, 00:00:01
r1# show ipv6 route
C * fe80::/64 is directly connected, e1, 00:02:00
K>* ::/0 [0/1024] via fe80::1, e1 (vrf red), 00:02:00
r1#`, "10.0.0.0/24 e0 10.1.0.0/16 10.0.0.2 10.2.0.0/16 prohibit 10.3.0.0/16 10.0.0.3 ::/0 fe80::1%e1", nil},
	{"several paths", `B>  10.0.0.0/8 [200/0] via 192.0.2.1 (recursive), weight 1, 01:00:00
  *                      via 10.0.0.1, e0, weight 1, 01:00:00
S>  11.0.0.0/8 [1/0] via 10.0.0.9 inactive, weight 1, 01:00:00
  *                  via 10.0.0.2, e0, weight 1, 01:00:00
  *                  is directly connected, e1, weight 1, 01:00:00
I>* 12.0.0.0/8 [115/20] via 10.0.0.3, e0, backup 0, weight 1, 01:00:00
    b                   via 10.0.0.4, e0, weight 1`,
		"10.0.0.0/8 10.0.0.1 11.0.0.0/8 group:1000001 12.0.0.0/8 10.0.0.3", nil},
	{"VRFs", "VRF red:\nC>* 10.0.0.0/8 is directly connected, a\nIPv4 unicast VRF default:\nC>* 10.0.0.0/8 is directly connected, b",
		"10.0.0.0/8 b", []string{`1 route in other tables or VRFs ("red")`}},
	{"one VRF", "VRF red:\nC>* 10.0.0.0/8 is directly connected, a", "10.0.0.0/8 a", nil},
	{"source route", "S>* fc00::/7 from fd00::/8 [1/0] via fd00::1, a", "", []string{"a match on source", "holds no routes"}},
	{"rejected", `K * 10.0.0.0/8 [255/8192] via 10.0.0.1, e0, 01:00:00
B>r 10.0.0.0/8 [20/0] via 10.0.0.2, e0, weight 1, 01:00:00
B>  11.0.0.0/8 [20/0] via 192.0.2.1 (recursive), weight 1, 01:00:00
  r                     via 10.0.0.2, e0, weight 1, 01:00:00`, "10.0.0.0/8 10.0.0.1", []string{"2 routes with the mark r"}},
	{"VRF by prompt", "r1# show ip route vrf red\nC>* 10.0.0.0/8 is directly connected, a\nr1# show ip route\nC>* 11.0.0.0/8 is directly connected, b",
		"11.0.0.0/8 b", []string{`other tables or VRFs ("red")`}},
}

// FRR's output gives its selected routes, by the paths that packets take.
func TestFRR(t *testing.T) {
	checkReadings(t, "frr", frrReadings)
}

// Damaged or ambiguous output of FRR is refused.
func TestFRRRefusals(t *testing.T) {
	const route = "C>* 10.0.0.0/8 is directly connected, a\n"
	checkRefusals(t, []refusal{
		{"no default VRF", "VRF red:\n" + route + "VRF blue:\n" + route, 4, "pick one with --vrf"},
		{"cut line", route + "B>* 11.0.0.0/8 [20/0] vi", 2, "no path"},
		{"other output", route + "Building configuration", 2, "not a line of FRR"},
		{"nothing selected", "Codes: K - kernel route\nC    10.0.0.0/8 is directly connected, Vlan1", 2, "no route is marked"},
	})
}
