package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/control/agent"
	"fsngen/internal/control/openflow"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/ovstest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// The least flow-mods in one timed run.
const longRun, simulatedRun = 2000, 128

// More flows than simulatedFlows are slow to simulate.
const simulatedFlows = 32

func flowModRates(b *bench) error {
	b.say("One client adds N flows, each on a destination address with one output, waits at a barrier, deletes them one by one and waits again, " +
		"over a Unix socket. Each figure is the best of three runs of at least 2,000 flow-mods (128 in simulation), and any error fails the run. " +
		"The design is the general switch with no other flag. \"No hardware\" is the agent and driver with a bus that takes writes at once. " +
		"Open vSwitch has a dummy datapath and no traffic. A board's rate is set by its bus and the accesses that a flow-mod takes.")
	ovs := &outsideTest{}
	defer ovs.cleanUp()
	var socket string
	if err := ovs.try(func() {
		s := ovstest.Start(ovs)
		socket = filepath.Join(s.Dir, ovstest.Bridge+".mgmt")
		first, _, _ := strings.Cut(s.Ofctl("--version"), "\n")
		b.tools["Open vSwitch"] = first[strings.LastIndex(first, " ")+1:]
	}); err != nil {
		return err
	}
	b.tools[toolchain.Verilator.Name], _ = toolchain.Verilator.Version(b.ctx)
	b.table("N", "Open vSwitch, a second", "No hardware, a second", "Simulated RTL, a second", "Bus writes each", "Bus reads each")
	design, _, err := b.generate("--blocks", "switch")
	if err != nil {
		return err
	}
	for _, flows := range []int{simulatedFlows, 250, 1000} {
		peer, _, err := flowModRate(socket, flows, longRun)
		if err != nil {
			return fmt.Errorf("against Open vSwitch: %w", err)
		}
		cells, err := b.agentRates(design, flows)
		if err != nil {
			return err
		}
		b.row(append([]any{flows, int(peer)}, cells...)...)
	}
	return nil
}

func (b *bench) agentRates(design *hdlgen.Design, flows int) ([]any, error) {
	measure := func(bus device.Bus, least int) (rate float64, mods int, err error) {
		dev, err := device.Open(design, bus, device.Options{})
		if err != nil {
			return 0, 0, err
		}
		a, err := agent.New(design, dev, agent.Options{})
		if err != nil {
			return 0, 0, err
		}
		listener, err := net.Listen("unix", filepath.Join(b.dir, "agent.sock"))
		if err != nil {
			return 0, 0, err
		}
		ctx, stop := context.WithCancel(b.ctx)
		done := make(chan error)
		go func() { done <- a.Listen(ctx, listener) }()
		rate, mods, err = flowModRate(listener.Addr().String(), flows, least)
		stop()
		return rate, mods, errors.Join(err, <-done)
	}
	tally := &tallyBus{identity: device.Recorder{Design: design}}
	bare, mods, err := measure(tally, longRun)
	cells := []any{int(bare), "not run", float64(tally.writes) / float64(mods), float64(tally.reads) / float64(mods)}
	if err != nil || flows > simulatedFlows {
		return cells, err
	}
	simulator, err := verilator.Start(b.ctx, design, nil, nil)
	if err != nil {
		return nil, err
	}
	defer simulator.Close()
	simulated, _, err := measure(simulator, simulatedRun)
	cells[1] = int(simulated)
	return cells, err
}

// tallyBus counts accesses, and has counters that stay at zero.
type tallyBus struct {
	identity      device.Recorder
	reads, writes int
}

func (t *tallyBus) Read(address uint32) (uint32, error) {
	t.reads++
	if address == hdlgen.RegMagic || address == hdlgen.RegIdentity || address == hdlgen.RegStamp {
		return t.identity.Read(address)
	}
	return 0, nil
}

func (t *tallyBus) Write(address, data uint32) error {
	if address == hdlgen.RegStamp {
		t.identity.Stamp = data
	}
	t.writes++
	return nil
}

// flowModRate also returns how many flow-mods it sent in all.
func flowModRate(socket string, flows, least int) (rate float64, sent int, err error) {
	conn, err := net.Dial("unix", socket)
	if err != nil {
		return 0, 0, err
	}
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(5 * time.Minute)); err != nil {
		return 0, 0, err
	}
	from := bufio.NewReader(conn)
	exchange := func(requests []byte) error {
		_, err := conn.Write(append(slices.Clip(requests), openflow.New(openflow.TypeBarrierRequest, 0, nil)...))
		for err == nil {
			var m openflow.Message
			if m, err = openflow.Read(from); err == nil && m.Type() == openflow.TypeBarrierReply {
				return nil
			} else if err == nil && m.Type() == openflow.TypeError {
				return fmt.Errorf("a flow-mod was refused with type and code %x", m.Body()[:4])
			}
		}
		return err
	}
	if err := exchange(openflow.Hello()); err != nil {
		return 0, 0, err
	}
	adds, deletes, rounds := flowMods(openflow.AddFlow, flows), flowMods(openflow.DeleteFlowStrict, flows), (least-1)/(2*flows)+1
	best, err := fastest(timed(func() (err error) {
		for round := 0; round < rounds && err == nil; round++ {
			err, sent = errors.Join(exchange(adds), exchange(deletes)), sent+2*flows
		}
		return err
	}))
	return float64(2*flows*rounds) / best.seconds, sent, err
}

func flowMods(command openflow.FlowCommand, flows int) (stream []byte) {
	for n := range uint64(flows) {
		m := openflow.FlowMod{Command: command, Filter: openflow.Filter{OutPort: openflow.PortAny, OutGroup: openflow.AnyGroup}}
		m.Priority, m.Matches = 1, []table.Match{{Field: table.EthDst, Value: table.Number(2<<40 | n), Mask: table.Ones(48)}}
		if command == openflow.AddFlow {
			m.Instructions.Apply = openflow.Actions{{Action: table.Action{Kind: table.Output, Arg: 1 + n%2}}}
		}
		stream = append(stream, m.Message(uint32(n))...)
	}
	return stream
}

// outsideTest is as much of a test as ovstest needs. A failure unwinds to try.
type outsideTest struct {
	testing.TB
	cleanups []func()
	failure  error
}

func (*outsideTest) Helper()                             {}
func (*outsideTest) Failed() bool                        { return false }
func (*outsideTest) Name() string                        { return "bench" }
func (t *outsideTest) Cleanup(f func())                  { t.cleanups = append(t.cleanups, f) }
func (t *outsideTest) Errorf(format string, args ...any) { t.failure = fmt.Errorf(format, args...) }
func (t *outsideTest) FailNow()                          { panic(t) }
func (t *outsideTest) Skipf(format string, args ...any)  { t.Fatalf(format, args...) }

func (t *outsideTest) Fatalf(format string, args ...any) {
	t.Errorf(format, args...)
	t.FailNow()
}

func (t *outsideTest) try(work func()) (err error) {
	// The helpers ask for the test flags.
	if testing.Init(); !flag.Parsed() {
		_ = flag.CommandLine.Parse(nil)
	}
	defer func() {
		if cause := recover(); cause != nil && cause != t {
			panic(cause)
		}
		err = t.failure
	}()
	work()
	return nil
}

func (t *outsideTest) cleanUp() {
	for _, cleanup := range slices.Backward(t.cleanups) {
		cleanup()
	}
}
