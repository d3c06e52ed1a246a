package fsn

import (
	"slices"
	"strconv"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// minRoomyHopBits leaves a small table with headroom room for new next hops.
const minRoomyHopBits = 4

// Numbering is a table's routes with their next hops numbered, sorted and split by family.
type Numbering struct {
	// Names holds each number's next hop, or "" for a number that is free.
	Names      []string
	IPv4, IPv6 []Route
}

// Number gives next hops numbers in order of first use. With spread it takes the most used first, so
// that a fabric gives those a port each. Next hops that are small numbers already keep them, as
// long as that costs no bit.
func Number(routes []table.Route, spread bool) Numbering {
	var n Numbering
	numbers, hops := map[string]Hop{}, make([]Hop, len(routes))
	for i, route := range routes {
		hop, known := numbers[route.NextHop]
		if !known {
			hop = Hop(len(n.Names))
			numbers[route.NextHop] = hop
			n.Names = append(n.Names, route.NextHop)
		}
		hops[i] = hop
	}
	own := ownNumbers(n.Names)
	if own == nil && spread && len(routes) > 0 {
		own = byUse(hops, len(n.Names))
	}
	if own != nil {
		names := make([]string, 1<<memory.IndexBits(len(own)))
		for hop, name := range n.Names {
			names[own[hop]] = name
		}
		for i := range hops {
			hops[i] = own[hops[i]]
		}
		n.Names = names
	}
	for i, route := range routes {
		family := &n.IPv6
		if route.Prefix.Addr().Is4() {
			family = &n.IPv4
		}
		*family = append(*family, NewRoute(route.Prefix, hops[i]))
	}
	Sort(n.IPv4)
	Sort(n.IPv6)
	return n
}

func byUse(hops []Hop, count int) []Hop {
	uses, order, own := make([]int, count), make([]int, count), make([]Hop, count)
	for _, hop := range hops {
		uses[hop]++
		order[hop] = int(hop)
	}
	slices.SortStableFunc(order, func(a, b int) int { return uses[b] - uses[a] })
	for number, hop := range order {
		own[hop] = Hop(number)
	}
	return own
}

func ownNumbers(names []string) []Hop {
	var own []Hop
	for _, name := range names {
		number, err := strconv.Atoi(name)
		if err != nil || number < 0 || number >= 1<<memory.IndexBits(len(names)) || strconv.Itoa(number) != name {
			return nil
		}
		own = append(own, Hop(number))
	}
	return own
}

// HopBits is the width of a next hop's number, with headroom in percent.
func (n Numbering) HopBits(headroom int) int {
	used := 0
	for _, name := range n.Names {
		if name != "" {
			used++
		}
	}
	if headroom == 0 {
		return memory.IndexBits(used)
	}
	return max(minRoomyHopBits, memory.IndexBits(memory.WithHeadroom(used, headroom)))
}

// Of returns the routes of the family with the given address width.
func (n Numbering) Of(addressBits int) []Route {
	if addressBits == 32 {
		return n.IPv4
	}
	return n.IPv6
}
