package verify

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/internal/stimulus"
	"fsngen/table"
)

// routeSubject is the route lookup of one address family.
type routeSubject struct {
	port    hdlgen.Stream
	layout  *fsn.Layout
	random  *rand.Rand
	covered routeCoverage

	model     *golden.Routes
	addresses *stimulus.Addresses
	changes   *stimulus.RouteChanges
	hops      nextHops
	// placed serves only to count coverage.
	placed *fsn.Table
}

// nextHops numbers next hops: the driver, or a random table that was loaded without it.
type nextHops interface {
	NextHop(number int) string
	NextHopNumber(nextHop string) (int, bool)
}

type randomHops struct{}

func (randomHops) NextHop(number int) string                { return fmt.Sprint("hop", number) }
func (randomHops) NextHopNumber(nextHop string) (int, bool) { return stimulus.HopNumber(nextHop), true }

func (s *session) routeSubjects() (subjects []subject) {
	if s.design.Routes == nil {
		return nil
	}
	for _, layout := range s.design.Routes.Layouts() {
		r := &routeSubject{layout: layout, random: fork(s.random), hops: s.driver}
		r.port, _ = s.design.Stream(layout.Family())
		own := slices.DeleteFunc(slices.Clone(s.tables.Routes.Routes), func(route table.Route) bool {
			return route.Prefix.Addr().BitLen() != layout.AddressBits
		})
		_ = r.use(own, nil) // the driver has placed these already
		r.changes = stimulus.NewRouteChanges(r.random, layout.AddressBits, own)
		if layout.Fabric != nil {
			s.checks = append(s.checks, s.newFabricCheck(r))
		} else {
			subjects = append(subjects, r)
		}
	}
	return subjects
}

// use makes routes the table under test, and says whether they fit.
func (r *routeSubject) use(routes []table.Route, scatter *rand.Rand) (err error) {
	r.model = golden.NewRoutes(routes)
	r.addresses = stimulus.NewAddresses(r.random, r.layout.AddressBits, routes)
	numbered := make([]fsn.Route, len(routes))
	for i, route := range routes {
		number, _ := r.hops.NextHopNumber(route.NextHop)
		numbered[i] = fsn.NewRoute(route.Prefix, fsn.Hop(number))
	}
	fsn.Sort(numbered)
	r.placed, err = fsn.Compile(r.layout, numbered, scatter)
	return err
}

func (r *routeSubject) stream() hdlgen.Stream  { return r.port }
func (r *routeSubject) thorough() int          { return r.addresses.Thorough() }
func (r *routeSubject) coverage() fmt.Stringer { return &r.covered }

// unnumbered is no answer that hardware can give.
const unnumbered = ^uint64(0)

func (r *routeSubject) draw(keys []byte) ([]byte, uint64) {
	addr := r.addresses.Next()
	r.placed.Walk(addr, &r.covered.Coverage)
	return hdlgen.AppendAddress(keys, addr), r.answer(addr)
}

func (r *routeSubject) answer(addr netip.Addr) uint64 {
	route, found := r.model.Lookup(addr)
	if !found {
		return 0
	}
	if number, known := r.hops.NextHopNumber(route.NextHop); known && r.hops.NextHop(number) == route.NextHop {
		return r.port.Hit(number)
	}
	return unnumbered
}

func (r *routeSubject) expect(key []byte) uint64 { return r.answer(addressOf(key)) }

func (r *routeSubject) propose() (change device.Change, keys [][]byte) {
	route := r.changes.Next()
	for _, addr := range stimulus.Around(r.random, route.Prefix) {
		keys = append(keys, hdlgen.AppendAddress(nil, addr))
	}
	return device.Change{Route: &route, Delete: route.NextHop == ""}, keys
}

func (r *routeSubject) changed(change device.Change) bool {
	if change.Delete {
		return r.model.Delete(change.Route.Prefix)
	}
	r.model.Set(*change.Route)
	return true
}

func (r *routeSubject) loadRandom(emit func(memory.Write)) {
	routes := stimulus.Routes(r.random, r.layout.Shape, 200+r.random.IntN(1500), 1<<r.layout.HopBits)
	r.hops = randomHops{}
	for r.use(routes, r.random) != nil {
		routes = routes[:len(routes)*2/3]
	}
	r.placed.Load(emit)
}

func (r *routeSubject) describeKey(key []byte) string { return addressOf(key).String() }

func addressOf(key []byte) netip.Addr {
	raw := slices.Clone(key)
	slices.Reverse(raw)
	addr, _ := netip.AddrFromSlice(raw)
	return addr
}

func (r *routeSubject) describeAnswer(answer uint64) string {
	if answer == unnumbered {
		return "a next hop that the design has no number for"
	}
	name, err := r.port.NextHop(answer, r.hops.NextHop)
	switch {
	case err != nil:
		return err.Error()
	case name == "":
		return "no route"
	}
	return name
}

type routeCoverage struct{ fsn.Coverage }

func (c *routeCoverage) String() string {
	return fmt.Sprintf("%d initial-array hits, %d bitmap hits, %d CAM hits, %d misses; %d skips taken, %d refused; reads by level %v",
		c.InitialHits, c.BitmapHits, c.CAMHits, c.Misses, c.SkipsTaken, c.SkipsRefused, c.Levels)
}
