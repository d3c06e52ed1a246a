package verify

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"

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
	names     []string
	numbers   map[string]int
	// placed serves only to count coverage. It is nil if the design's copy of its table does not fit.
	placed *fsn.Table
}

func routeSubjects(design *hdlgen.Design, random *rand.Rand) (subjects []subject, err error) {
	if design.Routes == nil {
		return nil, nil
	}
	routes, err := design.BootRoutes()
	if err != nil {
		return nil, err
	}
	names, err := design.NextHops()
	if err != nil {
		return nil, err
	}
	numbers := make(map[string]int, design.Routes.NextHops)
	for number, name := range names {
		if name != "" {
			numbers[name] = number
		}
	}
	for _, layout := range design.Routes.Layouts() {
		r := &routeSubject{layout: layout, random: fork(random), names: names, numbers: numbers}
		r.port, _ = design.Stream(layout.Family())
		own := slices.DeleteFunc(slices.Clone(routes), func(route table.Route) bool {
			return route.Prefix.Addr().BitLen() != layout.AddressBits
		})
		_ = r.use(own, nil)
		subjects = append(subjects, r)
	}
	return subjects, nil
}

// use makes routes the table under test, and says whether they fit.
func (r *routeSubject) use(routes []table.Route, scatter *rand.Rand) (err error) {
	r.model = golden.NewRoutes(routes)
	r.addresses = stimulus.NewAddresses(r.random, r.layout.AddressBits, routes)
	numbered := make([]fsn.Route, len(routes))
	for i, route := range routes {
		numbered[i] = fsn.NewRoute(route.Prefix, fsn.Hop(r.numbers[route.NextHop]))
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
	if r.placed != nil {
		r.placed.Walk(addr, &r.covered.Coverage)
	}
	keys = hdlgen.AppendAddress(keys, addr)
	route, found := r.model.Lookup(addr)
	if !found {
		return keys, 0
	}
	if number, known := r.numbers[route.NextHop]; known {
		return keys, r.port.Hit(number)
	}
	return keys, unnumbered
}

func (r *routeSubject) loadRandom(emit func(memory.Write)) {
	routes := stimulus.Routes(r.random, r.layout.Shape, 200+r.random.IntN(1500), 1<<r.layout.HopBits)
	r.names, r.numbers = make([]string, 1<<r.layout.HopBits), map[string]int{}
	for _, route := range routes {
		number := stimulus.HopNumber(route.NextHop)
		r.names[number], r.numbers[route.NextHop] = route.NextHop, number
	}
	for r.use(routes, r.random) != nil {
		routes = routes[:len(routes)*2/3]
	}
	r.placed.Load(emit)
}

func (r *routeSubject) describeKey(key []byte) string {
	raw := slices.Clone(key)
	slices.Reverse(raw)
	addr, _ := netip.AddrFromSlice(raw)
	return addr.String()
}

func (r *routeSubject) describeAnswer(answer uint64) string {
	if answer == unnumbered {
		return "a next hop that the design has no number for"
	}
	name, err := r.port.NextHop(answer, r.names)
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
