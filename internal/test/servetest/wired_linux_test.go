package servetest

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fsngen/internal/control/openflow"
	"fsngen/internal/test/netlab"
)

// patience covers a simulated switch that is loading flows on a busy machine.
const patience = 5 * time.Minute

// wired is a served general switch of four ports, with the test at the far end of some cables.
type wired struct {
	*netlab.Process
	t      *testing.T
	target string
	cables map[string]*cable
}

// serveGeneral runs fsngen serve after a prefix, which may be nil, and plugs into the ports named.
func serveGeneral(t *testing.T, prefix []string, ports []string, flags ...string) *wired {
	netlab.Need(t, "ovs-ofctl")
	dir := netlab.SocketDir(t)
	line := slices.Concat(prefix, []string{netlab.Program(t), "serve", netlab.Design(t, "--blocks", "switch", "--ports", "4"), "--listen", "punix:" + dir + "/control"}, flags)
	for _, port := range ports {
		line = append(line, "--port", port+"=punix:"+filepath.Join(dir, port))
	}
	w := &wired{Process: netlab.Start(t, line...), t: t, cables: map[string]*cable{}}
	w.target = w.Await(`listening at (\S+)\n`)
	for _, port := range ports {
		w.cables[port] = &cable{dial(t, filepath.Join(dir, port)), t}
		w.Await(fmt.Sprintf("port %s is up", strings.Replace(port, "local", "254", 1)))
	}
	return w
}

func dial(t *testing.T, path string) net.Conn {
	conn, err := net.Dial("unix", path)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (w *wired) ofctl(command string, args ...string) string {
	w.t.Helper()
	return netlab.Run(w.t, ofctl(slices.Concat([]string{command, w.target}, args)...)...)
}

// cable carries frames, each after its length.
type cable struct {
	net.Conn
	t *testing.T
}

func (c *cable) send(frames ...[]byte) {
	for _, frame := range frames {
		_, err := c.Write(append(binary.BigEndian.AppendUint16(nil, uint16(len(frame))), frame...))
		require.NoError(c.t, err)
	}
}

func (c *cable) next() []byte {
	c.t.Helper()
	var length uint16
	require.NoError(c.t, c.SetReadDeadline(time.Now().Add(patience)))
	require.NoError(c.t, binary.Read(c, binary.BigEndian, &length))
	frame := make([]byte, length)
	_, err := io.ReadFull(c, frame)
	require.NoError(c.t, err)
	return frame
}

// controller is a connection that listens for events.
type controller struct {
	net.Conn
	t *testing.T
}

// connect sends some messages after its hello, and waits until they have been carried out.
func (w *wired) connect(messages ...openflow.Message) controller {
	c := controller{dial(w.t, strings.TrimPrefix(w.target, "unix:")), w.t}
	for _, m := range slices.Concat([]openflow.Message{openflow.Hello()}, messages, []openflow.Message{openflow.New(openflow.TypeBarrierRequest, 1, nil)}) {
		_, err := c.Write(m)
		require.NoError(w.t, err)
	}
	require.Contains(w.t, c.next(), "OFPT_HELLO")
	require.Contains(w.t, c.next(), "OFPT_BARRIER_REPLY")
	return c
}

// next is a message, as Open vSwitch prints it.
func (c controller) next() string {
	c.t.Helper()
	require.NoError(c.t, c.SetReadDeadline(time.Now().Add(patience)))
	m, err := openflow.Read(c)
	require.NoError(c.t, err)
	return netlab.Run(c.t, "ovs-ofctl", "ofp-print", hex.EncodeToString(m))
}
