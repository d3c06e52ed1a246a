package routes

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

var ipRouteFormat = fileFormat{name: "ip-route", byRoute: func(r firstRoute) reader {
	opensMultipath := len(r.words) == 1 && len(r.below) > 2 && strings.EqualFold(r.below[0], "nexthop")
	// "6 PREFIX" is a blackhole to ip -N, but alone it may as well be a port and its route.
	numbered := len(r.words) > 1 && format.IsDigit(r.words[0][0]) && linuxKind(r.words[0]) != "" && isDestination(r.words[1]) &&
		ipRouteDevice.MatchString(r.text.Body)
	return readerIf(isIPRouteLine(r.words) || numbered || opensMultipath && isDestination(r.words[0]), readIPRoute)
}}

var ipRouteDevice = regexp.MustCompile(`(?m)^[^#\n]*\S dev \S`)

// ipRouteKeys are the words of ip route that take a value and can follow the destination.
var ipRouteKeys = []string{"via", "dev", "proto", "scope", "src", "metric", "table", "vrf", "pref", "from", "tos", "dsfield", "nhid", "weight", "mtu", "as"}

func isIPRouteLine(words []string) bool {
	if len(words) >= 2 && slices.Contains(linuxKinds, strings.ToLower(words[0])) {
		return isDestination(words[1])
	}
	if len(words) < 3 || !isDestination(words[0]) {
		return false
	}
	key := strings.ToLower(words[1])
	return slices.Contains(ipRouteKeys, key) || key == "nexthop" || key == "encap" || key == `\`
}

// readIPRoute reads the text output of ip route and ip -6 route.
func readIPRoute(t *format.Text, set *routeSet) error {
	list := newListing(t, set)
	var routes []linuxRoute
	var words []string
	err := list.scan(func(l format.Line) error {
		words = format.AppendWords(words[:0], l.Content)
		switch first := strings.ToLower(words[0]); {
		case first == "cache":
			return nil
		case first != "nexthop" && first != "nh_info":
			routes = append(routes, linuxRoute{listedRoute: list.open(l.Number, netip.Prefix{}), paths: make([]linuxPath, 1)})
			return routes[len(routes)-1].parse(words)
		case len(routes) == 0:
			return errors.New("this path belongs to no route; save the whole output of ip route")
		case first == "nh_info" && routes[len(routes)-1].paths[0].nextHop() != "": // ip -d repeats the path
			return nil
		}
		return routes[len(routes)-1].takeAttributes(words)
	})
	if err != nil {
		return err
	}
	return fillFromLinux(list, routes)
}

func (r *linuxRoute) parse(words []string) (err error) {
	if kind := linuxKind(words[0]); len(words) > 1 && kind != "" {
		r.kind, words = kind, words[1:]
	}
	if r.prefix, err = parseDestination(words[0]); err != nil {
		return err
	}
	return r.takeAttributes(words[1:])
}

// takeAttributes passes over words that it does not know, since every kernel adds some.
func (r *linuxRoute) takeAttributes(words []string) error {
	inEncap := false // a tunnel has a src, a tos and a table of its own
	for i := 0; i < len(words); i++ {
		current := &r.paths[len(r.paths)-1]
		key := strings.ToLower(words[i])
		inEncap = key == "encap" || inEncap && key != "via" && key != "dev" && key != "nexthop"
		switch {
		case inEncap:
		case key == "nexthop":
			if len(r.paths) > 1 || current.nextHop() != "" {
				r.paths = append(r.paths, linuxPath{})
			}
		case key == "dead":
			current.dead = true
		case slices.Contains(ipRouteKeys, key):
			if key == "via" && i+1 < len(words) && (strings.EqualFold(words[i+1], "inet") || strings.EqualFold(words[i+1], "inet6")) {
				current.crossFamily = true
				i++
			}
			if i++; i == len(words) {
				return fmt.Errorf("the line ends after %s; save the whole output of ip route", format.Quote(key))
			}
			if err := r.takeAttribute(current, key, words[i]); err != nil {
				return err
			}
		case isAddress(key):
			return fmt.Errorf("nothing says what %s is; write via before a gateway", format.Quote(words[i]))
		}
	}
	return nil
}

func (r *linuxRoute) takeAttribute(current *linuxPath, key, value string) (err error) {
	switch key {
	case "via":
		current.gateway, err = parseGateway(value)
	case "dev":
		current.device = value
	case "weight":
		current.weight, err = parsePathWeight(value)
	case "src":
		r.source = value
	case "table", "vrf":
		r.table = value
	case "pref":
		r.pref = value
	case "proto":
		r.protocol = value
	case "from", "tos", "dsfield":
		r.isSelective = r.isSelective || narrowsMatch(value)
	case "metric":
		if r.metric, err = strconv.ParseUint(value, 10, 32); err != nil {
			return fmt.Errorf("metric %s is not a number from 0 to 4294967295; correct it", format.Quote(value))
		}
	}
	return err
}

// narrowsMatch reports whether a source or TOS value excludes any packet.
func narrowsMatch(value string) bool {
	return !slices.Contains([]string{"", "0", "0x00", "all", "default", "::/0", "0.0.0.0/0"}, strings.ToLower(value))
}
