package routes

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"fsngen/internal/format"
)

var (
	pathCosts = regexp.MustCompile(`^\[\d+/\d+\]`)
	// pathVRF names the table in which a gateway is looked up: (red), (default:ipv6), (nexthop in vrf red).
	pathVRF       = regexp.MustCompile(` ?\((?:nexthop in vrf |egress VRF |source VRF )?([^()]*)\)`)
	interfaceName = regexp.MustCompile(`^[A-Za-z][\w./:%-]*$`)
)

// parseShownPaths reads the paths of a route in show ip route. Backups carry no traffic, and are left out.
func parseShownPaths(texts []string) (paths []path, err error) {
	hasBackup := false
	for _, text := range texts {
		if strings.Contains(text, "(!)") || strings.HasPrefix(text, "[RPR]") {
			hasBackup = true
			continue
		}
		p, err := parseShownPath(text)
		if err != nil {
			return nil, err
		}
		if p != (path{}) { // a line may hold only the costs
			paths = append(paths, p)
		}
	}
	if paths == nil && !hasBackup {
		return nil, errors.New(`the route has no path ("via" or "is directly connected"); save the whole output of show ip route`)
	}
	return paths, nil
}

func parseShownPath(text string) (p path, err error) {
	text = pathCosts.ReplaceAllLiteralString(text, "")
	var vrf string
	if m := pathVRF.FindStringSubmatch(text); m != nil {
		vrf, text = oneWord(m[1]), pathVRF.ReplaceAllLiteralString(text, "")
	}
	fields, named := splitFields(text), false
	if strings.HasPrefix(text, "SRv6 Endpoint") { // whose path is on the next line
		return p, nil
	}
	if fields[0] != "" && !opensPath.MatchString(fields[0]) {
		return p, fmt.Errorf("%s is not a path; save the whole output of show ip route", format.Quote(fields[0]))
	}
	for _, field := range fields {
		target, isVia := strings.CutPrefix(strings.TrimPrefix(field, "routing "), "via ")
		switch {
		case isVia && p != path{}:
			return p, errors.New("two paths share a line; save the output of show ip route again, with its line ends")
		case isVia:
			if p, err = parseVia(target); err != nil {
				return p, err
			}
			named = !p.gateway.IsValid()
		case interfaceName.MatchString(field) && !named && field != "receive":
			p.device, named = field, true
		}
	}
	if p.gateway.IsUnspecified() {
		p.kind = "local" // IOS-XR's "via ::"
	}
	if p.gateway.IsValid() && p.device == "" && vrf != ">" {
		p.device = vrf
	}
	return p, nil
}

// parseVia reads what follows "via" on a Cisco or an Arista: a gateway, perhaps with %VRF, a tunnel's end, or an interface.
func parseVia(target string) (p path, err error) {
	words := strings.Fields(target)
	switch {
	case len(words) > 1 && words[0] == "VTEP":
		p.gateway, err = parseGateway(words[1])
		return p, err
	case len(words) != 1:
		return p, fmt.Errorf("%s is neither a gateway nor an interface; save the forwarding table instead, or the routes as CSV", format.Quote("via "+target))
	}
	// The VRF takes the place of an interface, in telling apart gateways of one address.
	address, vrf, _ := strings.Cut(words[0], "%")
	if !isAddress(address) && interfaceName.MatchString(words[0]) {
		return path{device: words[0]}, nil
	}
	p.gateway, err = parseGateway(address)
	p.device, _, _ = strings.Cut(vrf, ":")
	return p, err
}

func splitFields(text string) []string {
	fields := strings.Split(text, ",")
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	return fields
}
