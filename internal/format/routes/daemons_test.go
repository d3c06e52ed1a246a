package routes

import "testing"

var birdReadings = []reading{
	{"BIRD 2", `BIRD 2.0.12 ready.
Table master4:
10.0.0.0/8           unicast [peer2 10:00:00.000] (100) [AS2i]
	via 192.0.2.2 on eth0
                     unicast [peer1 10:00:00.000 from 192.0.2.1] * (100) [AS1i]
	via 192.0.2.1 on eth0
	Type: BGP univ
	BGP.community: (1,2)
		(3,4)
11.0.0.0/8           unicast [static1 2026-01-01] * (200)
	via 192.0.2.1 on eth0 weight 1
	dev eth1 weight 3
12.0.0.0/8           prohibited [static1 2026-01-01] * (200)
13.0.0.0/8           unicast [static1 2026-01-01] ! (200)
	dev eth1

Table master6:
::/0                 unicast [ra1 10:00:00.000] * (150)
	via fe80::1 on eth0
Table lab:
::/0                 blackhole [static2 10:00:00.000] * (200)`,
		"10.0.0.0/8 192.0.2.1 11.0.0.0/8 group:1000001 12.0.0.0/8 prohibit ::/0 fe80::1%eth0", []string{`("lab")`, "the mark !"}},
	{"BIRD 1", `bird> show route
10.0.0.0/8         via 192.0.2.1 on eth0 [peer1 10:00:00] * (100) [AS1i]
                   via 192.0.2.2 on eth0 [peer2 10:00:00] (100) [AS2i]
192.0.2.0/24       dev eth0 [direct1 10:00:00] * (240)
11.0.0.0/8         multipath [ospf1 10:00:00] * I (150/20) [192.0.2.9]
	via 192.0.2.1 on eth0 weight 1
	via 192.0.2.2 on eth0 weight 1
12.0.0.0/8         via 192.0.2.2 on eth0 [peer2 10:00:00] (100) [AS2i]`, "10.0.0.0/8 192.0.2.1 192.0.2.0/24 eth0 11.0.0.0/8 group:1000001", []string{"marked * as the best"}},
}

var bgpdumpReadings = []reading{
	{"best paths", `TABLE_DUMP2|1|B|192.0.2.1|1|10.0.0.0/8|1 2 3|IGP|192.0.2.1|0|0||NAG||
TABLE_DUMP2|1|B|192.0.2.2|2|10.0.0.0/8|(7 8) 2 {3,4,5}|IGP|192.0.2.2|0|0||NAG||
TABLE_DUMP2|1|B|192.0.2.1|1|11.0.0.0/8|1|IGP|192.0.2.1|90|0||NAG||
TABLE_DUMP2|1|B|192.0.2.2|2|11.0.0.0/8|2 3|EGP|192.0.2.2|0|0||NAG||
TABLE_DUMP2_AP|1|B|2001:db8::1|1|fc00::/7|5|1|IGP|2001:db8::1|0|0||NAG||`, "10.0.0.0/8 192.0.2.2 11.0.0.0/8 192.0.2.2 fc00::/7 2001:db8::1", nil},
}

var l3fwdReadings = []reading{
	{"both families", "#rules\nR198.18.0.0/24 0\nR2001:0200:0000:0001:0000:0000:0000:0000/64 0x10", "198.18.0.0/24 0 2001:200:0:1::/64 16", nil},
}

// The tables of routing daemons and of DPDK give the routes that those would forward by.
func TestDaemons(t *testing.T) {
	checkReadings(t, "bird", birdReadings)
	checkReadings(t, "bgpdump", bgpdumpReadings)
	checkReadings(t, "l3fwd", l3fwdReadings)
	checkRefusals(t, []refusal{
		{"BIRD without a path", "10.0.0.0/8 unicast [p 10:00:00] * (100)", 1, "no path below it"},
		{"BIRD's ROA table", "BIRD 2.0.12 ready.\n10.0.0.0/8-24 AS1 [rpki 10:00:00] * (100)", 2, "not a line of BIRD"},
		{"a damaged first route", "10.0.0.0/8 unicst [p 10:00:00] * (100)\n11.0.0.0/8 blackhole [p 10:00:00] * (100)", 1, "follows the next hop"},
		{"a cut first route", "B|192.0.2.1|1|10.0.0.0/8|1\nTABLE_DUMP2|1|B|192.0.2.1|1|11.0.0.0/8|1|IGP|192.0.2.1|0|0||NAG||", 1, "neither a route nor a header"},
		{"BGP updates", "BGP4MP|1|W|192.0.2.1|1|10.0.0.0/8", 1, "BGP update"},
		{"cut bgpdump", "TABLE_DUMP2|1|B|192.0.2.1|1|10.0.0.0/8|1|IGP|192.0.2.1", 1, "not a whole route"},
		{"exact matches", "R198.18.0.0 198.18.0.1 9 9 0x11 0", 1, "exact-match"},
	})
}
