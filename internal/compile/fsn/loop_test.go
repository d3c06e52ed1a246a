package fsn_test

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// randomLoop plans a loop for a few routes of both families.
func randomLoop(t *testing.T, random *rand.Rand) ([]*fsn.Layout, []table.Route, fsn.Numbering) {
	shape := randomShape(random)
	var routes []table.Route
	for _, shape.AddressBits = range []int{32, 128} {
		routes = append(routes, stimulus.Routes(random, shape, 80, 3)...)
	}
	numbering, target := fsn.Number(routes, false), smallRAM
	target.LUTsPerBlock = 100
	families, _ := fsn.Fitting{
		InitialBits: shape.InitialBits, Stride: shape.Stride, HopBits: 2, LeastHopBits: 2, Headroom: 25 * random.IntN(2), Target: target, LookupClocks: 64,
		Blocks: func(l *fsn.Layout) int { return smallRAM.Blocks(l.Memories()) },
	}.Fit(fsn.NewNeed(32, fsn.Sample{Routes: numbering.IPv4, Times: 1}), fsn.NewNeed(128, fsn.Sample{Routes: numbering.IPv6, Times: 1}))
	layouts, err := fsn.NewLayouts(families)
	require.NoError(t, err)
	return layouts, routes, numbering
}

// readLoop looks an address up in the words alone, one level after another.
func readLoop(l *fsn.Layout, images memory.Images, addr netip.Addr) fsn.Hop {
	raw := append(addr.AsSlice(), 0, 0, 0, 0)
	bitsAt := func(from, count int) (value int) {
		for i := from; i < from+count; i++ {
			value = value<<1 | int(raw[i/8]>>(7-i%8)&1)
		}
		return value
	}
	hop, w := fsn.NoHop, l.Words[0]
	word := images[l.Initial.Memory].Word(bitsAt(0, l.InitialBits))
	get := func(f memory.Field) int { return int(word.Get(f)) }
	has := func(f memory.Field, n int) bool {
		return f.Width > 0 && get(memory.Field{LSB: f.LSB + n, Width: 1}) == 1
	}
	before := func(f memory.Field, n int) (count int) {
		for i := range n {
			if has(f, i) {
				count++
			}
		}
		return count
	}
	if get(l.Initial.Hit) == 1 {
		hop = fsn.Hop(get(l.Initial.Hop))
	}
	due, inCAM, at := get(l.Initial.HasChild) == 1, get(l.Initial.InCAM) == 1, get(l.Initial.Child)
	for from := l.InitialBits; due; from += l.Stride {
		word = images[map[bool]*memory.Spec{false: w.Nodes, true: w.CAMs}[inCAM]].Word(at)
		slot := bitsAt(from, l.Stride)
		switch {
		case inCAM || get(w.IsCAM) == 1:
			for i, f := range w.CAMCodes {
				if code := get(f); code != 0 && (code^slot<<1)&-((code&-code)<<1) == 0 {
					hop = fsn.Hop(get(w.CAMHops[i]))
				}
			}
			due = false
		case get(w.IsSkip) == 1:
			skipped := map[int]int{1: 2, 2: 3, 4: 4}[get(w.SkipLength)] * l.Stride
			due, inCAM, at = get(w.SkipBits)>>(w.SkipBits.Width-skipped) == bitsAt(from, skipped), get(w.SkipToCAM) == 1, get(w.SkipTarget)
			from += skipped - l.Stride
		default:
			for length := 1; length <= l.Stride; length++ {
				if n := 1<<length - 2 + slot>>(l.Stride-length); has(w.Prefixes, n) {
					hop = fsn.Hop(images[l.Hops[0].Memory].Word(get(w.ResultBase) + before(w.Prefixes, n))[0])
				}
			}
			if due, inCAM, at = has(w.NodeChildren, slot), has(w.CAMChildren, slot), get(w.NodeBase)+before(w.NodeChildren, slot); inCAM {
				due, at = true, get(w.CAMBase)+before(w.CAMChildren, slot)
			}
		}
	}
	return hop
}

// Whatever changes both families make in the memory that they share, refused ones among them, its words answer as
// the model does, and deleting every route frees them all.
func TestFamiliesShareALoop(t *testing.T) {
	refused, split := 0, 0
	for seed := range uint64(16) {
		random := rand.New(rand.NewPCG(seed, 3))
		layouts, routes, numbering := randomLoop(t, random)
		tables, err := fsn.CompileAll(layouts, numbering.Of)
		require.NoError(t, err)
		images, model := memory.NewImages(slices.Concat(layouts[0].Memories(), layouts[1].Memories())), golden.NewRoutes(routes)
		var changes []*stimulus.RouteChanges
		for i, l := range layouts {
			tables[i].Load(images.Apply)
			own := slices.DeleteFunc(slices.Clone(routes), func(r table.Route) bool { return r.Prefix.Addr().BitLen() != l.AddressBits })
			changes = append(changes, stimulus.NewRouteChanges(random, l.AddressBits, own))
		}
		check := func(prefix netip.Prefix) {
			for _, addr := range stimulus.Around(random, prefix) {
				got := ""
				if hop := readLoop(layouts[addr.BitLen()/128], images, addr); hop != fsn.NoHop {
					got = numbering.Names[hop]
				}
				if want, _ := model.Lookup(addr); want.NextHop != got {
					require.Equal(t, want.NextHop, got, "seed %d, %s", seed, addr)
				}
			}
		}
		apply := func(route table.Route) bool {
			hop := fsn.Hop(slices.Index(numbering.Names, route.NextHop))
			writes, err := tables[route.Prefix.Addr().BitLen()/128].Set(fsn.NewRoute(route.Prefix, hop))
			for _, w := range writes {
				images.Apply(w)
			}
			if err == nil && hop == fsn.NoHop {
				model.Delete(route.Prefix)
			} else if err == nil {
				model.Set(route)
			}
			check(route.Prefix)
			return err == nil
		}
		for range 400 {
			route := changes[random.IntN(2)].Next()
			if route.NextHop != "" {
				route.NextHop = numbering.Names[random.IntN(3)]
			}
			if !apply(route) {
				refused++
			}
		}
		for _, route := range model.All() {
			check(route.Prefix)
		}
		for range 3 {
			for _, route := range model.All() {
				apply(table.Route{Prefix: route.Prefix})
			}
		}
		for _, use := range tables[0].Usage() {
			assert.Zero(t, use.Words, "seed %d, %s", seed, use.Memory.Name)
		}
		if layouts[0].Levels[0].Split() {
			split++
		}
	}
	assert.Positive(t, refused)
	assert.Positive(t, split)
}

// Both families hold their guaranteed numbers at once, be they lone hosts or prefixes that cut each other's skips.
func TestLoopHoldsWhatItGuarantees(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 4))
		layouts, _, _ := randomLoop(t, random)
		var routes []table.Route
		for _, l := range layouts {
			seen := map[netip.Prefix]bool{}
			require.Positive(t, l.Guaranteed())
			for host := (netip.Prefix{}); len(seen) < l.Guaranteed(); {
				prefix := netip.PrefixFrom(stimulus.RandomAddress(random, l.AddressBits), l.AddressBits)
				if len(seen)%2 == 0 || seed%2 == 0 {
					host = prefix
				} else {
					fork, _ := host.Addr().Prefix(random.IntN(l.AddressBits))
					prefix, _ = stimulus.Inside(random, fork).Prefix(l.AddressBits - random.IntN(3*l.Stride))
				}
				if !seen[prefix] {
					seen[prefix], routes = true, append(routes, table.Route{Prefix: prefix, NextHop: string(rune('a' + random.IntN(4)))})
				}
			}
		}
		_, err := fsn.CompileAll(layouts, fsn.Number(routes, false).Of)
		require.NoError(t, err, "seed %d", seed)
	}
}

// Tables that are compiled apart write no word in common.
func TestTablesApartDoNotOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	layouts, _, numbering := randomLoop(t, random)
	for turn := range 4 {
		written := map[[2]any]bool{}
		for _, l := range layouts {
			placed, err := fsn.CompileApart(l, numbering.Of(l.AddressBits)[:8], random, turn)
			require.NoError(t, err)
			placed.Load(func(w memory.Write) {
				require.False(t, written[[2]any{w.Memory, w.Index}])
				written[[2]any{w.Memory, w.Index}] = true
			})
		}
	}
}

// A description of a loop that would lose lookups, or whose families disagree, is refused.
func TestBadLoopsAreRefused(t *testing.T) {
	layouts, _, _ := randomLoop(t, rand.New(rand.NewPCG(1, 6)))
	for name, spoil := range map[string]func(ipv4, ipv6 *fsn.Geometry){
		"too few clocks": func(ipv4, ipv6 *fsn.Geometry) { ipv4.LookupClocks, ipv6.LookupClocks = 17, 17 },
		"one pipeline":   func(ipv4, _ *fsn.Geometry) { ipv4.LookupClocks = 0 },
		"other results":  func(_, ipv6 *fsn.Geometry) { ipv6.Results = []int{ipv6.Results[0] + 1} },
		"a level apart":  func(_, ipv6 *fsn.Geometry) { ipv6.Levels[1].Nodes++ },
	} {
		ipv4, ipv6 := layouts[0].Geometry, layouts[1].Geometry
		ipv6.Levels = slices.Clone(ipv6.Levels)
		spoil(&ipv4, &ipv6)
		_, err := fsn.NewLayouts([]fsn.Geometry{ipv4, ipv6})
		assert.Error(t, err, name)
	}
}
