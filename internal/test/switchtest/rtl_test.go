package switchtest

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// The RTL of the general switch passes each of Ryu's cases, parses every cut of every captured frame as the model does,
// gives the right result for each small case, and agrees with Open vSwitch on random pipelines.
func TestGeneralSwitchRTL(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	general := simulate(t, nil, generalPorts)
	t.Run("ryu", func(t *testing.T) { runRyu(t, general.forward) })
	t.Run("cuts", func(t *testing.T) { runCuts(t, general.forward) })
	t.Run("cases", func(t *testing.T) { runCases(t, general.forwardWith) })
	t.Run("random pipelines", func(t *testing.T) { runPipelines(t, rtlPipelines, general.forwardWith) })
}

// generalPorts is the same in all tests of the general switch, so that its simulator is built once.
const generalPorts = 4

// simulation is a switch's RTL, running.
type simulation struct {
	design    *hdlgen.Design
	simulator *verilator.Simulator
	driver    *device.Device
	loaded    *table.FlowFile
	loads     int
}

// simulate starts a switch that is generated for the flows, or else the general one.
func simulate(t *testing.T, boot *table.FlowFile, ports int) *simulation {
	design := designtest.Generate(t, hdlgen.Tables{Flows: boot}, func(c *hdlgen.Config) { c.Blocks, c.Ports = []string{"switch"}, ports })
	simulator, err := verilator.Start(t.Context(), design, nil, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = simulator.Close() })
	driver, err := device.Open(design, simulator, device.Options{})
	require.NoError(t, err)
	return &simulation{design: design, simulator: simulator, driver: driver, loaded: boot}
}

// load reloads the tables whole only now and then, because writing just what differs is much quicker.
func (s *simulation) load(t *testing.T, flows *table.FlowFile) {
	const reloadEvery = 32
	if s.loaded != nil && bytes.Equal(flows.Text, s.loaded.Text) {
		return
	}
	var err error
	if s.loads%reloadEvery == 0 {
		err = s.driver.Reload(hdlgen.Tables{Flows: flows})
	} else {
		_, err = s.driver.Sync(hdlgen.Tables{Flows: flows})
	}
	require.NoError(t, err)
	s.loaded, s.loads = flows, s.loads+1
}

// forward is an engine.
func (s *simulation) forward(t *testing.T, flows *table.FlowFile, arrivals []arrival) []departures {
	s.load(t, flows)
	return s.send(t, arrivals)
}

// forwardWith is a groupEngine.
func (s *simulation) forwardWith(t *testing.T, flows *table.FlowFile, groups *table.GroupFile, arrivals []arrival) []departures {
	// Emptying the tables first lets any groups follow any others.
	for _, tables := range []hdlgen.Tables{{Flows: &table.FlowFile{}, Groups: &table.GroupFile{}}, {Flows: flows, Groups: groups}} {
		_, err := s.driver.Sync(tables)
		require.NoError(t, err)
	}
	s.loaded = flows
	return s.send(t, arrivals)
}

func (s *simulation) send(t *testing.T, arrivals []arrival) []departures {
	frames := make([]verilator.Frame, len(arrivals))
	for i, in := range arrivals {
		frames[i] = verilator.Frame{InPort: in.port, Data: in.frame}
	}
	sent, err := s.simulator.Forward(s.design, frames)
	require.NoError(t, err)
	all := make([]departures, len(sent))
	for i, copies := range sent {
		all[i] = departures{}
		for _, out := range copies {
			all[i].add(out.Port, out.Data)
		}
	}
	return all
}
