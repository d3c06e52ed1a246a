package routes

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var frrFormat = fileFormat{
	name:      "frr",
	byHeading: func(h *heading) reader { return readerIf(!h.bare.IsComment() && isFRRHeading(h.bare.Content), readFRR) },
	byRoute:   func(r firstRoute) reader { return readerIf(frrRouteLine.MatchString(r.line.Content), readFRR) },
}

var (
	// A protocol letter, perhaps an instance, the status marks, the prefix.
	frrRouteLine = regexp.MustCompile(`^[A-Za-z](?:\[\d+\])?([>*=qrbtod ]*)\s*([0-9A-Fa-f]*[.:][0-9A-Fa-f.:]*/\S+)\s`)
	frrPathLine  = regexp.MustCompile(`(?i)^([*=qrbtod]*)\s*((?:via|is\s+directly|unreachable)\b.*)`)
	frrHeading   = regexp.MustCompile(`(?i)^(?:IPv[46] (unicast|multicast) )?VRF (\S+?)(?: table (\d+))?:$`)
	frrLegend    = regexp.MustCompile(`^(?i:Codes:\s*)?\S\s+-\s+[A-Za-z]`)
)

func isFRRHeading(content string) bool {
	content = singleSpaced(content)
	return strings.HasPrefix(strings.ToLower(content), "codes: k - kernel") || frrHeading.MatchString(content)
}

func singleSpaced(content string) string { return strings.Join(format.AppendWords(nil, content), " ") }

// frrRoute is one protocol's route to a prefix.
type frrRoute struct {
	listedRoute
	selected, hasSource bool
	paths               []frrPath
}

type frrPath struct {
	path
	installed bool // marked *
	recursive bool // the paths that it resolves to follow it
	unused    bool // inactive, or a backup
}

// readFRR reads the output of show ip route and show ipv6 route.
func readFRR(t *format.Text, set *routeSet) error {
	var routes []frrRoute
	table := mainTable
	err := t.Scan(func(l format.Line) error {
		if m := frrRouteLine.FindStringSubmatch(l.Content); m != nil {
			route, err := parseFRRRoute(m[1], m[2], format.AppendWords(nil, l.Content[len(m[0]):]))
			route.line, route.table = l.Number, table
			routes = append(routes, route)
			return err
		}
		if m := frrPathLine.FindStringSubmatch(l.Content); m != nil && len(routes) > 0 {
			return routes[len(routes)-1].takePath(m[1], format.AppendWords(nil, m[2]))
		}
		if m := frrHeading.FindStringSubmatch(singleSpaced(l.Content)); m != nil {
			table = frrTable(m[1], m[2], m[3])
			return nil
		}
		if frrLegend.MatchString(l.Content) || l.IsPrompt() {
			return nil
		}
		return fmt.Errorf("%s is not a line of FRR's show ip route; save that command's output alone, with its lines unwrapped", format.Quote(l.Content))
	})
	if err != nil {
		return err
	}
	return fillFromFRR(t, set, routes)
}

func fillFromFRR(t *format.Text, set *routeSet, routes []frrRoute) error {
	if len(routes) > 0 && !slices.ContainsFunc(routes, func(r frrRoute) bool { return r.selected }) {
		return t.Fault(routes[0].line, "no route is marked > as selected; save the whole output of FRR's show ip route, or on Cisco that of show ip cef")
	}
	var list listing
	for _, r := range routes {
		switch {
		case !r.selected:
		case r.hasSource:
			list.leaveOut(r.line, notByDestination)
		default:
			if err := list.add(t, r.listedRoute, r.forwardingPaths()); err != nil {
				return err
			}
		}
	}
	return list.fill(t, set, "show ip route vrf NAME")
}

func frrTable(cast, vrf, number string) string {
	name := vrf
	if number != "" && number != "254" {
		name += " table " + number
	}
	if strings.EqualFold(cast, "multicast") {
		name += " multicast"
	}
	if strings.EqualFold(name, "default") {
		return mainTable
	}
	return name
}

func parseFRRRoute(marks, prefix string, words []string) (route frrRoute, err error) {
	if route.prefix, err = parsePrefix(prefix); err != nil {
		return route, err
	}
	route.selected = strings.Contains(marks, ">")
	if len(words) > 1 && strings.EqualFold(words[0], "from") {
		route.hasSource, words = true, words[2:]
	}
	for len(words) > 0 && (words[0][0] == '[' || words[0][0] == '(') { // [distance/metric] (group)
		words = words[1:]
	}
	return route, route.takePath(marks, words)
}

func (r *frrRoute) takePath(marks string, words []string) (err error) {
	phrase := strings.ToLower(strings.Join(words, " "))
	p := frrPath{
		installed: strings.Contains(marks, "*"),
		recursive: strings.Contains(phrase, "(recursive)"),
		unused:    strings.Contains(marks, "b") || strings.Contains(phrase, " inactive"),
	}
	switch {
	case strings.HasPrefix(phrase, "via "):
		p.gateway, err = parseGateway(words[1])
		if len(words) > 2 && strings.HasSuffix(words[1], ",") {
			p.device = frrDevice(words[2])
		}
	case strings.HasPrefix(phrase, "is directly connected, "):
		p.device = frrDevice(words[3])
	case strings.HasPrefix(phrase, "unreachable (blackhole)"):
		p.kind = "blackhole"
	case strings.HasPrefix(phrase, "unreachable (icmp admin-prohibited)"):
		p.kind = "prohibit"
	case strings.HasPrefix(phrase, "unreachable (icmp unreachable)"), strings.HasPrefix(phrase, "unreachable,"):
		p.kind = "unreachable"
	default:
		return errors.New(`the route has no path ("via", "is directly connected" or "unreachable"); save the whole output of show ip route`)
	}
	if _, after, weighted := strings.Cut(phrase, ", weight "); weighted && err == nil {
		weight, _, _ := strings.Cut(after, ",")
		p.weight, err = parsePathWeight(weight)
	}
	r.paths = append(r.paths, p)
	return err
}

// frrDevice takes the interface from "eth0," or "eth0(vrf".
func frrDevice(word string) string {
	device, _, _ := strings.Cut(strings.TrimSuffix(word, ","), "(")
	return device
}

// forwardingPaths returns the paths that packets take: the installed ones, else those that await installing,
// and a recursive next hop only when what it resolves to is not shown.
func (r frrRoute) forwardingPaths() []path {
	var installed, waiting, unresolved []path
	for _, p := range r.paths {
		switch {
		case p.unused:
		case p.recursive:
			unresolved = append(unresolved, p.path)
		case p.installed:
			installed = append(installed, p.path)
		default:
			waiting = append(waiting, p.path)
		}
	}
	switch {
	case installed != nil:
		return installed
	case waiting != nil:
		return waiting
	}
	return unresolved
}
