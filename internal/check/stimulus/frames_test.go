package stimulus

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/table"
)

// Whatever field a flow matches, the frames that are aimed at it often hit it.
func TestFramesReachEveryField(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for field := table.EthDst; field <= table.PBBISID; field++ {
		flow := table.Flow{Line: 1, Actions: "drop"}
		for _, need := range field.Prerequisites() {
			flow.Matches = append(flow.Matches, table.Match{Field: need.Field, Value: table.Number(need.Values[0]), Mask: table.Ones(need.Field.Bits())})
		}
		value := RandomValue(random, field.Bits())
		if field == table.VLANVID {
			value.Lo |= table.VLANPresent
		}
		flow.Matches = append(flow.Matches, table.Match{Field: field, Value: value, Mask: table.Ones(field.Bits())})
		model, err := golden.NewSwitch(&table.FlowFile{Flows: []table.Flow{flow}}, nil, nil, 4)
		require.NoError(t, err)
		frames, hits := NewFrames(random, 4, []table.Flow{flow}, nil), 0
		for range 300 {
			inPort, frame := frames.Next()
			hits += len(model.Forward(inPort, frame, golden.SwitchState{}).Hits)
		}
		assert.Greater(t, hits, 50, field)
	}
}

// Every made-up instruction and bucket is one that a switch takes.
func TestActionsAreSupported(t *testing.T) {
	actions := NewActions(rand.New(rand.NewPCG(1, 0)), 4, nil, nil)
	actions.Groups = []uint32{7}
	model, err := golden.NewSwitch(nil, nil, nil, 4)
	require.NoError(t, err)
	for range 2000 {
		require.NoError(t, model.SetFlow(table.Flow{Actions: actions.Instructions([]int{1, 2}, nil).String()}))
		require.NoError(t, model.SetGroup(actions.Group(7, 4)))
	}
}

// A few probes ask every field that a frame can set for some value.
func TestProbesAskEveryField(t *testing.T) {
	var fields, unasked []table.Field
	for field := range table.L4Src {
		fields = append(fields, field)
	}
	probes := Probes(rand.New(rand.NewPCG(1, 1)), 4, fields, golden.ParseFrame)
	for _, field := range fields {
		asks := func(m table.Match) bool { return m.Field == field && !m.Value.IsZero() }
		if !slices.ContainsFunc(slices.Concat(probes...), asks) {
			unasked = append(unasked, field)
		}
	}
	assert.Equal(t, []table.Field{table.Metadata, table.TunnelID}, unasked)
	assert.Less(t, len(probes), 16)
}
