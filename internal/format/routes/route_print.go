package routes

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

var routePrintFormat = fileFormat{name: "route-print", byHeading: func(h *heading) reader {
	return readerIf(routePrintSection.MatchString(h.bare.Content) || routePrintHeader.MatchString(h.bare.Content), readRoutePrint)
}}

var (
	routePrintSection = regexp.MustCompile(`^(Interface List|IPv[46] Route Table|(Active|Persistent) Routes:)$`)
	routePrintHeader  = regexp.MustCompile(`^(Network Destination +Netmask +Gateway +Interface +Metric|If +Metric +Network Destination +Gateway)$`)
)

// readRoutePrint reads the active routes from Windows' route print and netstat -rn.
func readRoutePrint(t *format.Text, set *routeSet) error {
	list := newListing(t, set)
	var words []string // of a row, which a long IPv6 prefix breaks before its gateway
	active, line := false, 0
	cutShort := func() error {
		return t.Fault(line, "the row is not one of route print; save that command's whole output alone")
	}
	err := list.scan(func(l format.Line) error {
		switch isHeader := routePrintHeader.MatchString(l.Content); {
		case isHeader, routePrintSection.MatchString(l.Content):
			if active = isHeader; words != nil {
				return cutShort()
			}
			return nil
		case !active, l.Content == "None", strings.HasPrefix(l.Content, "Default Gateway:"):
			return nil
		case words == nil:
			line = l.Number
		}
		row := append(words, strings.Fields(l.Content)...)
		switch words = nil; len(row) {
		case 3:
			words = row
			return nil
		case 4:
			return addPrintedRoute(list, line, row[2], row[3], row[0], row[1])
		case 5:
			return addPrintedRoute(list, line, row[0]+"/"+row[1], row[2], row[3], row[4])
		}
		return cutShort()
	})
	switch {
	case err != nil:
		return err
	case words != nil:
		return cutShort()
	}
	return list.fill()
}

// addPrintedRoute takes a row, whose interface is an address for IPv4 and a number for IPv6.
func addPrintedRoute(list *listing, line int, destination, gateway, device, metric string) error {
	prefix, err := parsePrefix(destination)
	if err != nil {
		return err
	}
	route, p := list.open(line, prefix), path{device: device}
	if route.cost, err = strconv.ParseUint(metric, 10, 32); err != nil {
		return fmt.Errorf("metric %s is not a number; save the output of route print again", format.Quote(metric))
	}
	if !strings.EqualFold(gateway, "On-link") {
		if p.gateway, err = parseGateway(gateway); err != nil {
			return err
		}
	}
	return list.add(route, []path{p})
}
