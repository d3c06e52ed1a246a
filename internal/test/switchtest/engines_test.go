package switchtest

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/table"
)

// arrival is a frame at a port.
type arrival struct {
	port  uint32
	frame []byte
}

// departures are the frames, in hexadecimal, that one arrival makes each port send. Port 0 is the controller.
type departures map[uint32][]string

func (d departures) add(port uint32, frame []byte) {
	d[port] = append(d[port], hex.EncodeToString(frame))
}

// engine loads flows into a switch and sends frames through it.
type engine func(t *testing.T, flows *table.FlowFile, arrivals []arrival) []departures

// groupEngine is an engine that loads groups too.
type groupEngine func(t *testing.T, flows *table.FlowFile, groups *table.GroupFile, arrivals []arrival) []departures

func model(ports int) engine {
	return func(t *testing.T, flows *table.FlowFile, arrivals []arrival) []departures {
		return modelWithGroups(ports)(t, flows, nil, arrivals)
	}
}

func modelWithGroups(ports int) groupEngine {
	return func(t *testing.T, flows *table.FlowFile, groups *table.GroupFile, arrivals []arrival) []departures {
		s, err := golden.NewSwitch(flows, groups, nil, ports)
		require.NoError(t, err)
		s.SetFeatures(golden.Features{Managed: true})
		all := make([]departures, len(arrivals))
		for i, in := range arrivals {
			all[i] = departures{}
			for _, out := range s.Forward(in.port, in.frame, golden.SwitchState{}).Outputs {
				all[i].add(out.Port, out.Frame)
			}
		}
		return all
	}
}

func requireSameDepartures(t *testing.T, arrivals []arrival, want, got []departures) {
	t.Helper()
	require.Len(t, got, len(want))
	for i, in := range arrivals {
		require.Equal(t, want[i], got[i], "frame %d, on port %d: %x", i, in.port, in.frame)
	}
}
