package routes

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

var nexusFormat = fileFormat{name: "nx-os", byHeading: func(h *heading) reader {
	return readerIf(nexusHeading.MatchString(h.bare.Content) || nexusPrefix.MatchString(h.bare.Content), readNexus)
}}

var (
	nexusHeading = regexp.MustCompile(`^(?:IP Route|IPv6 Routing) Table for (?:VRF|Context) "(.*)"$`)
	// The prefix, and how many paths are marked as the best.
	nexusPrefix  = regexp.MustCompile(`^(\S+/\d+),\s+(?:ubest/mbest:\s+(\d+)/|(\d+) ucast next-hops)`)
	nexusPath    = regexp.MustCompile(`^(\**)via\s+(.*)`)
	nexusFraming = regexp.MustCompile(`^('\S+' (in via output )?denotes|Route not found|No IP Route Table for VRF)`)
	// nexusRemark is the wrapped end of a path's line, or one of the lines that detail adds below it.
	nexusRemark = regexp.MustCompile(`^(,|tag |segid|tunnelid|encap|client-specific|recursive next hop|extended route|BGP-EVPN|MPLS|\(|[a-z][\w-]*(,|$))`)
)

type nexusRoute struct {
	listedRoute
	best  int
	paths []path
}

// readNexus reads show ip route and show ipv6 route of NX-OS.
func readNexus(t *format.Text, set *routeSet) error {
	list := newListing(t, set)
	list.listsOnce = true
	var routes []nexusRoute
	err := list.scan(func(l format.Line) error {
		if m := nexusPrefix.FindStringSubmatch(l.Content); m != nil {
			prefix, err := parsePrefix(m[1])
			best, _ := strconv.Atoi(m[2] + m[3])
			routes = append(routes, nexusRoute{listedRoute: list.open(l.Number, prefix), best: best})
			return err
		}
		if m := nexusPath.FindStringSubmatch(l.Content); m != nil && len(routes) > 0 {
			if m[1] != "*" { // not the best, or for multicast
				return nil
			}
			p, err := parseNexusPath(splitFields(m[2]))
			routes[len(routes)-1].paths = append(routes[len(routes)-1].paths, p)
			return err
		}
		if m := nexusHeading.FindStringSubmatch(l.Content); m != nil {
			list.table = m[1]
		} else if !nexusFraming.MatchString(l.Content) && (len(routes) == 0 || !nexusRemark.MatchString(l.Content)) {
			return fmt.Errorf("%s is not a line of NX-OS's show ip route; save that command's output alone, after terminal width 511", format.Quote(l.Content))
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, r := range routes {
		if len(r.paths) < r.best {
			return t.Fault(r.line, fmt.Sprintf("%s has %d best paths, of which the file shows %d; save the whole output of show ip route", r.prefix, r.best, len(r.paths)))
		}
		if err := list.add(r.listedRoute, r.paths); err != nil {
			return err
		}
	}
	return list.fill()
}

// parseNexusPath reads GATEWAY, INTERFACE, [DISTANCE/METRIC], AGE, PROTOCOL, where one of the first two may be missing.
func parseNexusPath(fields []string) (p path, err error) {
	costs := slices.IndexFunc(fields, func(field string) bool { return strings.HasPrefix(field, "[") })
	if costs != 1 && costs != 2 {
		return p, errors.New("the path is not GATEWAY, INTERFACE, [DISTANCE/METRIC]; save the whole output of show ip route")
	}
	if p, err = parseVia(fields[0]); costs == 2 {
		p.device = fields[1]
	}
	// On these, the address is the router's own.
	if len(fields) > costs+2 && slices.Contains([]string{"direct", "local", "hsrp", "vrrp", "vrrp_engine", "vrrpv3", "glbp", "broadcast"}, fields[costs+2]) {
		p = path{device: p.device}
	}
	return p, err
}
