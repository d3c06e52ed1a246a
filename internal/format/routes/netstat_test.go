package routes

import "testing"

const routeHeader = "Kernel IP routing table\nDestination Gateway Genmask Flags Metric Ref Use Iface\n"

var netstatReadings = []reading{
	{"route -n", routeHeader + `0.0.0.0  192.0.2.2 0.0.0.0   UG 600 0 0 wlan0
default  192.0.2.1 0.0.0.0   UG 100 0 0 eth0
10.0.0.0 *         255.0.0.0 U  0   0 0 eth1
11.0.0.0 -         255.0.0.0 !  0   - 0 -
12.0.0.0 0.0.0.0   255.0.0.0 U  0   0 0 *`, "0.0.0.0/0 192.0.2.1 10.0.0.0/8 eth1 11.0.0.0/8 unreachable 12.0.0.0/8 blackhole", nil},
	{"route -6 -n", `Destination   Next Hop  Flag Met  Ref Use If
2001:db8::/32 [::]      U    256  1   0   eth0
[::]/0        fe80::1   UG   1024 1   0   eth0
[::]/0        [::]      !n   -1   1   0   lo`, "2001:db8::/32 eth0 ::/0 fe80::1%eth0", []string{"all IPv6 tables as one"}},
	{"macOS", `Routing tables

Internet:
Destination   Gateway      Flags   Netif Expire
default       192.168.1.1  UGScg   en0
default       link#9       UCSIg   en5    !
10.8/16       link#7       UCS     utun1
127           127.0.0.1    UCS     lo0
192.168.1     link#4       UCS     en0    !
192.168.1.7   2:0:0:0:0:1  UHLWi   en0    866

Internet6:
Destination   Gateway      Flags   Netif Expire
default       fe80::1%en0  UGcg    en0
fe80::%en0/64 link#4       UC      en0
ff02::/16     ::1          UGRS    lo0`, "0.0.0.0/0 192.168.1.1 10.8.0.0/16 utun1 127.0.0.0/8 lo0 192.168.1.0/24 en0 192.168.1.7/32 en0 " +
		"::/0 fe80::1%en0 fe80::/64 en0 ff02::/16 unreachable", []string{"the flag I"}},
}

var routePrintReadings = []reading{
	{"both families", `C:\>route print
=======
Interface List
  1...........................Software Loopback Interface 1
IPv4 Route Table
Active Routes:
Network Destination  Netmask    Gateway    Interface  Metric
    0.0.0.0          0.0.0.0    192.0.2.1  192.0.2.7  50
    0.0.0.0          0.0.0.0    10.0.0.1   10.0.0.7   25
    10.0.0.0         255.0.0.0  On-link    10.0.0.7   281
Persistent Routes:
  Network Address  Netmask    Gateway Address  Metric
    11.0.0.0       255.0.0.0  10.0.0.9         3
IPv6 Route Table
Active Routes:
 If Metric Network Destination  Gateway
  9    286 2001:db8:1:2:3:4:5:6/128
                                fe80::1
Persistent Routes:
  None`, "0.0.0.0/0 10.0.0.1 10.0.0.0/8 10.0.0.7 2001:db8:1:2:3:4:5:6/128 fe80::1%9", nil},
}

// netstat gives the routes that its system would use.
func TestNetstat(t *testing.T) {
	checkReadings(t, "netstat", netstatReadings)
	checkReadings(t, "route-print", routePrintReadings)
}

// Names, and rows that lack something, are refused.
func TestNetstatRefusals(t *testing.T) {
	checkRefusals(t, []refusal{
		{"named gateway", routeHeader + "default _gateway 0.0.0.0 UG 0 0 0 eth0", 3, "(-n)"},
		{"named network", routeHeader + "link-local 0.0.0.0 255.255.0.0 U 0 0 0 eth0", 3, "-n keeps names out"},
		{"cut row", routeHeader + "10.0.0.0 0.0.0.0 255.0.0.0 U", 3, "not a row"},
		{"Solaris", "Destination Gateway Flags Ref Use Interface\n10.1.0.0 10.1.0.7 U 1 9 e0", 2, "no length"},
		{"cut Windows row", "If Metric Network Destination Gateway\n9 286 ::/0", 2, "not one of route print"},
	})
}
