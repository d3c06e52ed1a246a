package routertest

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/control/kernel"
	"fsngen/internal/control/offload"
	"fsngen/internal/control/softswitch"
	"fsngen/internal/test/netlab"
	"fsngen/internal/test/tooltest"
)

func TestMain(m *testing.M) { netlab.Main(m) }

const (
	ports    = 3
	patience = 2 * time.Minute
)

// routerFlags give the smallest board's capacity, with a third port.
var routerFlags = []string{"--blocks", "router", "--board", "colorlight-5a-75b", "--ports", fmt.Sprint(ports)}

// newNamespace does without the delays and rate limits that would make a test slow or chancy.
func newNamespace(t *testing.T) netlab.Namespace {
	n := netlab.NewNamespace(t)
	n.Shell(`cd /proc/sys/net
		for on in all default; do
			for setting in ipv4/conf/$on/rp_filter ipv6/conf/$on/accept_dad ipv6/conf/$on/router_solicitations; do echo 0 >$setting; done
		done
		echo 0 >ipv4/icmp_ratemask; echo >ipv6/icmp/ratemask; echo 0 >ipv6/auto_flowlabels`)
	return n
}

// trustNeighbours puts off the probes that a slow simulation might answer too late.
func trustNeighbours(n netlab.Namespace, device string) {
	n.Shell(fmt.Sprintf("for family in ipv4 ipv6; do echo 1000 >/proc/sys/net/$family/neigh/%s/delay_first_probe_time; done", device))
}

func routerMAC(port int) net.HardwareAddr { return net.HardwareAddr{2, 0, 0, 0, 0xff, byte(port)} }

// configure makes a router of a namespace. Link N is 10.0.N.0/24 and 2001:db8:N::/64, and the router is 1 on it.
func configure(n netlab.Namespace, links int) {
	n.Shell("echo 1 >/proc/sys/net/ipv4/ip_forward; echo 1 >/proc/sys/net/ipv6/conf/all/forwarding")
	for port := 1; port <= links; port++ {
		n.Shell(fmt.Sprintf(`ip link set fsn%d down; ip link set fsn%[1]d address %s up
			ip address add 10.0.%[1]d.1/24 dev fsn%[1]d; ip address add 2001:db8:%[1]d::1/64 dev fsn%[1]d`, port, routerMAC(port)))
		trustNeighbours(n, fmt.Sprint("fsn", port))
	}
}

// lab is fsngen offload in a namespace, with a socket for each wire.
type lab struct {
	netlab.Namespace
	t               *testing.T
	design, sockets string
	offload         *netlab.Process
	markers         int
}

func newEmptyLab(t *testing.T, flags ...string) *lab {
	tooltest.Slow(t)
	netlab.Need(t, "ping", "verilator")
	return &lab{Namespace: newNamespace(t), t: t, design: netlab.Design(t, flags...), sockets: netlab.SocketDir(t)}
}

func newLab(t *testing.T, offloadFlags ...string) *lab {
	l := newEmptyLab(t, routerFlags...)
	l.simulate(offloadFlags...)
	return l
}

func (l *lab) simulate(flags ...string) {
	l.start(slices.Concat(l.wireFlags(ports), flags)...)
	configure(l.Namespace, ports)
}

func (l *lab) start(flags ...string) {
	l.offload = netlab.Start(l.t, l.In(append([]string{netlab.Program(l.t), "offload", l.design}, flags...)...)...)
	l.offload.Await("following the kernel")
}

func (l *lab) wireFlags(count int) (flags []string) {
	for port := 1; port <= count; port++ {
		flags = append(flags, "--port", fmt.Sprintf("%d=punix:%s/%[1]d", port, l.sockets))
	}
	return flags
}

// plug brings a port's link up until the wire is closed.
func (l *lab) plug(port int) wire {
	conn, err := net.Dial("unix", filepath.Join(l.sockets, fmt.Sprint(port)))
	require.NoError(l.t, err)
	l.t.Cleanup(func() { conn.Close() })
	awaitLink(l.t, l.Namespace, port)
	return socketWire{conn}
}

// awaitLink waits for the link-local address, which Linux adds last.
func awaitLink(t *testing.T, n netlab.Namespace, port int) {
	require.Eventually(t, func() bool {
		return strings.Contains(n.Shell(fmt.Sprintf("ip -brief address show fsn%d | grep ' UP ' || ip -brief address show fsn%[1]d | grep UNKNOWN || true", port)), "fe80:")
	}, patience, 20*time.Millisecond)
}

func (l *lab) status() offload.Status {
	var status offload.Status
	require.NoError(l.t, json.Unmarshal([]byte(netlab.Run(l.t, netlab.Program(l.t), "status", l.design, "--json")), &status))
	return status
}

func (l *lab) await(what string, holds func(offload.Status) bool) (status offload.Status) {
	l.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(30 * time.Millisecond) {
		if status = l.status(); holds(status) {
			return status
		}
		require.True(l.t, time.Now().Before(deadline), "waiting until %s: %+v", what, status)
	}
}

// settle waits until the hardware has every change so far, by making one more that the status shows.
func (l *lab) settle() offload.Status {
	l.t.Helper()
	l.markers++
	l.Shell(fmt.Sprintf("ip route add 198.18.%d.0/24 dev lo", l.markers))
	return l.await("the marker is seen", func(s offload.Status) bool { return s.Routes.Elsewhere >= l.markers })
}

// forwardedByKernel is the kernel's own count, of both families.
func (l *lab) forwardedByKernel() int {
	return counted(l.t, l.Namespace, "IpForwDatagrams Ip6OutForwDatagrams")
}

// counted sums some of a kernel's counters.
func counted(t *testing.T, n netlab.Namespace, names string) (sum int) {
	for line := range strings.Lines(n.Shell("nstat -asz " + names)) {
		if fields := strings.Fields(line); len(fields) > 1 {
			count, err := strconv.Atoi(fields[1])
			require.NoError(t, err)
			sum += count
		}
	}
	return sum
}

// batch runs many ip commands at once.
func batch(t *testing.T, n netlab.Namespace, commands []string) {
	path := filepath.Join(t.TempDir(), "batch")
	require.NoError(t, os.WriteFile(path, []byte(strings.Join(commands, "\n")+"\n"), 0o666))
	n.Shell("ip -batch " + path)
}

// wire carries whole frames.
type wire interface {
	io.Closer
	send(frame []byte) error
	receive() ([]byte, error)
}

type socketWire struct{ net.Conn }

func (w socketWire) send(frame []byte) error  { return softswitch.WriteFrame(w, frame) }
func (w socketWire) receive() ([]byte, error) { return softswitch.ReadFrame(w) }

type tapWire struct{ *os.File }

func newTAP(t *testing.T, n netlab.Namespace, name string) (w tapWire) {
	n.Do(func() (err error) {
		w.File, err = kernel.OpenTAPFile(name)
		return err
	})
	t.Cleanup(func() { w.Close() })
	return w
}

func (w tapWire) send(frame []byte) error {
	_, err := w.Write(frame)
	return err
}

func (w tapWire) receive() ([]byte, error) {
	frame := make([]byte, 2048)
	n, err := w.Read(frame)
	return frame[:n], err
}

// host is number 2 on a port's link.
type host struct {
	netlab.Namespace
	t     *testing.T
	cable wire
}

func (l *lab) addHost(port int) host {
	h := host{newNamespace(l.t), l.t, l.plug(port)}
	tap := newTAP(l.t, h.Namespace, "eth0")
	carry := func(from, to wire) {
		for frame, err := from.receive(); err == nil; frame, err = from.receive() {
			_ = to.send(frame) // the interface may be down, or the cable out
		}
	}
	go carry(tap, h.cable)
	go carry(h.cable, tap)
	h.Shell(fmt.Sprintf(`ip link set eth0 up; ip address add 10.0.%d.2/24 dev eth0; ip address add 2001:db8:%[1]d::2/64 dev eth0
		ip route add default via 10.0.%[1]d.1; ip route add default via 2001:db8:%[1]d::1`, port))
	trustNeighbours(h.Namespace, "eth0")
	return h
}

// hostAddresses are those of the host on a port.
func hostAddresses(port int) []string {
	return []string{fmt.Sprintf("10.0.%d.2", port), fmt.Sprintf("2001:db8:%d::2", port)}
}

// reach pings until each address answers, by when the neighbours are resolved.
func (h host) reach(addresses ...string) {
	h.t.Helper()
	for _, address := range addresses {
		h.Shell(fmt.Sprintf("for try in $(seq 60); do ping -n -c 1 -W 1 %s && exit; sleep 0.2; done; false", address))
	}
}

const pings = 10

// pingAll requires an answer to each of some full-sized pings, across one router.
func (h host) pingAll(addresses ...string) {
	h.t.Helper()
	for _, address := range addresses {
		output := h.Shell(fmt.Sprintf("ping -n -c %d -l %[1]d -s 1452 -p a5c3 -W 30 %s", pings, address))
		assert.Equal(h.t, pings, strings.Count(output, "ttl=63"), output)
		assert.NotContains(h.t, output, "wrong data")
	}
}

// pingThroughout pings until the returned function is called, which requires that none was lost.
func (h host) pingThroughout(address string) (end func()) {
	ping := netlab.Start(h.t, h.In("ping", "-n", "-i", "0.05", address)...)
	ping.Await("icmp_seq=2 ")
	return func() {
		h.t.Helper()
		sent := strings.Count(ping.Output(), "icmp_seq=") + 10
		ping.Await(fmt.Sprintf("icmp_seq=%d ", sent+10))
		output := ping.Output()
		ping.End(syscall.SIGKILL)
		for seq := 1; seq <= sent; seq++ {
			require.True(h.t, strings.Contains(output, fmt.Sprintf("icmp_seq=%d ttl=63", seq)), "ping %d of %d to %s was lost", seq, sent, address)
		}
	}
}
