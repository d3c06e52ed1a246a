package routes

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"fsngen/internal/format"
)

// listedRoute is a route as a router's command prints it.
type listedRoute struct {
	origin
	prefix         netip.Prefix
	machine, table string
	hops           []weightedHop
	joinsEqual     bool // it is one more path of an earlier route of the same cost
}

// listing holds the rules common to command output: one table of one machine is read, and what is left out is reported.
type listing struct {
	prompt // where the lines now being read belong
	text   *format.Text
	set    *routeSet
	routes []listedRoute
	// listsOnce is for commands that print a prefix once, so that a repeat shows a second table which nothing names.
	listsOnce bool
}

func newListing(t *format.Text, set *routeSet) *listing {
	return &listing{prompt: set.prompt, text: t, set: set}
}

// scan visits the lines of the commands' output, and follows the prompts between them.
func (l *listing) scan(visit func(format.Line) error) error {
	return l.text.ScanWithComments(func(line format.Line) error {
		if rest, paged := strings.CutPrefix(line.Content, "--More--"); paged {
			line.Content = strings.TrimSpace(rest)
		}
		if line.Content == "" || l.take(line) || line.IsComment() {
			return nil
		}
		return visit(line)
	})
}

// open starts a route in the present table.
func (l *listing) open(line int, prefix netip.Prefix) listedRoute {
	return listedRoute{origin: origin{line: line}, prefix: prefix, machine: l.machine, table: l.table}
}

func (l *listing) add(route listedRoute, paths []path) error {
	for _, p := range paths {
		hop := l.set.nameOf(p)
		if err := checkNextHop(hop); err != nil {
			return l.text.Locate(route.line, err)
		}
		route.hops = append(route.hops, weightedHop{hop, min(max(p.weight, 1), maxWeight)})
	}
	if len(route.hops) == 0 {
		l.set.leaveOut(route.line, noLivePath)
		return nil
	}
	l.routes = append(l.routes, route)
	return nil
}

// fill puts the routes of the chosen table into the set.
func (l *listing) fill() error {
	var census tableCensus
	machine := ""
	for i, route := range l.routes {
		if machine = cmp.Or(machine, route.machine); route.machine != machine {
			return l.text.Fault(route.line, fmt.Sprintf("the prompts show routes of %s and of %s; keep the output of one machine", format.Quote(machine), format.Quote(route.machine)))
		}
		l.routes[i].table = census.count(route.table, route.line)
	}
	chosen, err := l.set.chooseTable(census.uses)
	if err != nil {
		return err
	}
	l.set.reserve(len(l.routes))
	for _, route := range l.routes {
		switch {
		case route.table != chosen:
		case route.joinsEqual:
			l.set.offerEqual(route.prefix, route.hops, route.origin)
		case !l.set.offer(route.prefix, route.hops, route.origin) && l.listsOnce:
			if err := l.checkRepeat(route); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *listing) checkRepeat(route listedRoute) error {
	at, _ := l.set.place(route.prefix)
	first := l.set.origins[at]
	isNew := func(hop weightedHop) bool { return indexOfHop(l.set.paths(at), hop.name) < 0 }
	if first.cost != route.cost || !slices.ContainsFunc(route.hops, isNew) {
		return nil
	}
	return l.text.Fault(route.line, fmt.Sprintf("%s is listed a second time, with another path than on line %d, as when several routers or VRFs share a file; "+
		"keep the output of one command", route.prefix, first.line))
}

type tablePrefix struct {
	table  string
	prefix netip.Prefix
}
