package routes

import (
	"cmp"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var showRouteFormat = fileFormat{
	name: "show-ip-route",
	byHeading: func(h *heading) reader {
		content := h.bare.Content
		if !showLegend.MatchString(content) && !lastResort.MatchString(content) && !subnetHeading.MatchString(content) && !opensWithShownRoute(h) ||
			frrSelection.MatchString(h.text.Body) {
			return nil
		}
		if at := slices.IndexFunc(h.titles, func(l format.Line) bool { return showTable.MatchString(l.Content) }); at >= 0 {
			h.start = h.titles[at]
		}
		return readShowRoute
	},
}

var (
	showLegend = regexp.MustCompile(`^(Source Codes:|Codes: +\S+ +- )`)
	showTable  = regexp.MustCompile(`^(?:(?:Routing Table|VRF|VRF name): +(\S+)|IPv6 Routing Table - (?:(\S+) - )?\d+ entries)$`)
	lastResort = regexp.MustCompile(`^Gateway of last resort(?: is (\S+) to network (\S+))?`)
	// showFraming is the time of day, and what a router says besides its routes.
	showFraming = regexp.MustCompile(`^((Mon|Tue|Wed|Thu|Fri|Sat|Sun) \w{3} +\d|Load for five secs|Time source is|No time source|Last updated |` +
		`Displaying \d+ of|WARNING: Some of the routes|(kernel|hardware), and they are marked|% ?(No matching routes|Network not in table)|! IP(v6)? routing not enabled)`)
	subnetHeading = regexp.MustCompile(`^([\d.]+)[/ ]([\d.]+) is (variably )?subnetted`)
	// The protocol's codes and marks, the destination, and the rest.
	routeCodes = regexp.MustCompile(`^([A-Za-z][A-Za-z\d]{0,3}(?:[ *+%&#>]+[A-Za-z][A-Za-z\d]{0,2}){0,2}[ *+%&#>]+)` +
		`((?:\d+\.){3}\d+(?:/[\d.]+| (?:255|254|252|248|240|224|192|128|0)(?:\.\d+){3})?|[0-9A-Fa-f]*:[0-9A-Fa-f:.]*/\d+)(?:[ ,]+(.*))?$`)
	opensPath = regexp.MustCompile(`^(\[\d+/\d+\]|\[RPR\]|via |(is )?directly connected|is a summary|is possibly down)`)
)

// opensWithShownRoute recognises a route with its path, on its line or the next.
func opensWithShownRoute(h *heading) bool {
	m := routeCodes.FindStringSubmatch(singleSpaced(h.bare.Content))
	if m != nil && m[3] == "" {
		second, _ := secondLine(h.text)
		m[3] = second.Content
	}
	return m != nil && opensPath.MatchString(m[3])
}

// shownRoute is a route with the text of each path.
type shownRoute struct {
	listedRoute
	paths []string
}

// showReader reads show ip route and show ipv6 route of IOS, IOS-XE and Arista's EOS, and show route of IOS-XR and the ASA.
type showReader struct {
	*listing
	shown    []shownRoute
	inLegend bool
	// subnetted is the classful network whose routes are printed without their length, subnetLength.
	subnetted    netip.Prefix
	subnetLength string
	// cutAtMargin says that the line above filled a terminal, which may have broken a word.
	cutAtMargin bool
}

func readShowRoute(t *format.Text, set *routeSet) error {
	r := showReader{listing: newListing(t, set)}
	r.listsOnce = true
	if err := r.scan(r.takeLine); err != nil {
		return err
	}
	for _, route := range r.shown {
		paths, err := parseShownPaths(route.paths)
		if err == nil {
			err = r.add(route.listedRoute, paths)
		}
		if err != nil {
			return t.Locate(route.line, err)
		}
	}
	return r.fill()
}

func (r *showReader) takeLine(l format.Line) error {
	content, wasCut := singleSpaced(strings.ReplaceAll(l.Content, " #", " &")), r.cutAtMargin
	r.cutAtMargin = l.Indent+len(l.Content) == 80
	if m := subnetHeading.FindStringSubmatch(content); m != nil {
		return r.takeSubnetHeading(m[1], m[2], m[3] != "")
	}
	if m := routeCodes.FindStringSubmatch(content); m != nil && m[1] != "via " {
		r.inLegend = false
		return r.openRoute(l.Number, m[1], m[2], m[3])
	}
	if r.takeFraming(l.Number, content) {
		return nil
	}
	if len(r.shown) > 0 {
		paths := &r.shown[len(r.shown)-1].paths
		switch last := &(*paths)[len(*paths)-1]; {
		case opensPath.MatchString(content):
			*paths = append(*paths, content)
			return nil
		case strings.HasSuffix(*last, ",") || wasCut && l.Indent == 1:
			*last += " " + content
			return nil
		case wasCut && l.Indent == 0:
			*last += content
			return nil
		}
	}
	return fmt.Errorf("%s is not a line of show ip route; save that command's output alone, after terminal width 511", format.Quote(l.Content))
}

func (r *showReader) takeFraming(line int, content string) bool {
	if m := showTable.FindStringSubmatch(content); m != nil {
		r.table, r.subnetted = cmp.Or(m[1], m[2], r.table), netip.Prefix{}
		return true
	}
	if m := lastResort.FindStringSubmatch(content); m != nil {
		// With ip default-network, no line but this one shows the default route.
		if isAddress(m[1]) && m[2] != "0.0.0.0" && m[2] != "::" {
			route := shownRoute{r.open(line, defaultFor(m[1])), []string{"via " + m[1]}}
			route.cost = 1
			r.shown = append(r.shown, route)
		}
		r.inLegend = false
		return true
	}
	r.inLegend = showLegend.MatchString(content) || r.inLegend && !slices.ContainsFunc(strings.Fields(content), isAddressOrPrefix)
	return r.inLegend || showFraming.MatchString(content)
}

func (r *showReader) takeSubnetHeading(network, length string, variably bool) error {
	r.subnetted, r.subnetLength, r.inLegend = netip.Prefix{}, length, false
	addr, err := netip.ParseAddr(network)
	if err != nil {
		return notAPrefix(network, network)
	}
	if !variably {
		r.subnetted = netip.PrefixFrom(addr, classLength(addr))
	}
	return nil
}

func (r *showReader) openRoute(line int, codes, destination, rest string) error {
	destination = strings.Replace(destination, " ", "/", 1)
	if addr, err := netip.ParseAddr(destination); err == nil {
		if !r.subnetted.Contains(addr) {
			return fmt.Errorf("%s has no length, and no \"is subnetted\" line above gives it one; save the output of show ip route without a filter", addr)
		}
		destination += "/" + r.subnetLength
	}
	if strings.Contains(codes, "%") {
		r.set.AtLine(line, "%s is marked %%, so the router may not forward it as listed; show ip cef has what it does", destination)
	}
	prefix, err := parsePrefix(destination)
	r.shown = append(r.shown, shownRoute{r.open(line, prefix), []string{rest}})
	return err
}
