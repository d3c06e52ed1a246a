package routes

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"fsngen/internal/format"
	"fsngen/internal/format/groups"
)

// routeSet gathers a file's routes: each prefix once, in the order of first mention.
type routeSet struct {
	format.Warnings
	routes     []Route
	origins    []origin              // beside routes
	multipaths map[int][]weightedHop // by place in routes: the paths of a route that has several
	placesIPv4 map[uint64]int32      // a short key makes a full table much quicker to read
	placesIPv6 map[keyIPv6]int32

	firstPathOnly bool // multipath routes do not become groups

	options     Options
	prompt      prompt // above the first route
	tableChosen bool
	gateways    map[string]string // of the next hops named GATEWAY%INTERFACE, which most do not stay
	choices     []string
	leftOut     []omission
}

type omission struct {
	reason           string
	count, firstLine int
}

const (
	notByDestination = "a match on source or TOS, which a lookup by destination cannot make"
	noLivePath       = "no live path"
	notInstalled     = "a mark that forwarding does not use it"
)

type keyIPv6 struct {
	address [16]byte
	length  uint8
}

// origin says where a route came from, and how it ranks against others for its prefix.
type origin struct {
	line   int
	cost   uint64
	weight int // of its first path
}

func newRouteSet(file string, options Options) *routeSet {
	return &routeSet{
		Warnings: format.Warnings{File: file}, options: options, gateways: map[string]string{},
		multipaths: map[int][]weightedHop{}, placesIPv4: map[uint64]int32{}, placesIPv6: map[keyIPv6]int32{},
	}
}

// choose records how the file was understood, for the user to check.
func (s *routeSet) choose(choice string, args ...any) {
	s.choices = append(s.choices, fmt.Sprintf(choice, args...))
}

func (s *routeSet) leaveOut(line int, reason string) {
	at := slices.IndexFunc(s.leftOut, func(o omission) bool { return o.reason == reason })
	if at < 0 {
		at, s.leftOut = len(s.leftOut), append(s.leftOut, omission{reason: reason, firstLine: line})
	}
	s.leftOut[at].count++
}

// reserve makes room for about n routes in an empty set.
func (s *routeSet) reserve(n int) {
	n = min(n, 1<<21) // n counts lines, and they may all be blank
	s.routes, s.origins, s.placesIPv4 = make([]Route, 0, n), make([]origin, 0, n), make(map[uint64]int32, n)
}

// place finds prefix in the set, adding it with no next hop if it is new.
func (s *routeSet) place(prefix netip.Prefix) (at int, isNew bool) {
	next := int32(len(s.routes))
	if addr := prefix.Addr(); addr.Is4() {
		a := addr.As4()
		key := uint64(a[0])<<32 | uint64(a[1])<<24 | uint64(a[2])<<16 | uint64(a[3])<<8 | uint64(prefix.Bits())
		at = int(getOrSet(s.placesIPv4, key, next))
	} else {
		at = int(getOrSet(s.placesIPv6, keyIPv6{addr.As16(), uint8(prefix.Bits())}, next))
	}
	if at != int(next) {
		return at, false
	}
	s.routes, s.origins = append(s.routes, Route{Prefix: prefix}), append(s.origins, origin{})
	return at, true
}

func getOrSet[K comparable](places map[K]int32, key K, next int32) int32 {
	if at, ok := places[key]; ok {
		return at
	}
	places[key] = next
	return next
}

// assign takes a route from a file that a person wrote, where the lowest cost stands and, at equal cost, the last line.
// It returns the line of a route of equal cost that went elsewhere, or 0.
func (s *routeSet) assign(prefix netip.Prefix, hop string, from origin) (rival int) {
	at, isNew := s.place(prefix)
	otherHop, other := s.routes[at].NextHop, s.origins[at]
	if !isNew && (other.cost < from.cost || other.cost == from.cost && from.line < other.line) {
		hop, from, otherHop, other = otherHop, other, hop, from
	}
	s.routes[at].NextHop, s.origins[at] = hop, from
	if isNew || hop == otherHop || from.cost != other.cost {
		return 0
	}
	s.AtLine(from.line, "%s goes to %s here and to %s on line %d; the later one is used", prefix, hop, otherHop, other.line)
	return other.line
}

// moveUp moves a route to an earlier place. The set takes no more routes afterwards.
func (s *routeSet) moveUp(from, to int) {
	route := s.routes[from]
	s.routes = slices.Insert(slices.Delete(s.routes, from, from+1), to, route)
}

// offer takes a route from a router, where the lowest cost stands and, at equal cost, the first listed.
// It reports whether the route was taken.
func (s *routeSet) offer(prefix netip.Prefix, hops []weightedHop, from origin) bool {
	at, isNew := s.place(prefix)
	if !isNew && from.cost >= s.origins[at].cost {
		return false
	}
	s.routes[at].NextHop, s.origins[at] = hops[0].name, from
	s.origins[at].weight = hops[0].weight
	delete(s.multipaths, at)
	for _, hop := range hops[1:] {
		s.addPath(at, hop)
	}
	return true
}

// offerEqual is offer for routers that list the paths of one multipath route as routes of equal cost.
func (s *routeSet) offerEqual(prefix netip.Prefix, hops []weightedHop, from origin) {
	if s.offer(prefix, hops, from) {
		return
	}
	if at, _ := s.place(prefix); s.origins[at].cost == from.cost {
		for _, hop := range hops {
			if indexOfHop(s.paths(at), hop.name) < 0 { // a route listed again gains no weight
				s.addPath(at, hop)
			}
		}
	}
}

func (s *routeSet) paths(at int) []weightedHop {
	if hops, several := s.multipaths[at]; several {
		return hops
	}
	return []weightedHop{{s.routes[at].NextHop, s.origins[at].weight}}
}

// addPath gives a route one more path. Paths with one next hop become one, with their weights added.
func (s *routeSet) addPath(at int, hop weightedHop) {
	const maxPaths = 1024 // beyond any router's, and it bounds the search for repeats
	hops := s.paths(at)
	if same := indexOfHop(hops, hop.name); same >= 0 {
		hops[same].weight = min(hops[same].weight+hop.weight, maxWeight)
		s.origins[at].weight = hops[0].weight
	} else if len(hops) < maxPaths {
		s.multipaths[at] = append(hops, hop)
	} else {
		s.AtLine(s.origins[at].line, "%s has more than %d paths; %s is left out", s.routes[at].Prefix, maxPaths, hop.name)
	}
}

func indexOfHop(hops []weightedHop, name string) int {
	return slices.IndexFunc(hops, func(hop weightedHop) bool { return hop.name == name })
}

func (s *routeSet) finish(formatName string) *File {
	s.shortenGateways()
	for _, o := range s.leftOut {
		s.Summarise("left out %s with %s, from line %d", format.Counted(o.count, "route"), o.reason, o.firstLine)
	}
	if len(s.routes) == 0 {
		s.Summarise("holds no routes, so every lookup will miss")
	}
	var selects []groups.Group
	if !s.firstPathOnly {
		selects = s.groupMultipaths()
	} else if len(s.multipaths) > 0 {
		first := slices.Min(slices.Collect(maps.Keys(s.multipaths)))
		s.Summarise("%s with several paths, from %s on line %d; only the first path of each is used",
			format.Counted(len(s.multipaths), "route"), s.routes[first].Prefix, s.origins[first].line)
	}
	return &File{Routes: s.routes, Groups: selects, Format: formatName, Choices: s.choices, Warnings: s.List()}
}
