package routes

import "testing"

var csvReadings = []reading{
	{"no header", "10.0.0.0/8,a\n11.0.0.0/8 , b,, # spare, for now\ndefault,c", "10.0.0.0/8 a 11.0.0.0/8 b 0.0.0.0/0 c", nil},
	{"space before the first comma", "10.0.0.0/8 ,a\n11.0.0.0/8,b", "10.0.0.0/8 a 11.0.0.0/8 b", nil},
	{"no header, masks", "10.0.0.0;255.0.0.0;a\n10.1.0.0;16;b\n10.1.1.1;16", "10.0.0.0/8 a 10.1.0.0/16 b 10.1.1.1/32 16", nil},
	{"columns by name", "Note,Next Hop,PREFIX\n\"two\nlines, \"\"quoted\"\"\",\"a,b\" ,10.0.0.0/8\n,c,::/0", "10.0.0.0/8 a,b ::/0 c", nil},
	{"spreadsheet", "sep=;\nCampus table;;\n;;\nNetwork;Mask;Gateway\n10.0.0.0;255.0.0.0;a\n;;\n; retired\n11.0.0.0/8;8;b", "10.0.0.0/8 a 11.0.0.0/8 b", nil},
	{"empty first column", ";prefix;nexthop\n;10.0.0.0/8;a\n;default;b", "10.0.0.0/8 a 0.0.0.0/0 b", nil},
	{"empty first column, tabs", "\tprefix\tnexthop\n\t10.0.0.0/8\ta", "10.0.0.0/8 a", nil},
	{"numbered rows", "#,prefix,nexthop\n1,10.0.0.0/8,a\n#2,11.0.0.0/8,b", "10.0.0.0/8 a", nil},
	{"gateway and interface", "dst,gateway,dev\n10.0.0.0/8,0.0.0.0,e0\n11.0.0.0/8,,e1\n::/0,fe80::1,e2\n12.0.0.0/8,10.0.0.1,e0", "10.0.0.0/8 e0 11.0.0.0/8 e1 ::/0 fe80::1%e2 12.0.0.0/8 10.0.0.1", nil},
	{"only other column", "prefix,asn\n10.0.0.0/8,64500", "10.0.0.0/8 64500", []string{`"asn" is used`}},
	{"prefixes alone", "\"prefix\"\n\"10.0.0.0/8\"", "10.0.0.0/8 10.0.0.0/8", nil},
	{"a mask titled as a prefix", "Network,Subnet,Gateway\n10.0.0.0,255.0.0.0,a", "10.0.0.0/8 a", nil},
	{"a length titled as a prefix", "Network,Prefix,Gateway\n10.0.0.0,8,a", "10.0.0.0/8 a", []string{`"Prefix" is used`}},
	{"no known title", "Router;Maske;Ziel\n192.0.2.1;0.0.255.255;10.1.0.0", "10.1.0.0/16 192.0.2.1", []string{`"Router" is used`}},
	{"a metric that decides nothing", "prefix,hop,priority\n10.0.0.0/8,a,high", "10.0.0.0/8 a", nil},
	{"distance before metric", "prefix,hop,metric,distance\n10.0.0.0/8,a,90,1\n10.0.0.0/8,b,1,110", "10.0.0.0/8 a", nil},
	{"one gateway on two links", "prefix,gw,dev\n10.0.0.0/8,192.0.2.1,Lab 1\ndefault,192.0.2.1,e1", "10.0.0.0/8 192.0.2.1%Lab_1 0.0.0.0/0 192.0.2.1%e1", nil},
	{"a column for each kind of target", "DestinationCidrBlock,DestinationIpv6CidrBlock,GatewayId,NatGatewayId,State\n10.0.0.0/8,,local,,active\n,::/0,,nat-1,active\n11.0.0.0/8,,igw-1,,blackhole",
		"10.0.0.0/8 local ::/0 nat-1 11.0.0.0/8 blackhole", nil},
	{"routes not in use", "dst,gw,disabled,src\n10.0.0.0/8,a,true\n11.0.0.0/8,b,false,0.0.0.0/0\n12.0.0.0/8,c,false,10.0.0.0/8", "11.0.0.0/8 b", []string{"does not use it", "match on source"}},
	{"main table", "vrf,prefix,hop\nred,10.0.0.0/8,a\ndefault,11.0.0.0/8,b", "11.0.0.0/8 b", []string{`other tables or VRFs ("red")`}},
	{"joined files", "prefix,hop\n10.0.0.0/8,a\nprefix,hop\n10.0.0.0/8,b", "10.0.0.0/8 b", []string{"f:4: 10.0.0.0/8 goes to b here and to a on line 2"}},
}

// CSV gives the same routes however it is separated, quoted and ordered.
func TestCSV(t *testing.T) {
	checkReadings(t, "csv", csvReadings)
}

// A row that could be read two ways is refused.
func TestCSVRefusals(t *testing.T) {
	checkRefusals(t, []refusal{
		{"unnamed columns", "10.0.0.0/8,a,b", 1, "in a header row"},
		{"no next hop column", "prefix,x,y\n10.0.0.0/8,a,b", 1, "to nexthop"},
		{"length or next hop", "network,x\n10.0.0.0,8", 1, "looks like a prefix length"},
		{"a size for a length", "network,hosts,hop\n10.0.0.0,65536,a", 1, "look like networks"},
		{"titled range", "start,end,hop\n10.0.0.3,10.0.0.9,a", 1, "address range"},
		{"unknown metric", "prefix,hop,kosten\n10.0.0.0/8,a,1\n10.0.0.0/8,b,7", 3, `"kosten" may decide`},
		{"a metric that is no number", "prefix,hop,metric\n10.0.0.0/8,a,n/a\n10.0.0.0/8,b,7", 3, `"metric" may decide`},
		{"unknown gateway", "prefix,router,dev\n10.0.0.0/8,192.0.2.1,e0", 1, "may be the gateways"},
		{"long row", "prefix,hop\n10.0.0.0/8,a,b", 2, "3 cells and the header 2"},
		{"two words", "prefix,hop\n10.0.0.0/8,core 1", 2, "more than one word"},
		{"comment mark", "10.0.0.0/8,#1", 1, "starts with #"},
		{"open quote", "prefix,hop\n10.0.0.0/8,\"a\n11.0.0.0/8,b", 2, "never closed"},
		{"no prefix", "prefix,hop\n,a", 2, "not a prefix"},
		{"no mask", "network,mask,hop\n10.0.0.0,,a", 2, "no mask"},
		{"two lengths", "prefix,length,hop\n10.0.0.0/8,16,a", 2, "disagrees"},
		{"two VRFs", "vrf,prefix,hop\nred,10.0.0.0/8,a\nblue,11.0.0.0/8,b", 3, `"red", "blue" are listed`},
		{"line after a long cell", "prefix,hop,note\n10.0.0.0/8,a,\"x\ny\"\n11.0.0.1/8,b", 4, "bits set"},
	})
}
