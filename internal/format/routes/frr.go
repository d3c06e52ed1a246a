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
	name: "frr",
	byHeading: func(h *heading) reader {
		content := singleSpaced(h.bare.Content)
		hasLegend := strings.HasPrefix(strings.ToLower(content), "codes: k - kernel")
		return readerIf(hasLegend || frrHeading.MatchString(content) && frrSelection.MatchString(h.text.Body), readFRR)
	},
	byRoute: func(r firstRoute) reader {
		return readerIf(frrRouteLine.MatchString(r.line.Content) && frrSelection.MatchString(r.text.Body), readFRR)
	},
}

var (
	// A protocol letter, perhaps an instance, the status marks, the prefix.
	frrRouteLine = regexp.MustCompile(`^[A-Za-z](?:\[\d+\])?([>*=qrbtod ]*)\s*([0-9A-Fa-f]*[.:][0-9A-Fa-f.:]*/\S+)\s`)
	frrPathLine  = regexp.MustCompile(`(?i)^([*=qrbtod]*)\s*((?:via|is\s+directly|unreachable)\b.*)`)
	frrHeading   = regexp.MustCompile(`(?i)^(?:IPv[46] (unicast|multicast) )?VRF (\S+?)(?: table (\d+))?:$`)
	// frrSelection tells FRR from Cisco, whose lines are much alike.
	frrSelection = regexp.MustCompile(`(?m)^[ \t"]*[A-Za-z](\[\d+\])?>`)
	frrLegend    = regexp.MustCompile(`^(?i:Codes:\s*)?\S\s+-\s+[A-Za-z]`)
)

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
	rejected  bool // by the kernel
}

// readFRR reads the output of show ip route and show ipv6 route.
func readFRR(t *format.Text, set *routeSet) error {
	var routes []frrRoute
	list := newListing(t, set)
	err := list.scan(func(l format.Line) error {
		if m := frrRouteLine.FindStringSubmatch(l.Content); m != nil {
			route, err := parseFRRRoute(m[1], m[2], format.AppendWords(nil, l.Content[len(m[0]):]))
			route.listedRoute = list.open(l.Number, route.prefix)
			routes = append(routes, route)
			return err
		}
		if m := frrPathLine.FindStringSubmatch(l.Content); m != nil && len(routes) > 0 {
			return routes[len(routes)-1].takePath(m[1], format.AppendWords(nil, m[2]))
		}
		if m := frrHeading.FindStringSubmatch(singleSpaced(l.Content)); m != nil {
			list.table = frrTable(m[1], m[2], m[3])
			return nil
		}
		if frrLegend.MatchString(l.Content) {
			return nil
		}
		return fmt.Errorf("%s is not a line of FRR's show ip route; save that command's output alone, with its lines unwrapped", format.Quote(l.Content))
	})
	if err != nil {
		return err
	}
	return fillFromFRR(list, routes)
}

func fillFromFRR(list *listing, routes []frrRoute) error {
	if len(routes) > 0 && !slices.ContainsFunc(routes, func(r frrRoute) bool { return r.selected }) {
		return list.text.Fault(routes[0].line, "no route is marked > as selected; save the whole output of FRR's show ip route")
	}
	// Where the kernel rejected the selected route, the one that it still holds forwards.
	rejected := map[tablePrefix]bool{}
	for _, r := range routes {
		if r.selected && r.has(func(p frrPath) bool { return p.rejected }) && !r.has(func(p frrPath) bool { return p.installed }) {
			rejected[tablePrefix{r.table, r.prefix}] = true
			list.set.leaveOut(r.line, "the mark r, for rejected")
		}
	}
	for _, r := range routes {
		forwards := r.selected
		if rejected[tablePrefix{r.table, r.prefix}] {
			forwards = r.has(func(p frrPath) bool { return p.installed })
		}
		switch {
		case !forwards:
		case r.hasSource:
			list.set.leaveOut(r.line, notByDestination)
		default:
			if err := list.add(r.listedRoute, r.forwardingPaths()); err != nil {
				return err
			}
		}
	}
	return list.fill()
}

func (r frrRoute) has(such func(frrPath) bool) bool { return slices.ContainsFunc(r.paths, such) }

func frrTable(cast, vrf, number string) string {
	name := vrf
	if number != "" && number != "254" {
		name += " table " + number
	}
	if strings.EqualFold(cast, "multicast") {
		name += " multicast"
	}
	return strings.TrimPrefix(name, "default table ")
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
		rejected:  strings.Contains(marks, "r"),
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
		case p.unused, p.rejected:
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
