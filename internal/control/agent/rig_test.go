package agent

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/control/openflow"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/ovstest"
	"fsngen/table"
)

const testPatience = 2 * time.Minute

// countersBus is a Recorder whose counters a test can set.
type countersBus struct {
	device.Recorder
	counters map[uint32]uint32
	broken   bool
}

func (b *countersBus) Read(address uint32) (uint32, error) {
	if value, err := b.Recorder.Read(address); err == nil {
		return value, nil
	}
	return b.counters[address], nil
}

func (b *countersBus) Write(address, data uint32) error {
	if b.broken {
		return os.ErrClosed
	}
	return b.Recorder.Write(address, data)
}

// departure is a frame, in hexadecimal, that the agent gave to the datapath.
type departure struct {
	injected bool
	port     int
	frame    string
}

// rig is an agent that listens on loopback, with a clock that only the test moves.
type rig struct {
	*Agent
	t       *testing.T
	bus     *countersBus
	address string
	elapsed atomic.Int64

	lock       sync.Mutex
	departures []departure
}

func (r *rig) locked(work func()) {
	r.lock.Lock()
	defer r.lock.Unlock()
	work()
}

func (r *rig) Send(port int, frame []byte) {
	r.locked(func() { r.departures = append(r.departures, departure{false, port, hex.EncodeToString(frame)}) })
}

func (r *rig) Inject(port int, frame []byte) {
	r.locked(func() { r.departures = append(r.departures, departure{true, port, hex.EncodeToString(frame)}) })
}

func generate(t *testing.T, tables hdlgen.Tables, ports int) *hdlgen.Design {
	return designtest.Generate(t, tables, func(c *hdlgen.Config) { c.Blocks, c.Ports = []string{"switch"}, ports })
}

// general starts an agent for a general switch of four ports, with no hardware.
func general(t *testing.T, options Options) *rig {
	t.Parallel()
	return start(t, generate(t, hdlgen.Tables{}, 4), nil, options)
}

func start(t *testing.T, design *hdlgen.Design, bus device.Bus, options Options) *rig {
	r := &rig{t: t}
	if bus == nil {
		r.bus = &countersBus{Recorder: device.Recorder{Design: design}, counters: map[uint32]uint32{}}
		bus = r.bus
	}
	dev, err := device.Open(design, bus, device.Options{})
	require.NoError(t, err)
	options.Datapath, options.Lock, options.Log = r, &r.lock, t.Logf
	r.Agent, err = New(design, dev, options)
	require.NoError(t, err)
	began := time.Now()
	r.now = func() time.Time { return began.Add(time.Duration(r.elapsed.Load())) }

	listener := listen(t)
	r.address = listener.Addr().String()
	r.background(func(ctx context.Context) error { return r.Listen(ctx, listener) })
	return r
}

func listen(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

// background runs work until the test ends, when it must stop cleanly.
func (r *rig) background(work func(context.Context) error) {
	done := make(chan error, 1)
	go func() { done <- work(r.t.Context()) }()
	r.t.Cleanup(func() { assert.NoError(r.t, <-done) })
}

func (r *rig) advance(d time.Duration) {
	r.elapsed.Add(int64(d))
	require.NoError(r.t, r.sweep(r.t.Context()))
}

// tryOfctl runs the real ovs-ofctl against this agent.
func (r *rig) tryOfctl(command string, args ...string) (string, error) {
	r.t.Helper()
	ctx, cancel := context.WithTimeout(r.t.Context(), time.Minute)
	defer cancel()
	args = slices.Concat([]string{"-O", "OpenFlow13"}, strings.Fields(command), []string{"tcp:" + r.address}, args)
	cmd := exec.CommandContext(ctx, ovstest.Tool(r.t, "ovs-ofctl"), args...)
	cmd.Env = append(os.Environ(), "OVS_RUNDIR="+r.design.Dir)
	output, err := cmd.CombinedOutput()
	return string(output), err
}

func (r *rig) ofctl(command string, args ...string) string {
	r.t.Helper()
	output, err := r.tryOfctl(command, args...)
	require.NoError(r.t, err, "%s %v: %s", command, args, output)
	return output
}

func (r *rig) file(lines ...string) string {
	path := filepath.Join(r.t.TempDir(), "lines")
	require.NoError(r.t, os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600))
	return path
}

// holds checks both what the agent tells ovs-ofctl and what the driver has.
func (r *rig) holds(lines ...string) {
	r.t.Helper()
	require.Empty(r.t, r.ofctl("diff-flows", r.file(lines...)))
	var want, got []string
	canonical := func(f table.Flow) string {
		f.Actions = flowOf(r.t, f.String()).Actions
		return f.String()
	}
	for _, line := range lines {
		want = append(want, flowOf(r.t, line).String())
	}
	var held []table.Flow
	r.locked(func() { held = r.dev.Flows().Flows })
	for _, f := range held {
		got = append(got, canonical(f))
	}
	require.ElementsMatch(r.t, want, got)
}

func flowOf(t *testing.T, line string) openflow.Flow {
	f := designtest.Flows(t, line).Flows[0]
	in, err := openflow.InstructionsOf(nil, f)
	require.NoError(t, err)
	f.Actions = in.String()
	return openflow.Flow{Flow: f, Instructions: in}
}

// peer is a controller's end of a connection.
type peer struct {
	net.Conn
	t *testing.T
}

func newPeer(t *testing.T, conn net.Conn) peer {
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(testPatience)))
	return peer{conn, t}
}

func (r *rig) dial() peer {
	conn, err := net.Dial("tcp", r.address)
	require.NoError(r.t, err)
	return newPeer(r.t, conn)
}

// piped connects with no buffer in between, so that a peer that does not read is slow at once. done closes with the connection.
func (r *rig) piped() (p peer, done chan struct{}) {
	ours, theirs := net.Pipe()
	done = make(chan struct{})
	r.background(func(ctx context.Context) error {
		r.serve(ctx, theirs)
		close(done)
		return nil
	})
	return newPeer(r.t, ours).greet(), done
}

func (p peer) greet() peer {
	p.expect(openflow.TypeHello)
	p.send(openflow.Hello())
	p.barrier()
	return p
}

func (p peer) send(m openflow.Message) {
	p.t.Helper()
	_, err := p.Write(m)
	require.NoError(p.t, err)
}

func (p peer) expect(kind openflow.Type) openflow.Message {
	p.t.Helper()
	m, err := openflow.Read(p)
	require.NoError(p.t, err)
	require.Equal(p.t, kind.String(), m.Type().String())
	return m
}

// barrier returns all that came before its reply.
func (p peer) barrier() (before []openflow.Message) {
	p.t.Helper()
	p.send(openflow.New(openflow.TypeBarrierRequest, 99, nil))
	for {
		m, err := openflow.Read(p)
		require.NoError(p.t, err)
		if m.Type() == openflow.TypeBarrierReply {
			return before
		}
		before = append(before, m)
	}
}

// heard is what has come so far, as Open vSwitch prints it.
func (p peer) heard() (text string) {
	for _, m := range p.barrier() {
		output, err := exec.CommandContext(p.t.Context(), ovstest.Tool(p.t, "ovs-ofctl"), "ofp-print", hex.EncodeToString(m)).Output()
		require.NoError(p.t, err)
		text += string(output)
	}
	return text
}

func (p peer) expectError(want openflow.Error) {
	p.t.Helper()
	body := p.expect(openflow.TypeError).Body()
	require.Equal(p.t, uint32(want.Type)<<16|uint32(want.Code), binary.BigEndian.Uint32(body), want.Name)
}
