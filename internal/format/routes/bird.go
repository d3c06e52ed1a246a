package routes

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var birdFormat = fileFormat{name: "bird", byHeading: func(h *heading) reader {
	content := h.bare.Content
	if birdTable.MatchString(content) {
		second, _ := secondLine(h.text)
		content = second.Content
	}
	return readerIf(birdGreeting.MatchString(content) || birdRouteLine.MatchString(content), readBIRD)
}}

var (
	birdGreeting = regexp.MustCompile(`^(BIRD \S+ ready\.|Access restricted)$`)
	birdTable    = regexp.MustCompile(`^Table (\S+):$`)
	// The prefix unless it is the one above, its source, the path or type, the protocol and time, and the mark of the best route.
	birdRouteLine = regexp.MustCompile(`^(?:(\S+/\d+)\s*(?:from (\S+)\s+)?)?` +
		`(unicast|multipath|blackhole|unreachable|prohibit(?:ed)?|via \S+ on \S+|dev \S+)\s+\[\S+ [^\]]*\]\s*([*!]?)`)
	birdAttribute = regexp.MustCompile(`^([A-Za-z][\w. \[\]]*:(\s|$)|\(|\.\.\.|[\d {}]+$)`)
)

// birdRoute is one protocol's route to a prefix.
type birdRoute struct {
	listedRoute
	mark, source string
	paths        []path
}

// readBIRD reads the output of show route and show route all, from BIRD 1, 2 or 3.
func readBIRD(t *format.Text, set *routeSet) error {
	list := newListing(t, set)
	list.listsOnce = true
	var routes []birdRoute
	err := list.scan(func(l format.Line) (err error) {
		if m := birdRouteLine.FindStringSubmatch(l.Content); m != nil {
			route := birdRoute{listedRoute: list.open(l.Number, netip.Prefix{}), source: m[2], mark: m[4]}
			if m[1] != "" {
				route.prefix, err = parsePrefix(m[1])
			} else if len(routes) > 0 {
				route.prefix, route.source = routes[len(routes)-1].prefix, routes[len(routes)-1].source
			} else {
				err = errors.New("this route has no prefix above it; save the whole output of show route")
			}
			if routes = append(routes, route); err != nil {
				return err
			}
			return routes[len(routes)-1].takePath(strings.Fields(m[3]))
		}
		switch words, table := strings.Fields(l.Content), birdTable.FindStringSubmatch(l.Content); {
		case table != nil:
			list.table = table[1]
		case len(routes) > 0 && (words[0] == "via" || words[0] == "dev"):
			return routes[len(routes)-1].takePath(words)
		case !birdGreeting.MatchString(l.Content) && (len(routes) == 0 || !birdAttribute.MatchString(l.Content)):
			return fmt.Errorf("%s is not a line of BIRD's show route for IPv4 or IPv6; save that command's output alone, with its lines unwrapped", format.Quote(l.Content))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return fillFromBIRD(list, routes)
}

// takePath reads a type, "via GATEWAY on INTERFACE" or "dev INTERFACE", and any weight after it.
func (r *birdRoute) takePath(words []string) (err error) {
	var p path
	switch {
	case words[0] == "unicast", words[0] == "multipath":
		return nil // the paths follow
	case words[0] == "via" && len(words) >= 4:
		p.gateway, err = parseGateway(words[1])
		p.device = words[3]
	case words[0] == "dev" && len(words) >= 2:
		p.device = words[1]
	case words[0] == "via", words[0] == "dev":
		return errors.New("the path is cut short; save the whole output of show route")
	default:
		p.kind = strings.Replace(words[0], "prohibited", "prohibit", 1)
	}
	if at := slices.Index(words, "weight"); at >= 0 && at+1 < len(words) && err == nil {
		p.weight, err = parsePathWeight(words[at+1])
	}
	r.paths = append(r.paths, p)
	return err
}

func fillFromBIRD(list *listing, routes []birdRoute) (err error) {
	hasBest := map[tablePrefix]bool{}
	for _, r := range routes {
		if r.mark != "" {
			hasBest[tablePrefix{r.table, r.prefix}] = true
		}
	}
	for _, r := range routes {
		switch {
		case !hasBest[tablePrefix{r.table, r.prefix}]:
			list.set.leaveOut(r.line, "no route to its prefix marked * as the best")
		case r.mark == "":
		case r.mark == "!":
			list.set.leaveOut(r.line, "the mark !, for rejected")
		case narrowsMatch(r.source):
			list.set.leaveOut(r.line, notByDestination)
		case r.paths == nil:
			return list.text.Fault(r.line, "the route has no path below it; save the whole output of show route")
		default:
			if err := list.add(r.listedRoute, r.paths); err != nil {
				return err
			}
		}
	}
	return list.fill()
}
