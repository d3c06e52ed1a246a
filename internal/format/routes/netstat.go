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

var netstatFormat = fileFormat{name: "netstat", byHeading: func(h *heading) reader {
	_, isHeader := netstatHeader(h.bare.Content)
	return readerIf(isHeader || netstatTitle.MatchString(h.bare.Content), readNetstat)
}}

var netstatTitle = regexp.MustCompile(`^(Kernel IP(v6)? routing table|Routing tables( \(fib: \d+\))?|Internet6?:)$`)

// netstatColumns gives the places of a row's words. The destination is first and the gateway second.
type netstatColumns struct {
	mask, flags, metric, device int // 0 if there is none
	isBSD                       bool
}

func netstatHeader(content string) (c netstatColumns, found bool) {
	words := strings.Fields(strings.Replace(content, "Next Hop", "Gateway", 1))
	if len(words) < 4 || words[0] != "Destination" || words[1] != "Gateway" {
		return c, false
	}
	place := func(titles ...string) int {
		return max(0, slices.IndexFunc(words, func(word string) bool { return slices.Contains(titles, word) }))
	}
	c = netstatColumns{mask: place("Genmask"), flags: place("Flags", "Flag"), metric: place("Metric", "Met", "Prio"), device: place("Iface", "If", "Netif", "Interface")}
	c.isBSD = c.mask == 0 && place("Flag") == 0
	return c, c.flags > 0 && c.device > c.flags && c.device > max(c.mask, c.metric)
}

type netstatReader struct {
	*listing
	netstatColumns
	inIPv6 bool
}

// readNetstat reads netstat -rn of Linux, the BSDs and macOS, and Linux's route -n.
func readNetstat(t *format.Text, set *routeSet) error {
	r := netstatReader{listing: newListing(t, set)}
	err := r.scan(func(l format.Line) error {
		if columns, isHeader := netstatHeader(l.Content); isHeader {
			if r.netstatColumns = columns; !r.isBSD && r.mask == 0 {
				set.AtLine(l.Number, "this command lists all IPv6 tables as one, and no preferences; ip -6 route tells them apart")
			}
			return nil
		}
		if netstatTitle.MatchString(l.Content) {
			r.inIPv6 = strings.HasSuffix(l.Content, "6:")
			return nil
		}
		words := strings.Fields(l.Content)
		if r.isBSD {
			words = slices.DeleteFunc(words, func(word string) bool { return word == "L" }) // OpenBSD's mark of a locked MTU
		}
		if r.device == 0 || len(words) <= r.device {
			return fmt.Errorf("%s is not a row of netstat -rn below its header; save that command's whole output alone", format.Quote(l.Content))
		}
		if r.isBSD {
			return r.takeBSDRow(l.Number, words)
		}
		return r.takeLinuxRow(l.Number, words)
	})
	if err != nil {
		return err
	}
	return r.fill()
}

func (r *netstatReader) takeLinuxRow(line int, words []string) (err error) {
	words[0], words[1] = strings.Replace(words[0], "[::]", "::", 1), strings.Replace(words[1], "[::]", "::", 1)
	destination, flags := words[0], words[r.flags]
	if r.mask > 0 {
		destination = strings.Replace(destination, "default", "0.0.0.0", 1) + "/" + words[r.mask]
	}
	if r.metric > 0 && words[r.metric] == "-1" { // the kernel's own entry for "no route"
		return nil
	}
	if destination == "0.0.0.0/96" { // how the command prints the IPv4-mapped addresses
		destination = "::ffff:0.0.0.0/96"
	}
	route, err := r.openRow(line, destination, words)
	if err != nil {
		return err
	}
	p := path{device: words[r.device]}
	switch {
	case strings.Contains(flags, "!"):
		p = path{kind: "unreachable"}
	case p.device == "*":
		p = path{kind: "blackhole"}
	case !strings.Contains(flags, "U"):
		return r.add(route, nil)
	case strings.Contains(flags, "G"):
		if p.gateway, err = parseGateway(words[1]); err != nil {
			return err
		}
		route.joinsEqual = route.prefix.Addr().Is6() && !strings.Contains(flags, "A") // A is for an advertised route
	}
	return r.add(route, []path{p})
}

func (r *netstatReader) takeBSDRow(line int, words []string) (err error) {
	flags := words[r.flags]
	destination, err := r.bsdDestination(words[0], strings.Contains(flags, "H"))
	if err != nil {
		return err
	}
	route, err := r.openRow(line, destination, words)
	if err != nil {
		return err
	}
	p := path{device: words[r.device]}
	switch {
	case strings.Contains(flags, "I"):
		r.set.leaveOut(line, "the flag I, which serves only sockets bound to one interface")
		return nil
	case !strings.Contains(flags, "U"):
		return r.add(route, nil)
	case strings.Contains(flags, "B"):
		p = path{kind: "blackhole"}
	case strings.Contains(flags, "R"):
		p = path{kind: "unreachable"}
	case strings.Contains(flags, "G") && !strings.HasPrefix(words[1], "link#"):
		if p.gateway, err = parseGateway(words[1]); err != nil {
			return err
		}
		route.joinsEqual = strings.Contains(flags, "P") // OpenBSD's multipath
	}
	return r.add(route, []path{p})
}

var bsdZone = regexp.MustCompile(`%[^/]*`)

// bsdDestination writes out what the BSDs shorten: 10.8/16, and 192.168.1 for a network of its class's length.
func (r *netstatReader) bsdDestination(word string, isHost bool) (string, error) {
	switch {
	case word == "default" && r.inIPv6:
		return defaultIPv6.String(), nil
	case word == "default":
		return defaultIPv4.String(), nil
	}
	address, length, hasLength := strings.Cut(bsdZone.ReplaceAllLiteralString(word, ""), "/")
	octets := strings.Count(address, ".") + 1
	if strings.Trim(address, "0123456789.") == "" && octets < 4 {
		address += strings.Repeat(".0", 4-octets)
	}
	switch addr, err := netip.ParseAddr(address); {
	case hasLength:
		return address + "/" + length, nil
	case err != nil, isHost:
		return address, nil
	case addr.Is4() && classLength(addr) == 8*octets:
		return fmt.Sprint(address, "/", 8*octets), nil
	}
	return "", fmt.Errorf("%s is a network with no length; save the routes as CSV with a mask column", format.Quote(word))
}

func (r *netstatReader) openRow(line int, destination string, words []string) (listedRoute, error) {
	if address, _, _ := strings.Cut(destination, "/"); !isAddress(address) {
		return listedRoute{}, fmt.Errorf("%s is not an address; save the output of netstat -rn or route -n, where -n keeps names out", format.Quote(words[0]))
	}
	prefix, err := parsePrefix(destination)
	route := r.open(line, prefix)
	if r.metric > 0 && err == nil && words[r.metric] != "-" {
		// Linux prints a metric as a signed number.
		metric, bad := strconv.ParseInt(words[r.metric], 10, 64)
		if route.cost = uint64(uint32(metric)); bad != nil {
			err = errors.New("the metric is not a number, so the row does not fit its header; save the command's output again")
		}
	}
	return route, err
}
