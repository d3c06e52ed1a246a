package fsn_test

import (
	"math/rand/v2"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

var smallRAM = memory.Target{Shapes: []memory.Shape{{Depth: 16, Width: 4, Lane: 1}}, BlockCost: 128}

func randomShape(random *rand.Rand) fsn.Shape {
	return fsn.Shape{
		AddressBits: []int{32, 128}[random.IntN(2)], InitialBits: 1 + random.IntN(12),
		Stride: 2 + random.IntN(5), Stages: 1 + random.IntN(8),
	}
}

// randomPacking may also end the trie early, or give each level a stride of its own.
func randomPacking(random *rand.Rand, shape *fsn.Shape) fsn.Packing {
	if random.IntN(2) == 0 {
		shape.TrieBits = shape.InitialBits + 1 + random.IntN(shape.AddressBits-shape.InitialBits-1)
	}
	for left, varies := shape.End()-shape.InitialBits, random.IntN(2) == 0; varies && left > 0; left -= shape.Strides[len(shape.Strides)-1] {
		shape.Strides = append(shape.Strides, min(left, 1+random.IntN(fsn.MaxStride)))
	}
	return []fsn.Packing{{}, {Merged: true}, {Merged: true, Direct: true}}[random.IntN(3)]
}

func compile(t *testing.T, shape fsn.Shape, routes []table.Route, headroom int) (*fsn.Layout, *fsn.Table, fsn.Numbering) {
	return compilePacked(t, shape, fsn.Packing{}, routes, headroom)
}

func compilePacked(t *testing.T, shape fsn.Shape, packing fsn.Packing, routes []table.Route, headroom int) (*fsn.Layout, *fsn.Table, fsn.Numbering) {
	numbering := fsn.Number(routes, false)
	own := numbering.Of(shape.AddressBits)
	geometry := fsn.Plan(own, fsn.Options{Shape: shape, Packing: packing, HopBits: numbering.HopBits(headroom), Headroom: headroom, Target: smallRAM})
	require.NoError(t, geometry.Check())
	layout := fsn.NewLayout(geometry)
	placed, err := fsn.Compile(layout, own, nil)
	require.NoError(t, err)
	return layout, placed, numbering
}

func routesOf(pairs ...string) (routes []table.Route) {
	for i := 0; i < len(pairs); i += 2 {
		routes = append(routes, table.Route{Prefix: netip.MustParsePrefix(pairs[i]), NextHop: pairs[i+1]})
	}
	return routes
}

// Aggregation, skips, CAM blocks and direct words change no answer, in any shape, with few next hops or many.
func TestCompiledTableAgreesWithGolden(t *testing.T) {
	for seed := range uint64(48) {
		random := rand.New(rand.NewPCG(seed, 0))
		shape := randomShape(random)
		packing := randomPacking(random, &shape)
		routes := stimulus.Routes(random, shape, 400, []int{1, 2, 3, 200}[seed%4])
		_, placed, numbering := compilePacked(t, shape, packing, routes, 0)
		model, addresses := golden.NewRoutes(routes), stimulus.NewAddresses(random, shape.AddressBits, routes)
		var covered fsn.Coverage
		for range addresses.Thorough() {
			addr, got := addresses.Next(), ""
			if hop := placed.Walk(addr, &covered); hop != fsn.NoHop {
				got = numbering.Names[hop]
			}
			if want, _ := model.Lookup(addr); want.NextHop != got {
				require.Equal(t, want.NextHop, got, "seed %d, %+v, %s", seed, shape, addr)
			}
		}
	}
}

// Four stages divide an IPv4 address as the paper does: 0-15, 16-19, 20-23, 24-31.
func TestStagesFollowThePaper(t *testing.T) {
	shape := fsn.Shape{AddressBits: 32, InitialBits: 12, Stride: 4, Stages: 4}
	var stages []int
	for level := range shape.LevelCount() {
		stages = append(stages, shape.StageOf(level))
	}
	assert.Equal(t, []int{0, 1, 2, 3, 3}, stages)
}

// A lone host route costs one skip and one CAM block, and a route that repeats its parent nothing.
func TestSparseRoutesAreCompressed(t *testing.T) {
	shape := fsn.Shape{AddressBits: 32, InitialBits: 12, Stride: 4, Stages: 1}
	_, placed, _ := compile(t, shape, routesOf("10.0.0.0/8", "a", "10.200.0.0/24", "a", "10.1.2.3/32", "b"), 0)
	words := 0
	for _, use := range placed.Usage() {
		words += use.Words
	}
	assert.Equal(t, 2, words)

	var covered fsn.Coverage
	placed.Walk(netip.MustParseAddr("10.1.2.3"), &covered)
	placed.Walk(netip.MustParseAddr("10.1.6.3"), &covered)
	assert.Equal(t, fsn.Coverage{InitialHits: 1, Levels: []int{2, 0, 0, 0, 1}, CAMHits: 1, SkipsTaken: 1, SkipsRefused: 1}, covered)
}

// With headroom, a table fits again whatever happens to its next hops; past its capacity it is
// refused with the memory, the need and the supply.
func TestCapacity(t *testing.T) {
	shape := fsn.Shape{AddressBits: 32, InitialBits: 8, Stride: 4, Stages: 2}
	routes := append(routesOf("0.0.0.0/0", "hop0"), stimulus.Routes(rand.New(rand.NewPCG(1, 1)), shape, 2000, 16)[1:]...)
	same := append([]table.Route(nil), routes...)
	for i := range same {
		same[i].NextHop = "hop0"
	}
	roomy, _, _ := compile(t, shape, same, 25)
	_, err := fsn.Compile(roomy, fsn.Number(routes, false).IPv4, nil)
	require.NoError(t, err)

	tight, _, _ := compile(t, shape, same, 0)
	_, err = fsn.Compile(tight, fsn.Number(routes, false).IPv4, nil)
	assert.Regexp(t, `^ipv4 level 1 \(bits 8-11\) needs \d+ nodes and has 16; generate again`, err)
}

// Next hops that are small numbers keep them; any others are numbered in order of first use.
func TestNumbering(t *testing.T) {
	assert.Equal(t, []string{"0", "", "2", "3"}, fsn.Number(routesOf("1.0.0.0/8", "3", "2.0.0.0/8", "0", "::/0", "2"), false).Names)
	assert.Equal(t, []string{"1", "00"}, fsn.Number(routesOf("1.0.0.0/8", "1", "2.0.0.0/8", "00"), false).Names)
	assert.Equal(t, []string{"900", "1"}, fsn.Number(routesOf("1.0.0.0/8", "900", "2.0.0.0/8", "1"), false).Names)
}
