package synthetic

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/table"
)

func flowsOf(t *testing.T, seed uint64, rules int) *table.FlowFile {
	file, err := table.ParseFlows(bytes.NewReader(Mixed(seed, rules)), "mixed")
	require.NoError(t, err)
	return file
}

// A table has exactly the rules asked for, none of which replaces another.
func TestMixedHasDistinctRules(t *testing.T) {
	for _, rules := range []int{1, 10, 500, 25000} {
		file := flowsOf(t, 7, rules)
		assert.Len(t, file.Flows, rules)
		assert.Empty(t, file.Warnings)
	}
}

// The seed decides the table, and the first line says so.
func TestMixedIsSeededAndLabelled(t *testing.T) {
	assert.Equal(t, Mixed(1, 100), Mixed(1, 100))
	assert.NotEqual(t, flowsOf(t, 1, 100).Flows, flowsOf(t, 2, 100).Flows)
	assert.Regexp(t, `^# synthetic .*seed 42\b`, string(Mixed(42, 1)))
}

// The kinds of rule come in the documented shares.
func TestMixedShares(t *testing.T) {
	const rules = 10000
	shares := map[string]float64{}
	for _, flow := range flowsOf(t, 1, rules).Flows {
		shares[kindOf(flow)] += 1.0 / rules
	}
	assert.InDeltaMapValues(t, map[string]float64{"l2": .25, "ipv4": .20, "ipv6": .15, "tcp": .22, "udp": .13, "masked": .05}, shares, .015)
}

func kindOf(flow table.Flow) string {
	kind := "l2"
	for _, m := range flow.Matches {
		switch {
		case !m.Mask.And(table.Ones(m.Field.Bits() - m.Mask.OnesCount())).IsZero():
			return "masked"
		case m.Field == table.EthType:
			kind = map[uint64]string{0x0800: "ipv4", 0x86dd: "ipv6"}[m.Value.Lo]
		case m.Field == table.IPProto:
			kind = map[uint64]string{6: "tcp", 17: "udp"}[m.Value.Lo]
		}
	}
	return kind
}
