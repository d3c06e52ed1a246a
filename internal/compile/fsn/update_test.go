package fsn_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
)

// After any changes, refused ones among them, the writes have made exactly the memories that the
// table would load, it answers as the model does, and no word has leaked.
func TestChangesKeepMemoriesExact(t *testing.T) {
	refused := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		shape := randomShape(random)
		packing := randomPacking(random, &shape)
		routes := stimulus.Routes(random, shape, 150, 3)
		layout, placed, numbering := compilePacked(t, shape, packing, routes, int(seed%2)*25)
		hardware, model := memory.NewImages(layout.Memories()), golden.NewRoutes(routes)
		placed.Load(hardware.Apply)
		changes := stimulus.NewRouteChanges(random, shape.AddressBits, routes)
		for range 600 {
			route, hop := changes.Next(), fsn.NoHop
			if route.NextHop != "" {
				hop = fsn.Hop(random.IntN(3))
				route.NextHop = numbering.Names[hop]
			}
			writes, err := placed.Set(fsn.NewRoute(route.Prefix, hop))
			switch {
			case err != nil:
				refused++
			case hop == fsn.NoHop:
				model.Delete(route.Prefix)
			default:
				model.Set(route)
			}
			for _, w := range writes {
				hardware.Apply(w)
			}
			for _, addr := range stimulus.Around(random, route.Prefix) {
				got := ""
				if hop := placed.Walk(addr, &fsn.Coverage{}); hop != fsn.NoHop {
					got = numbering.Names[hop]
				}
				if want, _ := model.Lookup(addr); want.NextHop != got {
					require.Equal(t, want.NextHop, got, "seed %d, %s", seed, addr)
				}
			}
		}
		placed.Load(func(w memory.Write) { require.Equal(t, w.Word, hardware[w.Memory].Word(w.Index), "seed %d", seed) })
		for _, use := range placed.Usage() {
			if use.Memory != layout.LongWords.Results {
				assert.Equal(t, use.Words, placed.Allocated(use.Memory), "seed %d, %s", seed, use.Memory.Name)
			}
		}
	}
	assert.Positive(t, refused)
}

// A route longer than the initial array is switched to by one write to a word in use, then a fence.
func TestOneWriteSwitches(t *testing.T) {
	random, shape := rand.New(rand.NewPCG(2, 2)), fsn.Shape{AddressBits: 32, InitialBits: 8, Stride: 4, Stages: 2}
	routes := stimulus.Routes(random, shape, 300, 4)
	_, placed, _ := compile(t, shape, routes, 100)
	changes := stimulus.NewRouteChanges(random, 32, routes)
	for range 300 {
		live := map[[2]any]bool{}
		placed.Load(func(w memory.Write) { live[[2]any{w.Memory, w.Index}] = true })
		prefix := changes.Next().Prefix
		writes, err := placed.Set(fsn.NewRoute(prefix, fsn.Hop(random.IntN(5)-1)))
		require.NoError(t, err)
		for i, w := range writes {
			if prefix.Bits() > shape.InitialBits {
				require.Equal(t, i == len(writes)-2, live[[2]any{w.Memory, w.Index}], prefix)
				require.Equal(t, i == len(writes)-1, w.Memory == nil, prefix)
			}
		}
	}
}
