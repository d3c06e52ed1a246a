package softswitch

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/control/capture"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const patience = time.Minute

// events is an Observer that spells out what it is told.
type events chan string

func (e events) PacketIn(sent verilator.SentFrame) {
	inPort, frame := int(sent.InPort), sent.Data
	e <- fmt.Sprintf("%d sent %x", inPort, frame)
}
func (e events) SetPortUp(port int, up bool) { e <- fmt.Sprint(port, " up ", up) }

func (e events) expect(t *testing.T, wanted ...string) {
	t.Helper()
	for _, text := range wanted {
		select {
		case got := <-e:
			require.Equal(t, text, got)
		case <-time.After(patience):
			t.Fatalf("no %q", text)
		}
	}
}

// running starts the learning switch example's design, with other flows.
func running(t *testing.T, flows string, links map[int]Link) (s *Switch, told events, stop func()) {
	design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, "priority=0 actions=CONTROLLER")}, func(c *hdlgen.Config) {
		c.Blocks, c.Ports, c.Entries, c.Fields = []string{"switch"}, 4, 64, []table.Field{table.InPort, table.EthSrc, table.EthDst}
	})
	ctx, cancel := context.WithCancel(context.Background())
	t.Cleanup(cancel)
	s, err := Start(ctx, design, links, nil)
	require.NoError(t, err)
	driver, err := device.Open(design, s.Simulator, device.Options{})
	require.NoError(t, err)
	require.NoError(t, driver.Reload(hdlgen.Tables{Flows: designtest.Flows(t, flows)}))
	told, done := make(events, 100), make(chan error)
	go func() { done <- s.Run(ctx, told, t.Logf) }()
	stop = sync.OnceFunc(func() {
		cancel()
		assert.NoError(t, <-done)
		s.Close()
		for _, link := range links {
			link.Close()
		}
	})
	t.Cleanup(stop)
	return s, told, stop
}

func open(t *testing.T, description string) Link {
	link, err := Open(description)
	require.NoError(t, err)
	return link
}

func pipe(t *testing.T) (Link, net.Conn) {
	near, far := net.Pipe()
	require.NoError(t, far.SetDeadline(time.Now().Add(patience)))
	return Stream(near), far
}

func frameOf(length int) []byte { return bytes.Repeat([]byte{byte(length)}, length) }

func expectFrame(t *testing.T, from net.Conn, wanted []byte) {
	t.Helper()
	frame, err := ReadFrame(from)
	require.NoError(t, err)
	require.Equal(t, wanted, frame)
}

// Frames cross two switches whole and in order, and those of no legal length cost nothing but themselves.
func TestChain(t *testing.T) {
	tooltest.Slow(t)
	in, sender := pipe(t)
	cable, otherEnd := pipe(t)
	out, receiver := pipe(t)
	running(t, "in_port=1 actions=output:2", map[int]Link{1: in, 2: cable})
	running(t, "in_port=3 actions=output:4", map[int]Link{3: Stream(otherEnd), 4: out})
	for _, length := range []int{14, 0, 60, 13, 1514, 10241, 65, longestFrame, 10240} {
		require.NoError(t, WriteFrame(sender, frameOf(length)))
	}
	for _, length := range []int{14, 60, 1514, 65, 10240} {
		expectFrame(t, receiver, frameOf(length))
	}
}

// A peer that does not read loses its own frames beyond one queue's worth, and holds up no other port.
func TestSlowPeer(t *testing.T) {
	tooltest.Slow(t)
	slow, _ := pipe(t)
	quick, receiver := pipe(t)
	s, _, _ := running(t, "in_port=1 actions=output:2,output:3", map[int]Link{2: slow, 3: quick})
	const burst, bursts = 100, 12
	for range bursts {
		for range burst {
			s.Inject(1, frameOf(20))
		}
		for range burst {
			expectFrame(t, receiver, frameOf(20))
		}
	}
	// One more frame is stuck in the write.
	assert.Equal(t, PortTraffic{Port: 2, Dropped: burst*bursts - outputFrames - 1}, s.Traffic()[0])
}

// A socket's port is up only while it has a peer, for the Verilog as for the controller, and takes the next peer.
func TestPeersComeAndGo(t *testing.T) {
	tooltest.Slow(t)
	path := filepath.Join(t.TempDir(), "s")
	s, told, _ := running(t, "in_port=1 actions=output:2,CONTROLLER", map[int]Link{2: open(t, "punix:"+path)})
	told.expect(t, "2 up false")
	for length := 20; length < 22; length++ {
		s.Inject(1, frameOf(14))
		told.expect(t, fmt.Sprintf("1 sent %x", frameOf(14)))
		peer, err := net.Dial("unix", path)
		require.NoError(t, err)
		require.NoError(t, peer.SetDeadline(time.Now().Add(patience)))
		told.expect(t, "2 up true")
		s.Inject(1, frameOf(length))
		expectFrame(t, peer, frameOf(length))
		_, err = peer.Write([]byte{0, 60, 1, 2}) // it leaves in the middle of a frame
		require.NoError(t, err)
		told.expect(t, fmt.Sprintf("1 sent %x", frameOf(length)))
		peer.Close()
		told.expect(t, "2 up false")
	}
	assert.Equal(t, []PortTraffic{{Port: 2, Sent: 2}}, s.Traffic(), "the Verilog sends nothing to a port that is down")
}

// A connecting port waits for its peer to appear, and finds it again.
func TestRedial(t *testing.T) {
	tooltest.Slow(t)
	path := filepath.Join(t.TempDir(), "s")
	_, told, _ := running(t, "actions=drop", map[int]Link{1: open(t, "unix:"+path)})
	told.expect(t, "1 up false")
	for range 2 {
		_, _, stop := running(t, "actions=drop", map[int]Link{1: open(t, "punix:"+path)})
		told.expect(t, "1 up true")
		stop()
		told.expect(t, "1 up false")
	}
}

func framesIn(t *testing.T, path string) (frames [][]byte) {
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	reader, err := capture.NewReader(file, path)
	require.NoError(t, err)
	for record, err := reader.Next(); err == nil; record, err = reader.Next() {
		frames = append(frames, record.Data)
	}
	return frames
}

// What is played into one port is recorded from another, and can be read while the switch runs.
func TestCaptures(t *testing.T) {
	tooltest.Slow(t)
	in, out := "../../../examples/router/office.pcap", filepath.Join(t.TempDir(), "out.pcap")
	played := framesIn(t, in)
	s, _, _ := running(t, "in_port=1 actions=output:2", map[int]Link{1: open(t, "pcap:after=10ms,in="+in), 2: open(t, "pcap:out="+out)})
	require.Eventually(t, func() bool { return s.Traffic()[1].Sent == 11 }, patience, time.Millisecond)
	assert.Equal(t, played, framesIn(t, out))
}

// Only a dead socket gives way to a listener.
func TestListenUnix(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	first, err := ListenUnix(path)
	require.NoError(t, err)
	_, err = ListenUnix(path)
	require.Error(t, err)

	first.(*net.UnixListener).SetUnlinkOnClose(false)
	first.Close()
	second, err := ListenUnix(path)
	require.NoError(t, err)
	second.Close()

	require.NoError(t, os.WriteFile(path, []byte("mine"), 0o666))
	_, err = ListenUnix(path)
	assert.Error(t, err)
	assert.FileExists(t, path)
}
