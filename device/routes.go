package device

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

type routeKind struct{}

func (routeKind) isIn(d *hdlgen.Design) bool     { return d.Routes != nil }
func (routeKind) layouts(d *hdlgen.Design) []any { return asAny(d.Routes.Layouts()) }
func (routeKind) of(c *contents) block           { return c.routes }
func (routeKind) takes(change Change) bool       { return change.Route != nil }

func (routeKind) compile(c *contents, from *snapshot) (err error) {
	c.routes, err = newRouteBlock(c.design, from)
	return err
}

func (routeKind) apply(c *contents, change Change, _ bool) ([]memory.Write, error) {
	return c.routes.apply(*change.Route, change.Delete)
}

// routeBlock is the route lookup's tables, and the numbers of its next hops.
type routeBlock struct {
	// families holds IPv4's table and IPv6's, or nil for one with no pipeline.
	families [2]*fsn.Table
	names    []string
	numbers  map[string]fsn.Hop
	users    []int
	// free is a queue, so that a number rests as long as it can before it means something else.
	free []fsn.Hop
}

func familyOf(addressBits int) int { return addressBits / 128 }

func newRouteBlock(design *hdlgen.Design, from *snapshot) (*routeBlock, error) {
	count := 1 << design.Routes.Pipelines[0].HopBits
	b := &routeBlock{names: make([]string, count), numbers: make(map[string]fsn.Hop, design.Routes.NextHops), users: make([]int, count)}
	for _, route := range from.Routes {
		b.numbers[route.NextHop] = fsn.NoHop
	}
	if len(b.numbers) > count {
		return nil, b.full(len(b.numbers))
	}
	for hop := range fsn.Hop(count) {
		if int(hop) < len(from.NextHops) && b.numbers[from.NextHops[hop]] == fsn.NoHop {
			b.names[hop], b.numbers[from.NextHops[hop]] = from.NextHops[hop], hop
		} else {
			b.free = append(b.free, hop)
		}
	}
	var numbered [2][]fsn.Route
	for _, route := range from.Routes {
		hop := b.numbers[route.NextHop]
		if hop == fsn.NoHop {
			hop = b.assign(route.NextHop)
		}
		b.users[hop]++
		family := familyOf(route.Prefix.Addr().BitLen())
		numbered[family] = append(numbered[family], fsn.NewRoute(route.Prefix, hop))
	}
	layouts := design.Routes.Layouts()
	tables, err := fsn.CompileAll(layouts, func(addressBits int) []fsn.Route {
		fsn.Sort(numbered[familyOf(addressBits)])
		return numbered[familyOf(addressBits)]
	})
	if err != nil {
		return nil, err
	}
	for i, layout := range layouts {
		b.families[familyOf(layout.AddressBits)] = tables[i]
	}
	for family, routes := range numbered {
		if b.families[family] == nil && len(routes) > 0 {
			return nil, noPipeline(family)
		}
	}
	return b, nil
}

func noPipeline(family int) error {
	return noRoom{fmt.Errorf("the design has no %s pipeline; generate it with --families ipv4,ipv6", [...]string{"IPv4", "IPv6"}[family])}
}

func (b *routeBlock) full(need int) error {
	return &memory.FullError{What: "the route lookup", Unit: "next hops", Need: need, Have: len(b.names)}
}

func (b *routeBlock) assign(name string) fsn.Hop {
	hop := b.free[0]
	b.free, b.names[hop], b.numbers[name] = b.free[1:], name, hop
	return hop
}

func (b *routeBlock) apply(route table.Route, remove bool) ([]memory.Write, error) {
	if !route.Prefix.IsValid() || route.Prefix != route.Prefix.Masked() {
		return nil, fmt.Errorf("%s is not a prefix, or has bits set past its length", route.Prefix)
	}
	if !remove && (route.NextHop == "" || strings.ContainsAny(route.NextHop, " \t\r\n")) {
		return nil, fmt.Errorf("the next hop %q is not one word", route.NextHop)
	}
	family := familyOf(route.Prefix.Addr().BitLen())
	placed := b.families[family]
	if placed == nil && remove {
		return nil, nil
	} else if placed == nil {
		return nil, noPipeline(family)
	}
	hop, known := b.numbers[route.NextHop]
	switch {
	case remove:
		hop, known = fsn.NoHop, true
	case !known && len(b.free) == 0:
		return nil, b.full(len(b.names) + 1)
	case !known:
		hop = b.free[0]
	}
	old := placed.Hop(fsn.NewRoute(route.Prefix, hop))
	writes, err := placed.Set(fsn.NewRoute(route.Prefix, hop))
	if err != nil {
		return nil, err
	}
	if !known {
		b.assign(route.NextHop)
	}
	if hop != fsn.NoHop {
		b.users[hop]++
	}
	if old != fsn.NoHop {
		if b.users[old]--; b.users[old] == 0 {
			delete(b.numbers, b.names[old])
			b.free, b.names[old] = append(b.free, old), ""
		}
	}
	return writes, nil
}

func (b *routeBlock) load(emit func(memory.Write)) {
	for _, placed := range b.families {
		if placed != nil {
			placed.Load(emit)
		}
	}
}

func (b *routeBlock) save(to *snapshot) { to.Routes, to.NextHops = b.all(), slices.Clone(b.names) }

func (b *routeBlock) all() (routes []table.Route) {
	for _, placed := range b.families {
		if placed != nil {
			placed.Each(func(prefix netip.Prefix, hop fsn.Hop) {
				routes = append(routes, table.Route{Prefix: prefix, NextHop: b.names[hop]})
			})
		}
	}
	return routes
}

// Routes lists the routes that the device holds.
func (d *Device) Routes() []table.Route {
	if !d.Known() || d.contents.routes == nil {
		return nil
	}
	return d.contents.routes.all()
}

// RouteMemories says how full each memory of the route lookup is. It is empty if the tables are not known.
func (d *Device) RouteMemories() (all []hdlgen.MemoryUse) {
	if !d.Known() || d.contents.routes == nil {
		return nil
	}
	used := map[string]int{}
	for _, placed := range d.contents.routes.families {
		if placed != nil {
			for spec, words := range placed.Used() {
				used[spec.Name] += words
			}
		}
	}
	for _, use := range d.design.Routes.Memories {
		use.Used = used[use.Name]
		all = append(all, use)
	}
	return all
}

// NextHop returns the next hop that a number in an answer stands for, or "" if it is free.
func (d *Device) NextHop(number int) string {
	if !d.Known() || d.contents.routes == nil || number < 0 || number >= len(d.contents.routes.names) {
		return ""
	}
	return d.contents.routes.names[number]
}

// NextHopNumber undoes NextHop.
func (d *Device) NextHopNumber(nextHop string) (int, bool) {
	if !d.Known() || d.contents.routes == nil {
		return 0, false
	}
	number, known := d.contents.routes.numbers[nextHop]
	return int(number), known
}
