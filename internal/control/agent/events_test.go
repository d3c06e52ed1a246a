package agent

import (
	"encoding/hex"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/tooltest"
	"fsngen/sim/verilator"
)

func (r *rig) ruleOf(line string) (number int) {
	r.locked(func() { number, _ = r.dev.FlowNumber(flowOf(r.t, line).Flow) })
	return number
}

// setCounters sets the hardware's counters for a rule number of table 0.
func (r *rig) setCounters(number int, packets, bytes uint32) {
	store := r.design.Switch.Layout().TableStores[0]
	r.locked(func() {
		r.bus.counters[r.design.Bus.Address(store.Packets, number)] = packets
		r.bus.counters[r.design.Bus.Address(store.Bytes, 2*number)] = bytes
	})
}

// A flow counts from zero whatever its counter held, past any number of wraps, until it is reset.
func TestCountersWrap(t *testing.T) {
	r := general(t, Options{})
	for number := range r.features[0].Entries {
		r.setCounters(number, 1<<32-2, 1000)
	}
	r.ofctl("add-flow", "ip actions=1")
	number := r.ruleOf("ip actions=1")
	for _, reading := range []uint32{1 << 31, 1<<32 - 2} {
		r.setCounters(number, reading, 1000)
		r.advance(pollEvery)
	}
	r.setCounters(number, 3, 1500)
	want := fmt.Sprintf("n_packets=%d, n_bytes=500", uint64(1<<32+5))
	assert.Contains(t, r.ofctl("dump-flows"), want)
	r.ofctl("mod-flows", "ip actions=2")
	assert.Contains(t, r.ofctl("dump-flows"), want)
	r.ofctl("add-flow", "reset_counts,ip actions=2")
	assert.Contains(t, r.ofctl("dump-flows"), "n_packets=0, n_bytes=0")
	assert.Contains(t, r.ofctl("dump-tables"), fmt.Sprint("matched=", uint64(1<<32+5)))
}

// Traffic puts off an idle timeout and not a hard one, and only flows that ask are reported.
func TestTimeouts(t *testing.T) {
	r := general(t, Options{})
	idle, hard := "idle_timeout=10,in_port=1 actions=2", "hard_timeout=12,in_port=2 actions=1"
	r.ofctl("add-flows", r.file("send_flow_rem,"+idle, "send_flow_rem,"+hard, "idle_timeout=10,in_port=3 actions=1", "send_flow_rem actions=drop"))
	watcher := r.dial().greet()
	r.setCounters(r.ruleOf(idle), 1, 60)
	r.setCounters(r.ruleOf(hard), 2, 120)
	r.advance(5 * time.Second)
	r.advance(6 * time.Second)
	r.holds(idle, hard, "actions=drop")
	assert.Empty(t, watcher.heard())
	r.advance(3 * time.Second)
	assert.Regexp(t, `^[^\n]*in_port=2 reason=hard .*pkts2 bytes120\n$`, watcher.heard())
	r.advance(time.Second)
	assert.Regexp(t, `in_port=1 reason=idle .*duration15s idle10 pkts1 bytes60`, watcher.heard())
	r.holds("actions=drop")
	r.ofctl("del-flows")
	assert.Contains(t, watcher.heard(), "reason=delete")
}

// Run ends with an error once a write has failed, as the tables are then unknown.
func TestRunReportsALostDevice(t *testing.T) {
	r := general(t, Options{})
	r.locked(func() { r.bus.broken = true })
	r.refuses("OFPFMFC_UNKNOWN", "add-flow", "actions=1")
	assert.ErrorIs(t, r.Run(t.Context()), device.ErrUnknown)
}

// A packet-in names its flow, also if a bucket sent it, and a port's change is told once.
func TestEvents(t *testing.T) {
	r := general(t, Options{})
	miss, asks, forwards := "cookie=1,priority=0 actions=CONTROLLER", "cookie=2,ip actions=CONTROLLER:10", "cookie=3,arp actions=1"
	r.ofctl("add-flows", r.file(miss, asks, forwards))
	watcher := r.dial().greet()
	// ovs-ofctl has gone, but gets copies too until the agent has noticed.
	require.Eventually(t, func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		return len(r.connections) == 1
	}, time.Minute, time.Millisecond)
	frame, _ := hex.DecodeString(udpFrame)
	for line, want := range map[string]string{
		miss:     "cookie=0x1 total_len=42 in_port=3 (via no_match) data_len=42",
		asks:     "cookie=0x2 total_len=42 in_port=3 (via action) data_len=42",
		forwards: "cookie=0x3 total_len=42 in_port=3 (via action)",
	} {
		r.PacketIn(Arrival{InPort: 3, Table: 0, Rule: r.ruleOf(line), Frame: frame})
		assert.Contains(t, watcher.heard(), want)
	}
	for _, port := range []int{2, 2, 0, 5} {
		r.SetPortUp(port, false)
	}
	r.SetPortUp(1, true)
	assert.Regexp(t, `(?s)MOD: 2\(port2\).*LINK_DOWN`, watcher.heard())
	counts := r.Counts()
	assert.Equal(t, [3]int{3, 3, 1}, [3]int{counts.Received["FLOW_MOD"], counts.Sent["PACKET_IN"], counts.Sent["PORT_STATUS"]})
}

// The RTL forwards by what ovs-ofctl gave, and its counts and packet-ins stay right through a power cycle.
func TestRTL(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := generate(t, hdlgen.Tables{}, 4)
	var board struct{ *verilator.Simulator }
	powerUp := func() {
		simulator, err := verilator.Start(t.Context(), design, nil, nil)
		require.NoError(t, err)
		t.Cleanup(func() { _ = simulator.Close() })
		board.Simulator = simulator
	}
	powerUp()
	r := start(t, design, &board, Options{})
	r.ofctl("add-groups", r.file("group_id=1,type=all", "group_id=2,type=all,bucket=output:2,bucket=output:3"))
	r.ofctl("add-flows", r.file("arp actions=group:1", "cookie=9,udp actions=group:2,CONTROLLER"))
	watcher := r.dial().greet()
	frame, _ := hex.DecodeString(udpFrame)
	forward := func(round int) {
		var sent [][]verilator.SentFrame
		var err error
		r.locked(func() { sent, err = board.Forward(design, []verilator.Frame{{InPort: 1, Data: frame}}) })
		require.NoError(t, err)
		var ports []uint32
		for _, out := range sent[0] {
			if ports = append(ports, out.Port); out.Port == 0 {
				r.PacketIn(Arrival{InPort: 1, Table: out.Table, Rule: out.Rule, Frame: out.Data})
			}
		}
		assert.ElementsMatch(t, []uint32{0, 2, 3}, ports)
		assert.Contains(t, watcher.heard(), "cookie=0x9 total_len=42 in_port=1")
		assert.Contains(t, r.ofctl("dump-flows", "udp"), fmt.Sprintf("n_packets=%d, n_bytes=%d", round, 42*round))
		assert.Contains(t, r.ofctl("dump-group-stats", "group_id=2"), fmt.Sprint("bucket1:packet_count=", round))
		assert.Contains(t, r.ofctl("dump-ports", "1"), fmt.Sprintf("rx pkts=%d, bytes=%d", round, 42*round))
	}
	forward(1)
	r.locked(powerUp)
	r.advance(sweepEvery) // nobody asks for anything
	forward(2)
	r.locked(powerUp)
	r.ofctl("del-groups", "group_id=1")
	forward(3)
}
