package golden

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/table"
)

// selectGroup has id 0, and its bucket i outputs to port i+1.
func selectGroup(roundRobin bool, weights ...int) table.Group {
	group := table.Group{Type: table.GroupSelect, RoundRobin: roundRobin}
	for i, weight := range weights {
		group.Buckets = append(group.Buckets, table.Bucket{Weight: weight, Port: uint32(i + 1)})
	}
	return group
}

func randomSelect(random *rand.Rand, roundRobin bool) (table.Group, SwitchState) {
	weights, state := make([]int, 1+random.IntN(8)), SwitchState{Down: map[uint32]bool{}, Full: random.IntN(4) > 0}
	for i := range weights {
		weights[i], state.Down[uint32(i+1)] = random.IntN(4), random.IntN(4) == 0
	}
	return selectGroup(roundRobin, weights...), state
}

// Each bucket's share is within 1% of its weight's, by turns and by hash.
func TestSharesFollowWeights(t *testing.T) {
	const packets = 1 << 16
	for _, roundRobin := range []bool{false, true} {
		for total, weights := range map[float64][]int{3: {1, 1, 0, 1}, 11: {1, 0, 3, 7}, 70000: {65535, 4465}} {
			groups := NewGroups([]table.Group{selectGroup(roundRobin, weights...)})
			for hash := range packets {
				groups.Pick(GroupPacket{Hash: uint16(hash)}, SwitchState{})
			}
			_, counts := groups.Counts(0)
			for i, weight := range weights {
				share := packets * float64(weight) / total
				assert.InDelta(t, share, counts[i], share/100)
			}
		}
	}
}

// Under hash a flow keeps its bucket, and when one more port dies only that port's flows move.
func TestOnlyADeadPortsFlowsMove(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		group, state := randomSelect(random, false)
		groups, packet := NewGroups([]table.Group{group}), GroupPacket{Hash: uint16(random.Uint32())}
		before := groups.Pick(packet, state)
		require.Equal(t, before, groups.Pick(packet, state))
		dying := random.IntN(len(group.Buckets))
		state.Down[uint32(dying+1)] = true
		if after := groups.Pick(packet, state); slices.Contains(before, dying) {
			require.NotContains(t, after, dying)
		} else {
			require.Equal(t, before, after)
		}
	}
}

// A sharing group never picks the ingress, a dead port or weight 0, and picks something whenever it can.
func TestSharingPicksOnlyWhatItMay(t *testing.T) {
	random, groups := rand.New(rand.NewPCG(3, 4)), NewGroups(nil)
	for range 20000 {
		group, state := randomSelect(random, random.IntN(2) == 0)
		packet := GroupPacket{InPort: 1 + random.Uint32N(8), Hash: uint16(random.Uint32()), Diverted: random.IntN(8) == 0}
		var allowed []int
		for i, b := range group.Buckets {
			if b.Weight > 0 && !state.Down[b.Port] && b.Port != packet.InPort && !packet.Diverted {
				allowed = append(allowed, i)
			}
		}
		controller := table.Bucket{Weight: random.IntN(4), Controller: true}
		if controller.Weight > 0 && (!state.Full || allowed == nil) {
			allowed = []int{len(group.Buckets)}
		}
		group.Buckets = append(group.Buckets, controller)
		groups.Set(group)
		require.Equal(t, allowed, groups.Usable(packet, state))
		picked := groups.Pick(packet, state)
		require.Len(t, picked, min(1, len(allowed)))
		require.Subset(t, allowed, picked)
	}
}

// Only a fast-failover group minds dead ports, and a watched port overrides the output port.
func TestGroupsWithoutChoice(t *testing.T) {
	buckets := []table.Bucket{{Port: 1}, {Port: 2, Watch: 1}, {Port: 1, Watch: 2}, {Port: 3}}
	for kind, want := range map[table.GroupType][]int{table.GroupAll: {0, 1, 2, 3}, table.GroupIndirect: {0}, table.GroupFastFailover: {2}} {
		groups := NewGroups([]table.Group{{Type: kind, Buckets: buckets}})
		assert.Equal(t, want, groups.Pick(GroupPacket{}, SwitchState{Down: map[uint32]bool{1: true}}), kind)
	}
}

// Turns and counts belong to the id: they outlive the group, and an absent group drops but counts.
func TestTurnsAndCountsSurvive(t *testing.T) {
	group := selectGroup(true, 2, 2, 2)
	groups := NewGroups([]table.Group{group})
	assert.Equal(t, []int{0}, groups.Pick(GroupPacket{}, SwitchState{}))
	assert.True(t, groups.Delete(0))
	assert.False(t, groups.Delete(0))
	assert.Empty(t, groups.Pick(GroupPacket{}, SwitchState{}))
	groups.Set(group)
	assert.Equal(t, []int{1}, groups.Pick(GroupPacket{}, SwitchState{}))
	packets, buckets := groups.Counts(0)
	assert.EqualValues(t, 3, packets)
	assert.Equal(t, []uint64{1, 1, 0}, buckets)
}
