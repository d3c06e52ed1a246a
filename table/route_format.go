package table

import (
	"fmt"
	"regexp"
	"strings"
)

// routeFormat is a text format and its reader.
type routeFormat struct {
	name string
	read func(*text, *routeSet) error
}

var (
	plainFormat   = routeFormat{"plain", readPlain}
	ipRouteFormat = routeFormat{"ip-route", readIPRoute}
	ipJSONFormat  = routeFormat{"ip-route-json", readIPRouteJSON}
	frrFormat     = routeFormat{"frr", readFRR}
	cefFormat     = routeFormat{"cisco-cef", readCEF}
)

const maxTitleLines = 20

var jsonStart = regexp.MustCompile(`^(\[\s*($|[{\]])|\{\s*($|["}]))`)

// detectRouteFormat finds the first line that shows the format, and returns the text from there on.
// Titles are passed over only above a heading: directly above a route, a title cannot be told from a mistyped route.
func detectRouteFormat(t *text) (routeFormat, *text, error) {
	var titles []line
	for l := range t.lines() {
		if !l.isComment() && jsonStart.MatchString(l.content) && len(titles) == 0 {
			return ipJSONFormat, t.from(l), nil
		}
		if len(l.content) > maxLineBytes {
			return plainFormat, t.from(l), nil // which refuses it
		}
		if format, ok := formatOfHeading(l); ok {
			return format, t.from(l), nil
		}
		if l.isComment() || l.isPrompt() || isCSVPadding(l.content) {
			continue
		}
		if format, ok := formatOfRoute(t.from(l), l); ok {
			if len(titles) > 0 {
				return routeFormat{}, nil, t.locate(titles[0].number, strayLine(titles[0], format))
			}
			return format, t.from(l), nil
		}
		if titles = append(titles, l); len(titles) > maxTitleLines {
			break
		}
	}
	if len(titles) > 0 {
		return routeFormat{}, nil, t.fault(titles[0].number, fmt.Sprintf("unknown format: %s is not a route; give PREFIX NEXTHOP lines, "+
			"CSV with a prefix column, an MRT RIB dump, or the output of ip route, FRR's show ip route or Cisco's show ip cef", quote(titles[0].content)))
	}
	return plainFormat, &text{name: t.name}, nil
}

func strayLine(l line, format routeFormat) error {
	return fmt.Errorf("unknown format or a bad line: %s is neither a route nor a header, though %s routes follow; correct it, or put # before it", quote(l.content), format.name)
}

func formatOfHeading(l line) (routeFormat, bool) {
	if layout, ok := csvHeader(l); ok && !isCEFHeader(l.content) {
		return routeFormat{"csv", layout.read}, true
	}
	switch {
	case l.isComment():
	case isCEFHeader(l.content):
		return cefFormat, true
	case isPlainHeader(appendWords(nil, l.content)):
		return plainFormat, true
	case isFRRHeading(l.content):
		return frrFormat, true
	}
	return routeFormat{}, false
}

// formatOfRoute judges by first, the opening line of t.
func formatOfRoute(t *text, first line) (routeFormat, bool) {
	words := appendWords(nil, first.content)
	second := wordsOfSecondLine(t)
	opensMultipath := len(words) == 1 && len(second) > 2 && strings.EqualFold(second[0], "nexthop")
	if isIPRouteLine(words) || opensMultipath && isDestination(words[0]) {
		return ipRouteFormat, true
	}
	// This comes before CSV because a plain next hop may hold commas and quotes. "PREFIX ,x" could be either.
	mayBeCSV := len(words) == 2 && strings.IndexByte(csvSeparators, words[1][0]) >= 0 && len(second) > 0 && !isDestination(second[0])
	if len(words) <= 2 && isDestination(words[0]) && !mayBeCSV {
		return plainFormat, true
	}
	if layout, ok := csvWithoutHeader(first); ok {
		return routeFormat{"csv", layout.read}, true
	}
	if frrRouteLine.MatchString(first.content) {
		return frrFormat, true
	}
	// A line that opens like a route is one, however it goes on: the plain reader can say best what is wrong with it.
	address, _, _ := strings.Cut(words[0], "/")
	return plainFormat, isDestination(words[0]) || isAddress(address)
}

func wordsOfSecondLine(t *text) []string {
	for l := range t.lines() {
		if l.start > 0 && !l.isComment() {
			return appendWords(nil, l.content)
		}
	}
	return nil
}
