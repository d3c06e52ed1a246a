package verify

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const mostFabricRoutes = 8000

// routeSubject is the route lookup of one address family.
type routeSubject struct {
	port    hdlgen.Stream
	layout  *fsn.Layout
	random  *rand.Rand
	covered routeCoverage

	model     *golden.Routes
	addresses *stimulus.Addresses
	changes   *stimulus.RouteChanges
	hops      *numbering
	// placed gives no expected answer. It counts coverage, and loads random tables.
	placed *fsn.Table
	// randomTables counts those loaded. While apart is set, a table leaves room for the other family's.
	randomTables int
	apart        bool
}

func (s *session) routeChecks(shard Shard) (subjects []subject, fabrics []block) {
	if s.design.Routes == nil {
		return nil, nil
	}
	for _, layout := range s.design.Routes.Layouts() {
		r := &routeSubject{layout: layout, random: fork(s.random), model: s.ledger.routes, hops: s.ledger.hops}
		r.port, _ = s.design.Stream(layout.Family())
		r.aimAt(r.all(), shard)
		if layout.Fabric != nil {
			fabrics = append(fabrics, s.newFabricCheck(r))
		} else {
			subjects = append(subjects, r)
		}
	}
	return subjects, fabrics
}

// aimAt draws lookups and changes around a table from now on.
func (r *routeSubject) aimAt(routes []table.Route, shard Shard) {
	r.addresses = stimulus.NewAddresses(r.random, r.layout.AddressBits, partOf(shard, routes))
	r.changes = stimulus.NewRouteChanges(r.random, r.layout.AddressBits, routes)
	r.placed, _ = r.compile(routes, nil)
}

func (r *routeSubject) all() []table.Route { return ofFamily(r.model.All(), r.layout.AddressBits) }

func ofFamily(routes []table.Route, addressBits int) []table.Route {
	return slices.DeleteFunc(routes, func(route table.Route) bool { return route.Prefix.Addr().BitLen() != addressBits })
}

func (r *routeSubject) compile(routes []table.Route, scatter *rand.Rand) (*fsn.Table, error) {
	numbered := make([]fsn.Route, len(routes))
	for i, route := range routes {
		numbered[i] = fsn.NewRoute(route.Prefix, fsn.Hop(r.hops.numbers[route.NextHop]))
	}
	fsn.Sort(numbered)
	if r.apart {
		return fsn.CompileApart(r.layout, numbered, scatter, r.randomTables)
	}
	return fsn.Compile(r.layout, numbered, scatter)
}

// load makes routes the table under test, if they fit.
func (r *routeSubject) load(routes []table.Route, scatter *rand.Rand, emit func(memory.Write)) error {
	placed, err := r.compile(routes, scatter)
	if err != nil {
		return err
	}
	r.model, r.addresses, r.placed = golden.NewRoutes(routes), stimulus.NewAddresses(r.random, r.layout.AddressBits, routes), placed
	placed.Load(emit)
	return nil
}

func (r *routeSubject) stream() hdlgen.Stream  { return r.port }
func (r *routeSubject) thorough() int          { return r.addresses.Thorough() }
func (r *routeSubject) coverage() fmt.Stringer { return &r.covered }

func (r *routeSubject) draw(keys []byte) ([]byte, uint64) {
	addr := r.addresses.Next()
	if r.placed != nil {
		r.placed.Walk(addr, &r.covered.Coverage)
	}
	return hdlgen.AppendAddress(keys, addr), r.answer(addr)
}

func (r *routeSubject) answer(addr netip.Addr) uint64 {
	route, found := r.model.Lookup(addr)
	if !found {
		return 0
	}
	return r.port.Hit(r.hops.numbers[route.NextHop])
}

func (r *routeSubject) expect(key []byte) uint64 { return r.answer(addressOf(key)) }

func (r *routeSubject) propose() (device.Change, [][]byte) { return r.aimedAt(r.changes.Next()) }

// aimedAt sets a route or, if it has no next hop, deletes it, with keys whose answers that may alter.
func (r *routeSubject) aimedAt(route table.Route) (change device.Change, keys [][]byte) {
	for _, addr := range stimulus.Around(r.random, route.Prefix) {
		keys = append(keys, hdlgen.AppendAddress(nil, addr))
	}
	return device.Change{Route: &route, Delete: route.NextHop == ""}, keys
}

func (r *routeSubject) loadRandom(emit func(memory.Write)) error {
	r.hops, r.randomTables, r.apart = newNumbering(1<<r.layout.HopBits), r.randomTables+1, true
	count := 200 + r.random.IntN(1500)
	// A fabric's memories always fill from the bottom, so only a table that barely fits reaches their high addresses.
	if r.layout.Fabric != nil && r.random.IntN(2) == 0 {
		count = mostFabricRoutes
	}
	routes := stimulus.Routes(r.random, r.layout.Shape, count, r.hops.limit)
	if long := r.layout.Long; long != nil {
		// Left to fill the CAM, long prefixes would keep the table too small to try the trie.
		room := long.Entries - r.random.IntN(2)*r.random.IntN(long.Entries)
		routes = slices.DeleteFunc(routes, func(route table.Route) bool {
			if route.Prefix.Bits() > r.layout.End() {
				room--
			}
			return room < 0 && route.Prefix.Bits() > r.layout.End()
		})
	}
	for _, route := range routes {
		if err := r.hops.assign(route.NextHop, route.NextHop, stimulus.HopNumber(route.NextHop)); err != nil {
			return err
		}
	}
	return loadWhatFits(routes, func(some []table.Route) error { return r.load(some, r.random, emit) })
}

func (r *routeSubject) describeKey(key []byte) string { return addressOf(key).String() }

func addressOf(key []byte) netip.Addr {
	raw := slices.Clone(key)
	slices.Reverse(raw)
	addr, _ := netip.AddrFromSlice(raw)
	return addr
}

func (r *routeSubject) describeAnswer(answer uint64) string {
	name, err := r.port.NextHop(answer, func(number int) string { return r.hops.names[number] })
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
	long := ""
	if c.LongHits > 0 {
		long = fmt.Sprintf(" %d long-prefix hits,", c.LongHits)
	}
	return fmt.Sprintf("%d initial-array hits, %d bitmap hits, %d CAM hits,%s %d misses; %d skips taken, %d refused; reads by level %v",
		c.InitialHits, c.BitmapHits, c.CAMHits, long, c.Misses, c.SkipsTaken, c.SkipsRefused, c.Levels)
}
