package device_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

func groups(t *testing.T, text string) *table.GroupFile {
	file, err := table.ParseGroups(strings.NewReader(text), "test.groups")
	require.NoError(t, err)
	return file
}

// send passes packets from port 1 through a group, and returns what its buckets have had so far.
func (r *rig) send(id uint32, packets int) []uint32 {
	slot, _ := r.GroupSlot(id)
	var keys []byte
	for i := range packets {
		keys = r.design.Groups.Layout().AppendKey(keys, slot, 1, uint16(i*25173+13849), false)
	}
	stream, _ := r.design.Stream("groups")
	_, err := r.sim.Lookup(stream, keys)
	require.NoError(r.t, err)
	_, buckets, err := r.GroupCounts(id)
	require.NoError(r.t, err)
	return buckets
}

// The hardware's counters show shares within 1% of each weight, by turn and by hash.
func TestWeightedShares(t *testing.T) {
	const buckets = "bucket=weight:1,output:1,bucket=weight:0,output:2,bucket=weight:7,output:3,bucket=weight:42,output:4\n"
	r := newRig(t, hdlgen.Tables{Groups: groups(t, "group_id=1,type=select,selection_method=round_robin,"+buckets+"group_id=2,type=select,"+buckets)}, nil)
	for id := uint32(1); id <= 2; id++ {
		counts := r.send(id, 100_000)
		assert.InEpsilonSlice(t, []uint32{2000, 14_000, 84_000}, []uint32{counts[0], counts[2], counts[3]}, 0.01)
		assert.Zero(t, counts[1])
	}
}

// Misses go to the controller until the classifier reaches the threshold, then to each neighbour
// but the ingress in turn, and to the controller again once there is room.
func TestSharingFollowsOccupancy(t *testing.T) {
	tables := flows(t, "priority=0 actions=group:9\nip actions=drop\n")
	tables.Groups = groups(t, "group_id=9,type=select,bucket=controller,bucket=output:1,bucket=output:2,bucket=output:3\n")
	r := newRig(t, tables, func(c *hdlgen.Config) { c.Entries, c.FullAt = 6, 50 })
	assert.Equal(t, []uint32{10, 0, 0, 0}, r.send(9, 10)[:4])

	third := designtest.Flows(t, "arp actions=drop\n").Flows[0]
	require.NoError(t, r.SetFlow(third))
	assert.Equal(t, []uint32{10, 0, 5, 5}, r.send(9, 10)[:4])
	require.NoError(t, r.SetFullAt(100))
	assert.Equal(t, []uint32{20, 0, 5, 5}, r.send(9, 10)[:4])

	assert.ErrorContains(t, r.DeleteGroup(9), "a flow still leads to group 9")
	assert.ErrorContains(t, r.SetFlow(designtest.Flows(t, "arp actions=group:5\n").Flows[0]), "there is no group 5")
}
