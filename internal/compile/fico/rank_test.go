package fico

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// With few ranks, rules must often make way. No two that overlap change places at any step of that.
func TestOverlappingRulesKeepTheirOrder(t *testing.T) {
	target := memory.Target{Shapes: []memory.Shape{{Depth: 16, Width: 36, Lane: 9}}, LUTsPerBlock: 400, LUTRAM: true}
	g, err := Plan(nil, Options{Mapping: WellKnownPrefix, Target: target, MinEntries: 64, Exact: []Exact{{[]table.Field{table.EthDst}, 100}}})
	require.NoError(t, err)
	g.HashedRankBits = 4
	placed, err := Compile(NewLayout(g), nil, nil)
	require.NoError(t, err)
	random, pushes := rand.New(rand.NewPCG(1, 1)), 0
	for range 3000 {
		mask := table.Ones(48).AndNot(table.Ones(random.IntN(2) * random.IntN(6)))
		flow := table.Flow{Priority: random.IntN(100), Matches: []table.Match{{Field: table.EthDst, Value: table.Number(random.Uint64N(256)).And(mask), Mask: mask}}}
		if len(placed.order) > 90 {
			placed.Delete(placed.order[random.IntN(len(placed.order))].flow)
		}
		r, err := placed.layout.newRule(flow)
		require.NoError(t, err)
		ranks := map[*rule]int{}
		for _, held := range placed.order {
			ranks[held] = held.rank
		}
		requireOrder := func() {
			for i, winner := range placed.order {
				for _, loser := range placed.order[i+1:] {
					// Every mask is a prefix, so two rules overlap if either's value meets the other's mask.
					a, b := winner.flow.Matches[0], loser.flow.Matches[0]
					if (a.Value.And(b.Mask) == b.Value || b.Value.And(a.Mask) == a.Value) && ranks[winner] >= ranks[loser] {
						t.Fatalf("%v must outrank %v", winner.flow, loser.flow)
					}
				}
			}
		}
		requireOrder()
		for _, step := range placed.rankingsFor(r, placed.position(flow, nil)) {
			if ranks[step.rule] = step.rank; step.rule != r {
				requireOrder()
				pushes++
			}
		}
		_, _ = placed.Set(flow, false) // some find no room
	}
	assert.Greater(t, pushes, 100)
}
