package switchtest

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/internal/test/designtest"
	"fsngen/internal/test/ovstest"
	"fsngen/table"
)

const modelPipelines, rtlPipelines, framesPerPipeline = 100, 20, 80

// Random pipelines, with chained groups, action sets and rewriting, send the same frames from the same ports as in Open vSwitch.
func TestModelAgreesOnRandomPipelines(t *testing.T) {
	t.Parallel()
	runPipelines(t, modelPipelines, modelWithGroups(generalPorts))
}

func runPipelines(t *testing.T, count int, forward groupEngine) {
	ovs, copies := ovstest.Start(t).LoadPipeline(&table.FlowFile{}, generalPorts), 0
	for seed := range uint64(count) {
		maker := pipelineMaker{rand.New(rand.NewPCG(seed, 22))}
		flowText, groupText := maker.flows(), maker.groups()
		flows := designtest.Flows(t, flowText)
		groups, err := table.ParseGroups(strings.NewReader(groupText), "groups")
		require.NoError(t, err)
		ovs.Replace(flows, groupText)

		arrivals, want := make([]arrival, framesPerPipeline), make([]departures, framesPerPipeline)
		for i := range arrivals {
			arrivals[i], want[i] = maker.arrival(t, i), departures{}
			ovs.Receive(arrivals[i].port, arrivals[i].frame)
		}
		for port, frames := range ovs.Sent() {
			for _, frame := range frames {
				want[serialOf(frame)].add(port, frame)
				copies++
			}
		}
		for i, got := range forward(t, flows, groups, arrivals) {
			// Open vSwitch may take the buckets of a group in another order.
			for port := range got {
				slices.Sort(got[port])
				slices.Sort(want[i][port])
			}
			require.Equal(t, want[i], got, "seed %d, on port %d: %x\n%s\n%s", seed, arrivals[i].port, arrivals[i].frame, flowText, groupText)
		}
	}
	require.Greater(t, copies, count*framesPerPipeline)
}
