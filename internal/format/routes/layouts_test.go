package routes

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// drawnRoute is a route that the writers below know. They share nothing with the readers.
type drawnRoute struct {
	prefix  netip.Prefix
	gateway string // or "" on a link
	device  string
}

func (r drawnRoute) want() Route {
	if r.gateway == "" {
		return Route{r.prefix, r.device}
	}
	return Route{r.prefix, r.gateway}
}

func (r drawnRoute) mask(inverted bool) string {
	mask := net.CIDRMask(r.prefix.Bits(), 32)
	for i := range mask {
		if inverted {
			mask[i] = ^mask[i]
		}
	}
	return net.IP(mask).String()
}

// either is the first text for a route with a gateway, with {x} filled in.
func (r drawnRoute) either(viaGateway, onLink string) string {
	if r.gateway == "" {
		viaGateway = onLink
	}
	return strings.NewReplacer("{p}", r.prefix.String(), "{a}", r.prefix.Addr().String(), "{m}", r.mask(false), "{g}", r.gateway, "{d}", r.device).Replace(viaGateway)
}

func drawRoutes(random *rand.Rand) (routes []drawnRoute) {
	for range 1 + random.IntN([]int{3, 30}[random.IntN(2)]) {
		address := netip.AddrFrom4([4]byte{byte(1 + random.IntN(223)), byte(random.Uint32()), byte(random.Uint32()), byte(random.Uint32())})
		link := random.IntN(4)
		r := drawnRoute{netip.PrefixFrom(address, []int{0, 8, 12, 16, 16, 21, 24, 24, 24, 30, 32}[random.IntN(11)]).Masked(), "", fmt.Sprint("Vlan", link)}
		if random.IntN(4) > 0 {
			r.gateway = fmt.Sprintf("192.0.%d.%d", link, 1+random.IntN(3))
		}
		if !slices.ContainsFunc(routes, func(other drawnRoute) bool { return other.prefix == r.prefix }) {
			routes = append(routes, r)
		}
	}
	return routes
}

// printedLayouts have a heading, a route with a gateway, and one without.
var printedLayouts = [][3]string{
	{"", "{p} {g}", "{p} {d}"},
	{"", "{a} {m} {g}", "{a} {m} {d}"},
	{"", "{p} via {g} dev {d} metric 5", "{p} dev {d} scope link"},
	{"", `[{"dst":"{p}","gateway":"{g}","dev":"{d}"}]`, `[{"dst":"{p}","dev":"{d}"}]`},
	{routeHeader, "{a} {g} {m} UG 0 0 0 {d}", "{a} 0.0.0.0 {m} U 0 0 0 {d}"},
	{"Destination Gateway Flags Netif Expire\n", "{p} {g} UGS {d}", "{p} link#1 U {d}"},
	{"Network Destination Netmask Gateway Interface Metric\n", "{a} {m} {g} {d} 5", "{a} {m} On-link {d} 5"},
	{"", "S>* {p} [1/0] via {g}, {d}, weight 1, 00:00:01", "C>* {p} is directly connected, {d}, 00:00:01"},
	{iosLegend, "O E2 {p} [110/20] via {g}, 1d18h, {d}", "C {p} is directly connected, {d}"},
	{"VRF: default\n", " B E {p} [200/0]\n   via {g}, {d}", " C {p}\n   directly connected, {d}"},
	{"", "S {a} {m} [1/0] via {g}, {d}", "C {a} {m} is directly connected, {d}"},
	{"", "{p}, ubest/mbest: 1/0\n *via {g}, {d}, [1/0], 1d, static", "{p}, ubest/mbest: 1/0, attached\n *via {a}, {d}, [0/0], 1d, direct"},
	{cefHeader, "{p} {g} {d}", "{p} attached {d}"},
	{"", "{p}, epoch 0\n  nexthop {g} {d}", "{p}, epoch 0\n  attached to {d}"},
	{"Table master4:\n", "{p} unicast [s 10:00] * (200)\n\tvia {g} on {d}", "{p} unicast [s 10:00] * (200)\n\tdev {d}"},
	{"", "{p} via {g} on {d} [s 10:00] * (200)", "{p} dev {d} [s 10:00] * (200)"},
	{"", "TABLE_DUMP2|1|B|{g}|1|{p}|1|IGP|{g}|0|0||NAG||", ""},
}

func wanted(drawn []drawnRoute) (routes []Route) {
	for _, r := range drawn {
		routes = append(routes, r.want())
	}
	return routes
}

// Any table reads back from every format that a command prints.
func TestPrintedTablesReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 23))
	for range 100 {
		drawn := drawRoutes(random)
		for _, layout := range printedLayouts {
			shown := slices.DeleteFunc(slices.Clone(drawn), func(r drawnRoute) bool { return layout[2] == "" && r.gateway == "" })
			text := layout[0]
			for _, r := range shown {
				text += r.either(layout[1], layout[2]) + "\n"
			}
			file, err := parse(text)
			require.NoError(t, err, text)
			require.True(t, slices.Equal(wanted(shown), file.Routes), "%s\n%v", text, file.Routes)
		}

		rules, dump, viaPorts, viaPeers := "", peerIndex(""), []Route{}, []Route{}
		for n, r := range drawn {
			rules, viaPorts = rules+fmt.Sprintf("R%s %d\n", r.prefix, n), append(viaPorts, Route{r.prefix, fmt.Sprint(n)})
			if r.gateway != "" {
				dump, viaPeers = dump+ribRecord(2, r.prefix.String(), ribEntry(0, "", via(r.gateway))), append(viaPeers, r.want())
			}
		}
		for text, want := range map[string][]Route{rules: viaPorts, dump: viaPeers} {
			file, err := parse(text)
			require.NoError(t, err, text)
			require.True(t, slices.Equal(want, file.Routes), text)
		}
	}
}

type drawnColumn struct {
	titles string // known ones, then after | one that is not
	cell   func(r drawnRoute, isLoser bool) string
}

func drawColumns(random *rand.Rand) (columns []drawnColumn, hasMetric bool) {
	const network = "Network,Subnet,Address,Destination,IP|Ziel"
	address := drawnColumn{network, func(r drawnRoute, _ bool) string { return r.prefix.Addr().String() }}
	columns = [][]drawnColumn{
		{{"Prefix,CIDR,dest_range," + network, func(r drawnRoute, _ bool) string { return r.prefix.String() }}},
		{address, {"Mask,Netmask,Subnet|Maske", func(r drawnRoute, _ bool) string { return r.mask(false) }}},
		{address, {"Wildcard,Inverse Mask|Platzhalter", func(r drawnRoute, _ bool) string { return r.mask(true) }}},
		{address, {"Length,Prefix,CIDR|Laenge", func(r drawnRoute, _ bool) string { return fmt.Sprint(r.prefix.Bits()) }}},
	}[random.IntN(4)]
	columns = append(columns, drawnColumn{"Next Hop,Gateway,via|Weiter", func(r drawnRoute, isLoser bool) string {
		return map[bool]string{false: r.want().NextHop, true: "loser"}[isLoser]
	}})
	if hasMetric = random.IntN(3) == 0; hasMetric {
		columns = append(columns, drawnColumn{"Metric,Cost,Distance|Kosten", func(_ drawnRoute, isLoser bool) string { return map[bool]string{false: "10", true: "20"}[isLoser] }})
	}
	if random.IntN(3) == 0 {
		columns = append(columns, drawnColumn{"Name,Network,Description|Notiz", func(drawnRoute, bool) string { return "default" }})
	}
	random.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
	return columns, hasMetric
}

// However a sheet's columns are ordered and titled, it reads back equal or is refused.
func TestSheetsReadBackOrAreRefused(t *testing.T) {
	const sheets = 4000
	random, read := rand.New(rand.NewPCG(2, 23)), 0
	for range sheets {
		drawn, separator := drawRoutes(random), []string{",", ";", "\t", "|", " "}[random.IntN(5)]
		columns, hasMetric := drawColumns(random)
		var titles, rows []string
		for _, c := range columns {
			known, unknown, _ := strings.Cut(c.titles, "|")
			choices := append(strings.Split(known, ","), unknown, unknown)
			titles = append(titles, choices[random.IntN(len(choices))])
		}
		for _, r := range drawn {
			for _, isLoser := range []bool{false, true}[:1+map[bool]int{true: 1}[hasMetric]] {
				var cells []string
				for _, c := range columns {
					cells = append(cells, c.cell(r, isLoser))
				}
				rows = append(rows, strings.Join(cells, separator))
			}
		}
		if random.IntN(5) > 0 {
			rows = slices.Insert(rows, 0, strings.Join(titles, separator))
		}
		// GATEWAY,32,HOST is also HOST,32,GATEWAY, so only a title can tell that it is turned round.
		onlyEnds := !slices.ContainsFunc(drawn, func(r drawnRoute) bool { return r.prefix.Bits()%32 != 0 })
		if untitled := len(rows) == len(drawn) || separator == " " && titles[0] == "Weiter"; untitled && onlyEnds && strings.HasPrefix(columns[0].titles, "Next Hop") {
			continue
		}
		text := strings.Join(rows, "\n")
		file, err := parse(text)
		if err != nil {
			requirePlaced(t, err)
			continue
		}
		read++
		assert.True(t, slices.Equal(wanted(drawn), file.Routes), "%s\n%v", text, file.Routes)
	}
	assert.Greater(t, read, sheets/2, "refusing everything would pass too")
}
