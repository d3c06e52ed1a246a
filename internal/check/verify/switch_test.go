package verify

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

func switchOf(ports, dataBits, userBits int) func(*hdlgen.Config) {
	return func(c *hdlgen.Config) {
		c.Blocks, c.Ports, c.DataBits, c.UserBits = []string{"switch"}, ports, dataBits, userBits
	}
}

func exampleRouter(t *testing.T, dataBits, userBits int) *hdlgen.Design {
	t.Helper()
	const stem = "../../../examples/router/router"
	flows, err := table.ReadFlows(stem + ".flows")
	require.NoError(t, err)
	routes, err := table.ReadRoutes(stem + ".routes")
	require.NoError(t, err)
	groups, err := table.ReadGroups(stem + ".groups")
	require.NoError(t, err)
	return designtest.Generate(t, hdlgen.Tables{Flows: flows, Routes: routes, Groups: groups}, switchOf(4, dataBits, userBits))
}

// Under random tables, the general switch gives the model's frames and counts, and most frames get through.
func TestGeneralSwitch(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := designtest.Generate(t, hdlgen.Tables{}, switchOf(4, 64, 8))
	requireLintClean(t, design)
	report := requirePass(t, design, Options{Headers: 5000, Updates: 90, Seed: 1})
	assert.Equal(t, 1.0, report.LookupsPerClock)
	verdicts := report.Coverage["frames"].(*switchCoverage).Verdicts
	assert.Greater(t, verdicts[golden.FrameForwarded.String()], (report.Headers+report.UpdateHeaders)/2)
	assert.NotZero(t, report.Coverage["frames"].(*switchCoverage).MeterError, "meters were timed")
}

// The example is exact at any width of data and tag. It leaves no clock idle until a frame is under three beats.
func TestExampleRouter(t *testing.T) {
	for dataBits, userBits := range map[int]int{8: 64, 64: 8, 256: 1} {
		t.Run(fmt.Sprint(dataBits, " bits"), func(t *testing.T) {
			t.Parallel()
			design := exampleRouter(t, dataBits, userBits)
			requireLintClean(t, design)
			report := requirePass(t, design, Options{Headers: 2000, Updates: 24, Seed: 1})
			assert.InDelta(t, min(1, 512.0/float64(dataBits)/3), report.LookupsPerClock, 0.005)
		})
	}
}

// Each choice of edits makes other hardware, which is exact at any width and any longest frame.
func TestSwitchesOfFewEdits(t *testing.T) {
	tooltest.Slow(t)
	for name, c := range map[string]struct {
		flows              string
		dataBits, maxFrame int
	}{
		"none":             {"in_port=1 actions=2\nactions=1\n", 32, 256},
		"tags":             {"dl_vlan=5 actions=pop_vlan,goto_table:1\nactions=push_vlan:0x8100,goto_table:1\ntable=1,dl_vlan=7 actions=2\n", 512, 1501},
		"labels and a TTL": {"mpls actions=pop_mpls:0x0800,dec_ttl,2\nip actions=push_mpls:0x8847,1\n", 128, 1536},
		"address translation, metered": {"meter=7,pktps,band=type=drop,rate=10\nudp actions=meter:7,mod_nw_dst:192.0.2.9,mod_tp_dst:8053,goto_table:1\n" +
			"table=1,udp,tp_dst=8053 actions=set_field:2001:db8::1->ipv6_src,set_queue:1,2\n", 256, 1536},
		"a matched address": {"dl_dst=02:00:00:00:00:01 actions=mod_dl_dst:02:00:00:00:00:02,write_actions(mod_dl_src:02:00:00:00:00:03,2),goto_table:1\n" +
			"table=1,dl_dst=02:00:00:00:00:02 actions=1\n", 64, 9000},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, c.flows)}, func(config *hdlgen.Config) {
				switchOf(2, c.dataBits, 8)(config)
				config.MaxFrame = c.maxFrame
			})
			requireLintClean(t, design)
			report := requirePass(t, design, Options{Headers: 4000, Updates: 30, Seed: 1})
			assert.Positive(t, report.Coverage["frames"].(*switchCoverage).Verdicts[golden.Oversize.String()])
		})
	}
}

// Forward gives outputs to the right frame, even with a tag of one bit and long runs of drops.
func TestForwardAcrossDrops(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := exampleRouter(t, 256, 1)
	sim, err := verilator.Start(t.Context(), design, nil, nil)
	require.NoError(t, err)
	defer sim.Close()
	frames := make([]verilator.Frame, 40)
	for i := range frames {
		frames[i] = verilator.Frame{InPort: 1, Data: make([]byte, 3*i)}
		if i%7 == 6 {
			copy(frames[i].Data[12:], "\x08\x06") // ARP, which goes to the controller
		}
	}
	outputs, err := sim.Forward(design, frames)
	require.NoError(t, err)
	for i, sent := range outputs {
		if i%7 != 6 {
			assert.Empty(t, sent)
		} else if assert.Len(t, sent, 1) {
			assert.Equal(t, frames[i].Data, sent[0].Data)
		}
	}
}

// A TTL that may reach zero is found out.
func TestSpoiltSwitchFails(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := exampleRouter(t, 64, 8)
	designtest.Edit(t, design, "fsngen_table0_stage_executor.v", "if (now_ttl[7:1] == 0", "if (now_ttl == 0")
	report, err := Run(t.Context(), design, Options{Headers: 2000, Seed: 1})
	require.NoError(t, err)
	require.NotNil(t, report.Failure)
	assert.Contains(t, report.Failure.Want, golden.TTLExpired.String())
}

// On a board no frame is checked, and the report says so.
func TestSwitchOnBoard(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := exampleRouter(t, 64, 8)
	sim, err := verilator.Start(t.Context(), design, nil, nil)
	require.NoError(t, err)
	defer sim.Close()
	report, err := RunOnBoard(t.Context(), design, sim, Options{Updates: DefaultUpdates})
	require.NoError(t, err)
	assert.Zero(t, report.Headers)
	assert.Contains(t, report.Coverage["frames"].String(), "only the registers were checked")
}

// A label stage in a switch swaps, pops, delivers and drops as the model does, at the full rate.
func TestSwitchWithLabels(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tables := hdlgen.Tables{
		Flows:  designtest.Flows(t, "actions=dec_ttl,output:2\n"),
		Labels: &table.LabelFile{Threshold: 4, Swaps: []table.Swap{{In: 16, Out: 17, Port: 1}, {In: 99999, Out: 18, Port: 5}}},
	}
	design := designtest.Generate(t, tables, switchOf(3, 64, 8))
	requireLintClean(t, design)
	assert.Equal(t, 5, design.Switch.Ports)
	report := requirePass(t, design, Options{Headers: 4000, Updates: 60, Seed: 1})
	assert.Equal(t, 1.0, report.LookupsPerClock)
	for _, verdict := range []golden.FrameVerdict{golden.FrameForwarded, golden.NoRoute, golden.TTLExpired, golden.BadEdit} {
		assert.Greater(t, report.Coverage["frames"].(*switchCoverage).Verdicts[verdict.String()], 20, verdict)
	}
}
