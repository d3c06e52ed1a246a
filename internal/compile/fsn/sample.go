package fsn

import "math/rand/v2"

// Sample is a table that a geometry must have room for, Times over: as if that many tables of its shape lay side by side.
type Sample struct {
	// Routes is sorted.
	Routes []Route
	Times  float64
}

// share is how many of a thousand Internet prefixes have a length. The rarest lengths are rounded up.
type share struct{ length, perThousand int }

var internetLengths = map[int][]share{
	32: {{13, 1}, {14, 2}, {15, 2}, {16, 15}, {17, 9}, {18, 15}, {19, 28}, {20, 47}, {21, 56}, {22, 120}, {23, 107}, {24, 592}, {28, 2}, {32, 4}},
	128: {
		{20, 1}, {28, 2}, {29, 27}, {30, 4}, {31, 2}, {32, 141}, {33, 18}, {34, 16}, {35, 7}, {36, 37}, {37, 5}, {38, 10}, {39, 9}, {40, 84},
		{41, 6}, {42, 14}, {43, 6}, {44, 90}, {45, 10}, {46, 19}, {47, 20}, {48, 460}, {56, 3}, {64, 5}, {127, 2}, {128, 2},
	},
}

var internetSize = map[int]int{32: 1_000_000, 128: 200_000}

const runBits = 4

// neighbour is the route of the same length whose last runBits differ by a mask. It has no next hop yet.
func (r Route) neighbour(mask int) Route {
	if r.hop = 0; r.length <= 64 {
		r.key.hi ^= uint64(mask) << (64 - r.length)
	} else {
		r.key.lo ^= uint64(mask) << (128 - r.length)
	}
	return r
}

// mostDrawn bounds the time that sizing by number takes. A larger number is a multiple of this many.
const mostDrawn = 1 << 20

// InternetSamples stands for any random sample of so many Internet routes. Real ones crowd into some parts
// of the address space, which takes fewer words of some kinds and more of others. So there are several here,
// from more scattered than the Internet to more crowded.
func InternetSamples(addressBits, count int) (samples []Sample) {
	drawn := min(count, mostDrawn)
	for i, excess := range []float64{-0.05, 0, 0.05} {
		samples = append(samples, Sample{drawRoutes(addressBits, drawn, uint64(i), excess), float64(count) / float64(drawn)})
	}
	return samples
}

// likelierSide is the chance that a bit of a prefix takes its likelier value. The figures were chosen so that
// samples fill each level about as real ones do. Nearly all of IPv6 lies in a few /12s.
func likelierSide(addressBits, bit int) float64 {
	switch {
	case addressBits == 32:
		return 0.74
	case bit < 8:
		return 2
	case bit < 20:
		return 0.85
	case bit < 32:
		return 0.81
	case bit < 44:
		return 0.91
	}
	return 0.65
}

// drawRoutes chooses each bit of a prefix by a biased coin, whose likelier side the earlier bits fix.
func drawRoutes(addressBits, count int, seed uint64, excess float64) []Route {
	var lengths []uint8
	for _, s := range internetLengths[addressBits] {
		for range s.perThousand {
			lengths = append(lengths, uint8(s.length))
		}
	}
	random := rand.New(rand.NewPCG(seed, uint64(addressBits)))
	// Networks announce runs of neighbouring prefixes, and a larger sample takes more from the same run.
	inRuns := min(0.5, 4*float64(count)/float64(internetSize[addressBits]))
	routes, seen := make([]Route, 0, count), make(map[Route]bool, count)
	for len(routes) < count {
		route, path := Route{length: lengths[random.IntN(len(lengths))]}, seed
		for i := range int(route.length) {
			bit := path >> 63
			if random.Float64() > likelierSide(addressBits, i)+excess {
				bit ^= 1
			}
			path = (path ^ path>>29 + 1 + bit) * 0x9e3779b97f4a7c15
			if i < 64 {
				route.key.hi |= bit << (63 - i)
			} else {
				route.key.lo |= bit << (127 - i)
			}
		}
		if excess > 0 && len(routes) > 0 && random.Float64() < inRuns {
			route = routes[random.IntN(len(routes))].neighbour(random.IntN(1 << runBits))
		}
		if !seen[route] {
			// A next hop of its own keeps each route from being aggregated away.
			seen[route], route.hop = true, Hop(len(routes))
			routes = append(routes, route)
		}
	}
	Sort(routes)
	return routes
}

// Guaranteed is a number of routes that fit whatever their shape, when loaded whole. A route takes at most
// one word of each memory, and a level can need no more words than its bits have values.
func (l *Layout) Guaranteed() int {
	if l.Loops() {
		return l.loopGuaranteed()
	}
	least := maxDepth
	limit := func(depth, bits int) {
		if bits >= 30 || depth < 1<<bits {
			least = min(least, depth)
		}
	}
	for level, words := range l.Words {
		limit(words.Nodes.Depth, l.Start(level))
		limit(words.CAMs.Depth, l.Start(level))
		if !l.Direct {
			limit(l.Results[l.StageOf(level)], l.Start(level)+l.StrideAt(level)+1)
		}
	}
	if l.Long != nil {
		least = min(least, l.Long.Entries)
	}
	return least
}
