package routes

import "testing"

var ipRouteReadings = []reading{
	{"lowest metric", `me@box:~$ ip route
default via 10.0.0.2 dev wlan0 proto dhcp metric 600
default via 10.0.0.1 dev eth0 proto dhcp metric 100
default via 10.0.0.3 dev eth1 metric 100
10.0.0.0/24 dev eth0 proto kernel scope link src 10.0.0.9 linkdown
10.9.9.9 VIA 10.0.0.7 DEV dead mtu lock 1400
me@box:~$`, "0.0.0.0/0 10.0.0.1 10.0.0.0/24 eth0 10.9.9.9/32 10.0.0.7", nil},
	{"types", "blackhole 10.0.0.0/8\nprohibit 11.0.0.0/8\nthrow 12.0.0.0/8\nunreachable fc00::/7 dev lo metric 1024 pref medium\nlocal 13.0.0.1 dev lo scope host",
		"10.0.0.0/8 blackhole 11.0.0.0/8 prohibit 12.0.0.0/8 throw fc00::/7 unreachable 13.0.0.1/32 lo", nil},
	{"both defaults", "default dev wg0 scope link\ndefault dev wg1 metric 1024 pref medium", "0.0.0.0/0 wg0 ::/0 wg1", nil},
	{"default among IPv6", "fe80::/64 dev eth0 metric 256\nfe80::/64 dev eth1 metric 256\ndefault dev ppp0 metric 1", "fe80::/64 eth0 ::/0 ppp0", nil},
	{"link-local gateways", "default via fe80::1 dev eth0\ndefault via inet6 fe80::2 dev eth1", "::/0 fe80::1%eth0 0.0.0.0/0 fe80::2%eth1", nil},
	{"multipath", "default\n\tnexthop via 10.0.0.1 dev a weight 1 dead linkdown\n\tnexthop via 10.0.1.1 dev b weight 1\n\tnexthop dev c weight 1\n" +
		`10.0.0.0/8 proto static \ nexthop dev a \ nexthop dev b` + "\nfc00::/7 via fd00::1 dev a metric 9\nfc00::/7 via fd00::2 dev a metric 9",
		"0.0.0.0/0 group:1000001 10.0.0.0/8 group:1000002 fc00::/7 group:1000003", nil},
	{"other tables", "10.0.0.0/8 dev a table 7\n10.0.0.0/8 dev b metric 5\nlocal 10.0.0.1 dev b table local\nunicast 11.0.0.0/8 dev c table main",
		"10.0.0.0/8 b 11.0.0.0/8 c", []string{`left out 2 routes in other tables or VRFs ("7", "local")`}},
	{"table by root's prompt", "# ip route show table 7\n10.0.0.0/8 dev a\n# ip -n red r\n12.0.0.0/8 dev c\n# ip route\n11.0.0.0/8 dev b",
		"11.0.0.0/8 b", []string{`other tables or VRFs ("7", "red")`}},
	{"numeric types", "6 10.0.0.0/8\n7 11.0.0.0/8\n12.0.0.0/8 dev a proto 3", "10.0.0.0/8 blackhole 11.0.0.0/8 unreachable 12.0.0.0/8 a", nil},
	{"a losing route's interface", "default via 10.0.0.1 dev a metric 1\ndefault via 10.0.0.1 dev b metric 2", "0.0.0.0/0 10.0.0.1", nil},
	{"advertised routes share no load", "default via fe80::1 dev a proto ra metric 9\ndefault via fe80::2 dev a proto ra metric 9", "::/0 fe80::1%a", nil},
	{"path only in nh_info", "unicast 10.0.0.0/8 nhid 4\n\tnh_info id 4 via 10.0.0.1 dev a scope link", "10.0.0.0/8 10.0.0.1", nil},
	{"one other table", "10.0.0.0/8 dev a table 7", "10.0.0.0/8 a", nil},
	{"tunnels", "10.0.0.0/8 encap ip id 1 src 0.0.0.0 dst 192.0.2.1 ttl 0 tos 4 dev t0\nfc00::1 encap seg6local action End.DT6 table 9 dev t1", "10.0.0.0/8 t0 fc00::1/128 t1", nil},
	{"not by destination", "default from fc00::/7 via fe80::1 dev a\n10.0.0.0/8 tos 0x10 dev b\n10.0.0.0/8 dev c dead\n11.0.0.0/8 dev d",
		"11.0.0.0/8 d", []string{"2 routes with a match on source or TOS", "1 route with no live path, from line 3"}},
}

var ipJSONReadings = []reading{
	{"empty", "[]\n", "", []string{"holds no routes"}},
	{"two lists", `[{"dst":"default","gateway":"10.0.0.2","dev":"a","metric":9},{"dst":"default","gateway":"10.0.0.1","dev":"a"},
{"type":"blackhole","dst":"11.0.0.0/8","flags":[]},{"dst":"10.0.0.7","via":{"family":"inet6","host":"fe80::1"},"dev":"b"}]
[ {"dst":"default","dev":"c","pref":"medium"} ]`, "0.0.0.0/0 10.0.0.1 11.0.0.0/8 blackhole 10.0.0.7/32 fe80::1%b ::/0 c", nil},
	{"multipath and tables", "[\n" + `{"dst":"10.0.0.0/8","dev":"x","table":7},` + "\n" + `{"dst":"10.0.0.0/8","nexthops":[{"dev":"a","flags":["dead"]},{"dev":"b"},{"dev":"c"}]}]`,
		"10.0.0.0/8 group:1000001", []string{`other tables or VRFs ("7")`}},
	{"numeric types", `[{"type":"6","dst":"10.0.0.0/8"},{"type":"1","dst":"11.0.0.0/8","dev":"a"}]`, "10.0.0.0/8 blackhole 11.0.0.0/8 a", nil},
	{"tunnel repeats dst", `[{"dst":"10.0.0.0/8","encap":"ip","dst":"192.0.2.1","tos":4,"dev":"t0"}]`, "10.0.0.0/8 t0", nil},
}

// The output of ip route gives the routes that the kernel would use.
func TestIPRoute(t *testing.T) {
	checkReadings(t, "ip-route", ipRouteReadings)
	checkReadings(t, "ip-route-json", ipJSONReadings)
}

// Damaged or ambiguous output of ip route is refused.
func TestIPRouteRefusals(t *testing.T) {
	checkRefusals(t, []refusal{
		{"cut line", "10.0.0.0/8 dev a\n11.0.0.0/8 via", 2, `ends after "via"`},
		{"no path", "10.0.0.0/8 nhid 4 proto bgp", 1, "neither a gateway nor an interface"},
		{"mistyped via", "10.0.0.0/8 dev a\n11.0.0.0/8 vai 10.0.0.1 dev a", 2, "write via"},
		{"host name", "10.0.0.0/8 via _gateway dev a", 1, "not an address"},
		{"bad metric", "10.0.0.0/8 dev a metric low", 1, "metric"},
		{"no main table", "10.0.0.0/8 dev a table 1\n10.0.0.0/8 dev b table 2", 2, "pick one with --vrf"},
		{"two machines", "me@a:~$ ip route\n10.0.0.0/8 dev a\nme@b:~$ ip route\n11.0.0.0/8 dev a", 4, "output of one machine"},
		{"JSON unknown type", `[{"type":"77","dst":"10.0.0.0/8"}]`, 1, "not a type of route"},
		{"JSON cut in a route", `[{"dst":"10.0.0.0/8","dev":"a"},` + "\n" + `{"dst":"11.`, 2, "route 2: the JSON is truncated"},
		{"JSON cut after a route", `[{"dst":"10.0.0.0/8","dev":"a"}`, 1, "truncated"},
		{"JSON of something else", `[{"ifname":"lo"}]`, 1, `no "dst"`},
		{"JSON wrong type", `[{"dst":"10.0.0.0/8","dev":1}]`, 1, "unexpected number in the route's dev"},
		{"JSON host bits", "\n[\n" + `{"dst":"10.0.0.1/8","dev":"a"}]`, 3, "bits set"},
		{"JSON then text", "[]\noops", 2, "bad JSON"},
	})
}
