package table

import "testing"

const cefHeader = "Prefix      Next Hop     Interface\n"

var cefReadings = []reading{
	{"every kind", "sw1#show ip cef\n" + cefHeader + `0.0.0.0/0    no route
0.0.0.0/8    drop
10.0.0.0/24  attached     Vlan5
10.0.0.1/32  receive      Vlan5
10.1.0.0/16  10.0.0.2     Vlan5
             10.0.0.3     Vlan5
sw1#`, "0.0.0.0/8 drop 10.0.0.0/24 Vlan5 10.0.0.1/32 receive 10.1.0.0/16 10.0.0.2", []string{"several paths, from 10.1.0.0/16 on line 7"}},
}

// Cisco's output gives the gateway, else the interface, else what becomes of the packet.
func TestCEF(t *testing.T) {
	checkReadings(t, "cisco-cef", cefReadings)
}

// Damaged or joined Cisco output is refused.
func TestCEFRefusals(t *testing.T) {
	checkRefusals(t, []refusal{
		{"cut line", cefHeader + "10.0.0.0/8 attached", 2, "not PREFIX NEXTHOP"},
		{"cut gateway", cefHeader + "10.0.0.0/8 10.0.", 2, "not an address"},
		{"path first", cefHeader + "   10.0.0.1 Vlan1", 2, "belongs to no prefix"},
		{"two routers", cefHeader + "0.0.0.0/8 drop\n" + cefHeader + "0.0.0.0/8 drop", 4, "second time"},
	})
}
