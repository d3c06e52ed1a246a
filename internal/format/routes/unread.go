package routes

import (
	"fmt"
	"regexp"

	"fsngen/internal/format"
)

const asCSV = "no command there prints a format that is, so save the active routes as CSV with prefix and nexthop columns"

// unreadFormats are known by a line, so that the refusal can name them.
var unreadFormats = []struct {
	line         *regexp.Regexp
	name, wayOut string
}{
	{regexp.MustCompile(`^(\S+\.)?inet6?\.\d+: \d+ destinations|^Routing table: \S+\.inet`), "a Junos routing table", asCSV},
	{regexp.MustCompile(`^Destination/Mask\s+Proto|^Route Flags: R - rel`), "Huawei's or H3C's display ip routing-table", asCSV},
	{regexp.MustCompile(`^Flags: [DX] - (?i:disabled|dynamic)`), "RouterOS's route print", asCSV},
	{regexp.MustCompile(`^Route Table \((Router|Service):`), "Nokia's show router route-table", asCSV},
	{regexp.MustCompile(`^BGP (table version is|routing table (entry|information))|^Network\s+Next Hop\s+Metric\s+LocPrf`),
		"a BGP table, from show ip bgp", "save the output of show ip route"},
	{regexp.MustCompile(`^Routing entry for `), "the detail of one route", "save the output of show ip route, with no address after it"},
	{regexp.MustCompile(`^IP CEF with switching`), "the detail form of an old IOS", "save the output of show ip cef, without detail"},
	{regexp.MustCompile(`^%\s*IPv[46] CEF not running`), "the answer of a router with CEF off", "save the output of show ip route"},
	{regexp.MustCompile(`^TIME: \d`), "bgpdump's long form", "save the output of bgpdump -m, or give the MRT dump itself"},
	{regexp.MustCompile(`^Iface\s+Destination\s+Gateway\s+Flags\s+RefCnt|^[0-9a-f]{32} [0-9a-f]{2} [0-9a-f]{32} `),
		"a table from /proc/net", "save the output of ip route or ip -6 route"},
	{regexp.MustCompile(`^ifIndex\s+DestinationPrefix`), "PowerShell's view of Get-NetRoute", "save the output of Get-NetRoute | Export-Csv"},
	{regexp.MustCompile(`^(sudo )?(ip (-\S+ )*r\w* (add|replace|append)|route (-\S+ )*add) `),
		"a script that adds routes", "run it, and save the output of ip route"},
	{regexp.MustCompile(`^ip(v6)? route (vrf \S+ )?[0-9a-fA-F]*[.:]`), "a router's configuration", "save the output of show ip route"},
	{regexp.MustCompile(`\bactions=|^@\d+\.\d+\.\d+\.\d+/\d+\s`), "a table of flows", "give it with --flows"},
}

func refuseUnread(l format.Line) error {
	for _, f := range unreadFormats {
		if f.line.MatchString(l.Content) {
			return fmt.Errorf("this is %s, which is not read as routes; %s", f.name, f.wayOut)
		}
	}
	return nil
}
