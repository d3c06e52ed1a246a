package offload

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"
	"testing"

	"github.com/gaissmai/bart"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/control/kernel"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

func newRouter(t *testing.T, change func(*hdlgen.Config)) *hdlgen.Design {
	return designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) {
		c.Blocks, c.Board = []string{"router"}, "colorlight-5a-75b"
		change(c)
	})
}

func newMirror(t *testing.T, design *hdlgen.Design, lock sync.Locker) *Mirror {
	driver, err := device.Open(design, &device.Recorder{Design: design}, device.Options{})
	require.NoError(t, err)
	return NewMirror(design, driver, lock, false)
}

func neighbour(n int) kernel.Hop {
	port := 1 + n%2
	return kernel.Hop{Port: port, Address: netip.AddrFrom4([4]byte{10, 0, byte(port), byte(2 + n/2)})}
}

// newView has two links, with some neighbours.
func newView(neighbours int) kernel.View {
	view := kernel.View{Routes: map[netip.Prefix]kernel.Route{}, Neighbours: map[kernel.Hop]kernel.Neighbour{}}
	for port := 1; port <= 2; port++ {
		view.Ports = append(view.Ports, kernel.Port{MAC: net.HardwareAddr{2, 0, 0, 0, 0xff, byte(port)}, Up: true, MTU: 1500, Forwards: [2]bool{true, true}})
		view.Routes[netip.MustParsePrefix(fmt.Sprintf("10.0.%d.0/24", port))] = kernel.Route{Kind: kernel.Connected, Paths: []kernel.Path{{Hop: kernel.Hop{Port: port}}}}
		view.Routes[netip.MustParsePrefix(fmt.Sprintf("10.0.%d.1/32", port))] = kernel.Route{Kind: kernel.Local}
	}
	for n := range neighbours {
		view.Neighbours[neighbour(n)] = kernel.Neighbour{MAC: net.HardwareAddr{2, 0, 0, 0, 0, byte(n)}}
	}
	return view
}

func via(n int) kernel.Route {
	return kernel.Route{Kind: kernel.Forward, Paths: []kernel.Path{{Hop: neighbour(n), Weight: 1}}}
}

func within(random *rand.Rand, outer netip.Prefix, bits int) netip.Prefix {
	raw := outer.Addr().AsSlice()
	for bit := outer.Bits(); bit < bits; bit++ {
		raw[bit/8] |= byte(random.IntN(2)) << (7 - bit%8)
	}
	address, _ := netip.AddrFromSlice(raw)
	return netip.PrefixFrom(address, bits)
}

func TestTheSmallestRouterHoldsWhatItPromises(t *testing.T) {
	const ipv4Routes, ipv6Routes, neighbours = 2000, 250, 128
	design, random := newRouter(t, func(*hdlgen.Config) {}), rand.New(rand.NewPCG(1, 1))
	drawn := func(outer string, shortest, longest int) func(int) netip.Prefix {
		return func(int) netip.Prefix {
			return within(random, netip.MustParsePrefix(outer), shortest+random.IntN(longest-shortest+1))
		}
	}
	counted := func(format string, step int) func(int) netip.Prefix {
		return func(i int) netip.Prefix { return netip.MustParsePrefix(fmt.Sprintf(format, i*step/250, i*step%250)) }
	}
	for name, shapes := range map[string][2]func(int) netip.Prefix{
		"in a row":  {counted("64.%d.%d.0/24", 1), counted("2001:db8:%d:%d::/64", 1)},
		"with gaps": {counted("64.%d.%d.0/24", 5), counted("2001:%d:%d::/48", 5)},
		"hosts":     {counted("64.0.%d.%d/32", 1), counted("2001:db8::%d:%d/128", 1)},
		"one block": {drawn("64.0.0.0/8", 16, 28), drawn("2001:db8::/32", 40, 64)},
		"scattered": {drawn("128.0.0.0/2", 24, 24), drawn("2000::/4", 32, 48)},
		"mixed":     {drawn("128.0.0.0/1", 8, 28), drawn("2000::/4", 29, 64)},
	} {
		view := newView(neighbours)
		for family, count := range []int{ipv4Routes, ipv6Routes} {
			for i, goal := 0, len(view.Routes)+count; len(view.Routes) < goal; i++ {
				view.Routes[shapes[family](i)] = via(random.IntN(neighbours))
			}
		}
		m := newMirror(t, design, new(sync.Mutex))
		require.NoError(t, m.Follow(view))
		s := m.Status()
		assert.Equal(t, RouteCounts{Known: len(view.Routes), Offloaded: len(view.Routes)}, s.Routes, "%s: %v", name, m.driver.RouteMemories())
		assert.Equal(t, neighbours, s.Neighbours, name)
		assert.Empty(t, s.Notes, name)
	}
}

// afterEach is a lock that calls a function whenever the hardware may have changed.
type afterEach func()

func (afterEach) Lock()     {}
func (f afterEach) Unlock() { f() }

const dropped = "dropped"

// fatesIn lists what Linux may do with a packet to each address: drop it, or send it to a neighbour.
func fatesIn(view kernel.View, addresses []netip.Addr) (fates [][]string) {
	var routes bart.Table[kernel.Route]
	for prefix, route := range view.Routes {
		routes.Insert(prefix, route)
	}
	for _, address := range addresses {
		var own []string
		route, _ := routes.Lookup(address)
		if route.Kind == kernel.Blackhole {
			own = []string{dropped}
		}
		for _, path := range route.Paths {
			if route.Kind == kernel.Connected {
				path.Address = address
			}
			own = append(own, view.Neighbours[path.Hop].MAC.String())
		}
		fates = append(fates, own)
	}
	return fates
}

// fatesInHardware is empty for an address that goes to the kernel.
func fatesInHardware(driver *device.Device, addresses []netip.Addr) (fates [][]string) {
	groups := map[string][]string{fmt.Sprint("group:", dropGroup): {dropped}}
	for _, group := range driver.Groups() {
		for _, bucket := range group.Buckets {
			if name, mac := fmt.Sprint("group:", group.ID), neighbourOf(bucket); mac != nil {
				groups[name] = append(groups[name], mac.String())
			}
		}
	}
	var routes bart.Table[string]
	if slices.ContainsFunc(driver.Flows().Flows, func(f table.Flow) bool { return f.Priority == portPriority }) {
		for _, route := range driver.Routes() {
			routes.Insert(route.Prefix, route.NextHop)
		}
	}
	for _, address := range addresses {
		hop, _ := routes.Lookup(address)
		fates = append(fates, groups[hop])
	}
	return fates
}

// The router is small, so that routes and groups both run out, and then fit again.
func TestNoStepOfAChangeSendsAPacketAstray(t *testing.T) {
	const neighbours = 40
	design := newRouter(t, func(c *hdlgen.Config) { c.IPv4Routes, c.IPv6Routes, c.Neighbours = 64, 8, 16 })
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 2))
		prefixes, probes := []netip.Prefix{netip.MustParsePrefix("0.0.0.0/0")}, []netip.Addr{neighbour(1).Address, neighbour(neighbours - 1).Address}
		for len(prefixes) < 1200 {
			outer := prefixes[random.IntN(len(prefixes))*random.IntN(2)]
			prefixes = append(prefixes, within(random, outer, min(32, outer.Bits()+1+random.IntN(28))))
			probes = append(probes, within(random, prefixes[len(prefixes)-1], 32).Addr())
		}
		var m *Mirror
		var old, wanted [][]string
		check := func(allowed ...[][]string) (offloaded int) {
			for i, fates := range fatesInHardware(m.driver, probes) {
				for _, fate := range fates {
					if offloaded++; !slices.ContainsFunc(allowed, func(all [][]string) bool { return all != nil && slices.Contains(all[i], fate) }) {
						t.Fatalf("seed %d: %s is sent to %s", seed, probes[i], fate)
					}
				}
			}
			return offloaded
		}
		m = newMirror(t, design, afterEach(func() {
			if random.IntN(8) == 0 {
				check(old, wanted)
			}
		}))
		overflowed, routes := false, map[netip.Prefix]kernel.Route{}
		for _, count := range []int{30, 200, 1200, 900, 1200, 400, 20} {
			view, gateways := newView(neighbours), min(neighbours, 2+count/8)
			for _, at := range random.Perm(len(prefixes))[:count] {
				route, kept := routes[prefixes[at]]
				if !kept || random.IntN(4) == 0 || count < 30 {
					route = []kernel.Route{
						{Kind: kernel.Blackhole}, {Kind: kernel.Elsewhere}, via(random.IntN(gateways)), via(random.IntN(gateways)), via(random.IntN(gateways)),
						{Kind: kernel.Forward, Paths: slices.Concat(via(random.IntN(gateways)).Paths, via(0).Paths)},
					}[random.IntN(6)]
				}
				view.Routes[prefixes[at]] = route
			}
			routes, old, wanted = maps.Clone(view.Routes), wanted, fatesIn(view, probes)
			require.NoError(t, m.Follow(view), "seed %d", seed)
			assert.Positive(t, check(wanted))
			overflowed = overflowed || m.Status().Routes.NoRoom > 0
		}
		assert.True(t, overflowed)
		assert.Zero(t, m.Status().Routes.NoRoom)
	}
}
