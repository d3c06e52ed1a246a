package table

import (
	"fmt"
	"regexp"
	"slices"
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
func detectRouteFormat(t *text) (routeFormat, *text, error) {
	var titles []line
	words := &text{name: t.name, body: t.body, tidy: bareWords}
	for l := range t.lines() {
		if !l.isComment() && jsonStart.MatchString(l.content) && len(titles) == 0 {
			return ipJSONFormat, t.from(l), nil
		}
		if len(l.content) > maxLineBytes {
			return plainFormat, t.from(l), nil // which refuses it
		}
		bare := l
		if bare.content = strings.TrimSpace(bareWords(l.content)); IsPadding(bare.content) {
			continue
		}
		if !bare.isComment() && opensCEF(words.from(l), bare) {
			if at := slices.IndexFunc(titles, func(l line) bool { return cefTable.MatchString(l.content) }); at >= 0 {
				l = titles[at]
			}
			return cefFormat, words.from(l), nil
		}
		if format, ok := formatOfHeading(l, bare); ok {
			return format, words.from(l), nil
		}
		if bare.isComment() || l.isPrompt() {
			continue
		}
		format, ok := formatOfRoute(t.from(l), l)
		if !ok && bare != l {
			format, ok = formatOfRoute(words.from(l), bare)
		}
		if ok && len(titles) > 0 {
			return belowTitles(format, titles, l), words.from(l), nil
		} else if ok {
			return format, words.from(l), nil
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

// formatOfHeading judges by a line, as it stands and without its quotes.
func formatOfHeading(l, bare line) (routeFormat, bool) {
	if layout, ok := csvHeader(l); ok {
		return routeFormat{"csv", layout.read}, true
	}
	switch {
	case bare.isComment():
	case isPlainHeader(appendWords(nil, bare.content)):
		return plainFormat, true
	case isFRRHeading(bare.content):
		return frrFormat, true
	}
	return routeFormat{}, false
}

// formatOfRoute judges by first, the opening line of t.
func formatOfRoute(t *text, first line) (routeFormat, bool) {
	words := appendWords(nil, first.content)
	below, _ := secondLine(t)
	second := appendWords(nil, below.content)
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

func secondLine(t *text) (second line, found bool) {
	for l := range t.lines() {
		if l.start > 0 && !l.isComment() {
			return l, true
		}
	}
	return line{}, false
}
