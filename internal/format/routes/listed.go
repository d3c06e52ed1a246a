package routes

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"fsngen/internal/format"
)

// mainTable is the table, or VRF, that a router uses unless told otherwise.
const mainTable = ""

// listedRoute is a route as a router's command prints it.
type listedRoute struct {
	origin
	prefix     netip.Prefix
	table      string
	hops       []weightedHop
	joinsEqual bool // it is one more path of an earlier route of the same cost
}

// listing holds the rules common to command output: one table is read, and what is left out is reported.
type listing struct {
	routes  []listedRoute
	leftOut []omission
}

type omission struct {
	reason           string
	count, firstLine int
}

const (
	notByDestination = "a match on source or TOS, which a lookup by destination cannot make"
	noLivePath       = "no live path"
)

func (l *listing) add(t *format.Text, route listedRoute, paths []path) error {
	for _, p := range paths {
		hop := p.nextHop()
		if err := checkNextHop(hop); err != nil {
			return t.Locate(route.line, err)
		}
		route.hops = append(route.hops, weightedHop{hop, min(max(p.weight, 1), maxWeight)})
	}
	if len(route.hops) == 0 {
		l.leaveOut(route.line, noLivePath)
		return nil
	}
	l.routes = append(l.routes, route)
	return nil
}

func (l *listing) leaveOut(line int, reason string) {
	at := slices.IndexFunc(l.leftOut, func(o omission) bool { return o.reason == reason })
	if at < 0 {
		at, l.leftOut = len(l.leftOut), append(l.leftOut, omission{reason: reason, firstLine: line})
	}
	l.leftOut[at].count++
}

// fill puts the main table into set or, if there is none, the only table. oneTable is the command that lists just one.
func (l *listing) fill(t *format.Text, set *routeSet, oneTable string) error {
	chosen := mainTable
	if len(l.routes) > 0 && !slices.ContainsFunc(l.routes, func(r listedRoute) bool { return r.table == mainTable }) {
		chosen = l.routes[0].table
	}
	set.reserve(len(l.routes))
	others, names := 0, []string{}
	for _, route := range l.routes {
		switch {
		case route.table == chosen && route.joinsEqual:
			set.offerEqual(route.prefix, route.hops, route.origin)
		case route.table == chosen:
			set.offer(route.prefix, route.hops, route.origin)
		case chosen != mainTable:
			return t.Fault(route.line, fmt.Sprintf("tables or VRFs %s and %s are both listed, and neither is the main one; save one alone, with %s", format.Quote(chosen), format.Quote(route.table), oneTable))
		default:
			others++
			names = noteName(names, route.table)
		}
	}
	if others > 0 {
		set.Summarise("left out %s in other tables or VRFs (%s); to use one, save it alone, with %s", format.Counted(others, "route"), strings.Join(names, ", "), oneTable)
	}
	for _, o := range l.leftOut {
		set.Summarise("left out %s with %s, from line %d", format.Counted(o.count, "route"), o.reason, o.firstLine)
	}
	return nil
}

// noteName keeps the first few distinct names, for a message.
func noteName(names []string, name string) []string {
	const most = 5
	switch {
	case len(names) > most || slices.Contains(names, format.Quote(name)):
		return names
	case len(names) == most:
		return append(names, "...")
	}
	return append(names, format.Quote(name))
}
