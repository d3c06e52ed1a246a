package routes

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/format"
)

var plainReadings = []reading{
	{"empty", "", "", []string{"holds no routes"}},
	{"comments alone", "# a\n; b\n\n", "", []string{"holds no routes"}},
	{"next hops as written", "10.0.0.0/8 Gi0/1\n2001:DB8::/32\tFE80::01\n11.0.0.0/8 007\n12.0.0.0/8 é#,\"", "10.0.0.0/8 Gi0/1 2001:db8::/32 FE80::01 11.0.0.0/8 007 12.0.0.0/8 é#,\"", nil},
	{"no next hops", "2001:DB8:0::/32\n10.0.0.1\n::1", "2001:db8::/32 2001:db8::/32 10.0.0.1/32 10.0.0.1/32 ::1/128 ::1/128", nil},
	{"one next hop missing", "10.0.0.0/8 a\n11.0.0.0/8 #2", "10.0.0.0/8 a 11.0.0.0/8 11.0.0.0/8", []string{"1 route with no next hop, from line 2"}},
	{"comments", "; IP-ASN32-DAT file\n; Prefixes : 1\n;\n  10.0.0.0/8\t64500  # ours, all of it\n", "10.0.0.0/8 64500", nil},
	{"netmasks", "10.0.0.0 255.0.0.0 a\n10.1.0.0/255.255.0.0 b\n0.0.0.0 0.0.0.0 c\n10.0.0.1 0.0.0.0", "10.0.0.0/8 a 10.1.0.0/16 b 0.0.0.0/0 c 10.0.0.1/32 0.0.0.0", nil},
	{"title and header", "Campus table\nPrefix   Next Hop\n10.0.0.0/8 a", "10.0.0.0/8 a", nil},
	{"wildcard masks", "10.0.0.0 0.255.255.255 a\n10.0.0.1 0.0.0.0 b\n0.0.0.0 255.255.255.255 c", "10.0.0.0/8 a 10.0.0.1/32 b 0.0.0.0/0 c", nil},
	{"length and next hop", "10.0.0.0 8 3\nfc00:: 7 a", "10.0.0.0/8 3 fc00::/7 a", nil},
	{"hosts to ports", "10.0.0.1 1\n10.0.0.2 31\n10.0.0.3 2", "10.0.0.1/32 1 10.0.0.2/32 31 10.0.0.3/32 2", nil},
	{"hosts to gateways", "10.0.0.1 192.0.2.1\n10.0.0.2 192.0.2.1\n10.0.0.3 192.0.2.2", "10.0.0.1/32 192.0.2.1 10.0.0.2/32 192.0.2.1 10.0.0.3/32 192.0.2.2", nil},
	{"network without a length", "10.0.0.0 a", "10.0.0.0/32 a", []string{"read as host routes"}},
	{"titled columns", "Next Hop  Metric  Network  Mask\na 9 10.0.0.0 255.0.0.0\nb 1 10.0.0.0 255.0.0.0", "10.0.0.0/8 b", nil},
	{"two code pages", "10.0.0.0/8 é\n11.0.0.0/8\xa0caf\xe9\x80", "10.0.0.0/8 é 11.0.0.0/8 café€", []string{"f:2: this is not UTF-8, and is read as Windows-1252"}},
	{"mapped", "::ffff:10.0.0.0/104 a\n10.0.0.0/8 b", "::ffff:10.0.0.0/104 a 10.0.0.0/8 b", nil},
	{"default alone", "DEFAULT a", "0.0.0.0/0 a", nil},
	{"default among both families", "fc00::/7 a\ndefault b\n10.0.0.0/8 c", "fc00::/7 a 0.0.0.0/0 b 10.0.0.0/8 c", nil},
	{"default among IPv6", "default a\nfc00::/7 b", "::/0 a fc00::/7 b", nil},
	{"default by gateway", "default fe80::1%eth0\ndefault 10.0.0.1", "::/0 fe80::1%eth0 0.0.0.0/0 10.0.0.1", nil},
	{"default by name", "default6 a\ndefault4 b", "::/0 a 0.0.0.0/0 b", nil},
	{"default overridden", "default a\n10.0.0.0/8 b\n0.0.0.0/0 c", "0.0.0.0/0 c 10.0.0.0/8 b", []string{"f:3: 0.0.0.0/0 goes to c here and to a on line 1"}},
	{"repeats", "10.0.0.0/8 a\n11.0.0.0/8 b\n10.0.0.0/8 c\n11.0.0.0/8 b", "10.0.0.0/8 c 11.0.0.0/8 b", []string{"f:3: 10.0.0.0/8 goes to c here and to a on line 1"}},
}

// Plain files give the routes that they spell.
func TestPlain(t *testing.T) {
	checkReadings(t, "plain", plainReadings)
}

// A bad line is refused by number, even the first, which could pass for a title.
func TestPlainRefusals(t *testing.T) {
	checkRefusals(t, []refusal{
		{"host bits", "10.0.0.0/8 a\n2001:db8::1/32 b", 2, "write 2001:db8::/32 or 2001:db8::1/128"},
		{"long length", "10.0.0.0/33 a", 1, "bad length"},
		{"no length", "10.0.0.0/ a", 1, "bad length"},
		{"signed length", "10.0.0.0/+8 a", 1, "bad length"},
		{"holed mask", "10.0.0.0 255.0.255.0", 1, "bad length"},
		{"short address", "10.0.0/8 a\n11.0.0.0/8 b", 1, "not a prefix"},
		{"mistyped first line", "defualt a\n11.0.0.0/8 b", 1, "neither a route nor a header"},
		{"leading zero", "010.0.0.0/8 a", 1, "octal"},
		{"zone", "::/0 a\nfe80::%eth0/64 a", 2, "not a prefix"},
		{"third word", "10.0.0.0/8 core 1", 1, `"1" follows the next hop`},
		{"two kinds of mask", "10.0.0.0 255.0.0.0 a\n11.0.0.0 0.255.255.255 b", 1, "both netmasks and wildcard"},
		{"mask first", "255.0.0.0 10.0.0.0", 1, "mask comes before"},
		{"gateway first", "192.0.2.1 10.0.0.0/8", 1, "prefixes are in the second column"},
		{"range in a word", "::/0 a\n10.0.0.0-10.0.0.9 a", 2, "address range"},
		{"uneven ranges", "10.0.0.3 10.0.0.9\n10.0.0.17 10.0.0.20\n10.0.0.21 10.0.0.77", 1, "address range"},
		{"control character", "10.0.0.0/8 a\x07", 1, "control character"},
	})
}

// However many lines repeat a prefix, the warnings stay few and count the rest.
func TestWarningsAreCapped(t *testing.T) {
	const maxWarnings = 20
	var input strings.Builder
	for i := range maxWarnings + 6 {
		input.WriteString("10.0.0.0/8 " + fmt.Sprintln(i))
	}
	file, err := parse(input.String())
	require.NoError(t, err)
	require.Len(t, file.Warnings, maxWarnings+1)
	assert.Equal(t, "f: 5 more warnings not shown", file.Warnings[maxWarnings])
}

// Written routes read back exactly, though their first line may look like another format.
func FuzzWriteRoutes(f *testing.F) {
	for _, hop := range strings.Fields(`a via dev nexthop a,b ,b ;b |b "a" " a,prefix,nexthop 255.0.0.0 0.0.0.0 8 [{ r1# > a#b \ ` + format.ByteOrderMark) {
		f.Add(hop)
	}
	f.Fuzz(func(t *testing.T, hop string) {
		if checkNextHop(hop) != nil {
			t.Skip("no reader gives this next hop")
		}
		for _, prefix := range []string{"0.0.0.0/0", "10.0.0.1/32", "::/0", "fe80::/64", "::ffff:10.0.0.0/104"} {
			first := Route{netip.MustParsePrefix(prefix), hop}
			requireRoundTrip(t, []Route{first})
			requireRoundTrip(t, []Route{first, {netip.MustParsePrefix("11.0.0.0/8"), hop}})
		}
	})
}

// A route that would not read back is refused before anything is written.
func TestWriteRefusals(t *testing.T) {
	good := netip.MustParsePrefix("10.0.0.0/8")
	for _, bad := range []Route{{good, ""}, {good, "a b"}, {good, "#a"}, {netip.Prefix{}, "a"}, {netip.MustParsePrefix("10.0.0.1/8"), "a"}} {
		var written strings.Builder
		assert.ErrorContains(t, Write(&written, []Route{{good, "a"}, bad}), "cannot write")
		assert.Empty(t, written.String())
	}
}
