package routes

import (
	"bytes"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/format"
)

// reading is a file, and what it must read as.
type reading struct {
	name, input string
	routes      string   // PREFIX NEXTHOP pairs, apart by white space
	warnings    []string // a part of each
}

// refusal is a file, and the place and cause that its error must give.
type refusal struct {
	name, input string
	line        int
	cause       string
}

func routesOf(pairs string) (routes []Route) {
	for pair := range slices.Chunk(strings.Fields(pairs), 2) {
		routes = append(routes, Route{netip.MustParsePrefix(pair[0]), pair[1]})
	}
	return routes
}

func parse(input string) (*File, error) {
	return Read(strings.NewReader(input), "f", Options{})
}

func checkReadings(t *testing.T, formatName string, readings []reading) {
	for _, c := range readings {
		t.Run(c.name, func(t *testing.T) {
			file, err := parse(c.input)
			require.NoError(t, err)
			assert.Equal(t, formatName, file.Format)
			var got []string
			for _, route := range file.Routes {
				got = append(got, route.Prefix.String(), route.NextHop)
			}
			assert.Equal(t, strings.Join(strings.Fields(c.routes), " "), strings.Join(got, " "))
			require.Len(t, file.Warnings, len(c.warnings))
			for i, part := range c.warnings {
				assert.Contains(t, file.Warnings[i], part)
			}
		})
	}
}

func checkRefusals(t *testing.T, refusals []refusal) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			file, err := parse(c.input)
			var fault *format.Error
			require.ErrorAs(t, err, &fault)
			assert.Nil(t, file)
			assert.Equal(t, "f", fault.File)
			assert.Equal(t, c.line, fault.Line, fault.Cause)
			assert.Contains(t, fault.Cause, c.cause)
			assert.Contains(t, fault.Cause, "; ", "the way out follows the cause")
		})
	}
}

func requireRoundTrip(t require.TestingT, routes []Route) {
	var written bytes.Buffer
	require.NoError(t, Write(&written, routes))
	file, err := Read(&written, "written", Options{})
	require.NoError(t, err)
	require.True(t, slices.Equal(routes, file.Routes), "the routes changed on their way through a file")
	require.True(t, len(file.Warnings) == 0 || len(routes) == 0 || slices.ContainsFunc(routes, func(r Route) bool { return isMiscasedGroup(r.NextHop) }), file.Warnings)
}

// requirePlaced checks that an error names the file "f", and gives a cause and a way out.
func requirePlaced(t *testing.T, err error) {
	var fault *format.Error
	require.ErrorAs(t, err, &fault)
	require.Equal(t, "f", fault.File)
	require.Contains(t, fault.Cause, "; ")
}

// requireSound checks what holds of any input at all: it is refused with a place, or gives routes that keep table.RouteFile's promises.
func requireSound(t *testing.T, input string) {
	file, err := parse(input)
	if err != nil {
		requirePlaced(t, err)
		return
	}
	// Writing refuses a bad prefix or next hop, and reading back would merge a repeated prefix.
	requireRoundTrip(t, file.Routes)
}

var textReadings = slices.Concat(plainReadings, csvReadings, ipRouteReadings, ipJSONReadings, frrReadings, cefReadings,
	showRouteReadings, nexusReadings, netstatReadings, routePrintReadings, birdReadings, bgpdumpReadings, l3fwdReadings)

// No text makes a reader panic or give an unsound table.
func FuzzParseRoutes(f *testing.F) {
	for _, c := range textReadings {
		f.Add(c.input)
	}
	f.Add(gzipped("10.0.0.0/8 a\n"))
	f.Add(bzippedRoute)
	f.Fuzz(requireSound)
}

// Cisco's output has the most forms, and so a target of its own.
func FuzzParseCEF(f *testing.F) {
	for _, c := range cefReadings {
		f.Add(c.input)
	}
	f.Fuzz(func(t *testing.T, input string) { requireSound(t, cefHeader+input) })
}

// So have the other tables that routers print.
func FuzzParseRouterOutput(f *testing.F) {
	for _, c := range slices.Concat(showRouteReadings, nexusReadings, netstatReadings, routePrintReadings, birdReadings, bgpdumpReadings, l3fwdReadings) {
		f.Add(c.input)
	}
	f.Fuzz(requireSound)
}

// No naming of columns makes the reader panic or give an unsound table.
func FuzzNamedColumns(f *testing.F) {
	for _, c := range slices.Concat(plainReadings, csvReadings) {
		f.Add(c.input, "prefix,mask,nexthop,dev,metric,vrf")
	}
	f.Fuzz(func(t *testing.T, input, columns string) {
		if file, err := Read(strings.NewReader(input), "f", Options{Columns: strings.Split(columns, ",")}); err != nil {
			requirePlaced(t, err)
		} else {
			requireRoundTrip(t, file.Routes)
		}
	})
}

// No damage to a dump makes the reader panic or give an unsound table.
func FuzzParseMRT(f *testing.F) {
	for _, c := range mrtReadings {
		f.Add(c.input)
	}
	f.Fuzz(requireSound)
}

// A file cut at any byte is refused, or still gives a sound table.
func TestEveryTruncationIsSound(t *testing.T) {
	for _, c := range slices.Concat(textReadings, mrtReadings) {
		for end := range len(c.input) {
			requireSound(t, c.input[:end])
		}
	}
}

// A file of another kind is refused at its first line, whatever it resembles.
func TestUnknownFormats(t *testing.T) {
	checkRefusals(t, []refusal{
		{"prose", "# notes\nhello there\nnothing here\n", 2, "unknown format"},
		{"flows", "priority=1,ip,nw_dst=10.0.0.0/8,actions=drop\n", 1, "give it with --flows"},
		{"markup", "<html>\n<body>404</body>\n", 1, "unknown format"},
		{"binary", "\x7fELF\x02\x01\x01\x00\x00", 1, "binary data"},
		{"Junos", "inet.0: 1 destinations, 1 routes\n10.0.0.0/8 *[Static/5] 1d\n", 1, "a Junos routing table"},
		{"BGP table", "r1#show ip bgp\nBGP table version is 4\n", 2, "save the output of show ip route"},
		{"configuration", "ip route 10.0.0.0 255.0.0.0 192.0.2.1\n", 1, "a router's configuration"},
		{"a title that # would not mend", "My routes\n10.0.0.0/8 static 5 a\n", 1, "on line 2"},
		{"JSON object", `{"10.0.0.0/8":[]}`, 1, "unknown format"},
	})
}

// A title is passed over with a warning, but not a line that may be a mistyped entry.
func TestTitles(t *testing.T) {
	checkReadings(t, "plain", []reading{
		{"title", "Campus routes, 2024-05-01\n10.0.0.0/8 a", "10.0.0.0/8 a", []string{`f:1: skipped "Campus routes`}},
		{"upper-case group", "10.0.0.0/8 GROUP:1", "10.0.0.0/8 GROUP:1", []string{"write group:1"}},
		{"quoted words", `"10.0.0.0/8" "a"`, "10.0.0.0/8 a", nil},
	})
	checkReadings(t, "csv", []reading{{"empty column", "prefix,nexthop\n::/0,", "::/0 ::/0", []string{"column is empty"}}})
	for _, first := range []string{"defualt uplink", "1O.0.0.0/8 b", "static 11.0.0.0/8 b"} {
		checkRefusals(t, []refusal{{first, first + "\n10.0.0.0/8 a", 1, "neither a route nor a header"}})
	}
}
