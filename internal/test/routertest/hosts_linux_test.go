package routertest

import (
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/control/offload"
	"fsngen/internal/test/netlab"
	"fsngen/internal/test/tooltest"
)

// pair puts hosts on ports 1 and 2, and waits until the hardware knows both.
func (l *lab) pair() (one, two host) {
	one, two = l.addHost(1), l.addHost(2)
	one.reach(hostAddresses(2)...)
	l.settle()
	return one, two
}

// kernelsShare counts the packets that the kernel forwards of some pings and their answers.
func (l *lab) kernelsShare(from host, addresses ...string) int {
	l.t.Helper()
	before := l.forwardedByKernel()
	from.pingAll(addresses...)
	return l.forwardedByKernel() - before
}

func TestHostsTalkThroughTheHardware(t *testing.T) {
	l := newLab(t, "--metrics", "9100")
	netlab.Need(t, "traceroute", "iperf3")
	one, two := l.pair()
	netlab.Start(t, two.In("iperf3", "--server", "--forceflush")...).Await("listening")
	before := l.forwardedByKernel()
	for i, address := range hostAddresses(2) {
		one.pingAll(address)
		router := []string{"10.0.1.1", "2001:db8:1::1"}[i]
		assert.Regexp(t, fmt.Sprintf(`\n 1  %s .*\n 2  %s .*\n$`, router, address), one.Shell("traceroute -n -q 1 -N 1 "+address))
		assert.Regexp(t, `[1-9][\d.]* [KM]Bytes .* receiver`, one.Shell("iperf3 --time 1 --window 64K --client "+address))
	}
	assert.Equal(t, before, l.forwardedByKernel())

	l.await("the counters are read", func(s offload.Status) bool { return s.Ports[1].TxPackets > 100 })
	assert.Regexp(t, `\nfsngen_port_transmit_packets_total\{interface="fsn2"\} [1-9]\d{2,}\n`, l.metrics())

	l.Shell("ip link set fsn2 mtu 1300")
	l.settle()
	for _, address := range hostAddresses(2) {
		output, _ := netlab.Try(one.In("ping", "-n", "-c", "1", "-W", "30", "-M", "do", "-s", "1400", address)...)
		assert.Regexp(t, `mtu ?= ?1300`, output)
		assert.Contains(t, one.Shell("ip route get "+address), "mtu 1300")
		one.pingAll(address) // in fragments now
	}

	two.cable.Close()
	l.await("the link is down", func(s offload.Status) bool { return !s.Ports[1].Up })
	assert.Contains(t, l.Shell("ip link show fsn2"), "NO-CARRIER")
	assert.Zero(t, l.offload.End(syscall.SIGTERM))
	assert.NotContains(t, l.Shell("ip link"), "fsn")
}

func (l *lab) metrics() string {
	var conn net.Conn
	l.Do(func() (err error) {
		conn, err = net.Dial("tcp", "127.0.0.1:9100")
		return err
	})
	defer conn.Close()
	fmt.Fprint(conn, "GET /metrics HTTP/1.0\r\n\r\n")
	text, err := io.ReadAll(conn)
	require.NoError(l.t, err)
	return string(text)
}

func noted(text string) func(offload.Status) bool {
	return func(s offload.Status) bool { return strings.Contains(strings.Join(s.Notes, "\n"), text) }
}

const forwardChain = "nft add table inet fw; nft add chain inet fw passing '{ type filter hook forward priority 0; }'; nft add rule inet fw passing udp dport 9 drop"

func TestWhatTheHardwareWouldBypassLeavesForwardingToTheKernel(t *testing.T) {
	l := newLab(t)
	netlab.Need(t, "nft")
	one, _ := l.pair()
	v4, v6 := hostAddresses(2)[0], hostAddresses(2)[1]
	for _, c := range []struct {
		set, unset, note string
		v4, v6           int
	}{
		{"ip rule add from 192.0.2.1 table 7", "ip rule del from 192.0.2.1 table 7", "policy rule", 2 * pings, 0},
		{"ip -6 rule add fwmark 3 table 7", "ip -6 rule del fwmark 3 table 7", "policy rule", 0, 2 * pings},
		{"echo 1 >/proc/sys/net/ipv4/conf/fsn1/rp_filter", "echo 0 >/proc/sys/net/ipv4/conf/fsn1/rp_filter", "rp_filter", pings, 0},
		{forwardChain, "nft flush ruleset", "passing", 2 * pings, 2 * pings},
	} {
		l.Shell(c.set)
		l.await(c.note+" is noted", noted(c.note))
		assert.Equal(t, []int{c.v4, c.v6}, []int{l.kernelsShare(one, v4), l.kernelsShare(one, v6)}, c.set)
		l.Shell(c.unset)
		l.await("the note has gone", func(s offload.Status) bool { return len(s.Notes) == 0 })
		assert.Zero(t, l.kernelsShare(one, v4, v6), c.unset)
	}

	l.Shell("echo 0 >/proc/sys/net/ipv4/ip_forward; echo 0 >/proc/sys/net/ipv6/conf/all/forwarding")
	l.await("forwarding is off", noted("IPv6 forwarding is off"))
	for _, address := range hostAddresses(2) {
		output, _ := netlab.Try(one.In("ping", "-n", "-c", "3", "-l", "3", "-W", "0.5", address)...)
		assert.Contains(t, output, " 0 received")
	}
}

func TestBypassFiltersOffloadsAllTheSame(t *testing.T) {
	l := newLab(t, "--bypass-filters")
	netlab.Need(t, "nft")
	l.Shell(forwardChain)
	one, _ := l.pair()
	l.await("the bypass is noted", noted("IPv4 bypasses"))
	assert.Zero(t, l.kernelsShare(one, hostAddresses(2)...))
}

// The host's entries are permanent, so it never asks for the router, and only the hardware's traffic can keep it known.
func TestANeighbourThatOnlyTheHardwareUsesIsConfirmed(t *testing.T) {
	l := newLab(t)
	one, two := l.pair()
	two.Shell(fmt.Sprintf("ip neighbour replace 10.0.2.1 lladdr %s dev eth0; ip neighbour replace 2001:db8:2::1 lladdr %[1]s dev eth0", routerMAC(2)))
	l.Shell("for family in ipv4 ipv6; do echo 1 >/proc/sys/net/$family/neigh/fsn2/delay_first_probe_time; done")
	before := l.forwardedByKernel()
	for _, address := range hostAddresses(2) {
		end := one.pingThroughout(address)
		l.Shell(fmt.Sprintf("ip neighbour change %s dev fsn2 nud stale", address))
		require.Eventually(t, func() bool { return strings.Contains(l.Shell("ip neighbour show "+address), "REACHABLE") }, patience, 100*time.Millisecond)
		end()
	}
	assert.Equal(t, before, l.forwardedByKernel())
}

func TestTheAccessListStandsInFront(t *testing.T) {
	l := newEmptyLab(t, slices.Concat(routerFlags, []string{"--flows", "../../../examples/linux-router/access.flows"})...)
	netlab.Need(t, "traceroute")
	l.simulate()
	one, two := l.pair()
	assert.Zero(t, l.kernelsShare(one, hostAddresses(2)...))
	arrives := func(from host, probe, address string) bool {
		return strings.Contains(from.Shell(fmt.Sprintf("traceroute -n -q 1 -f 2 -m 2 -w 1 %s %s", probe, address)), " 2  "+address)
	}
	assert.True(t, arrives(one, "-T -p 22", "10.0.2.2"))
	assert.True(t, arrives(two, "-T -p 23", "10.0.1.2"))
	assert.False(t, arrives(two, "-T -p 22", "10.0.1.2"))
	assert.False(t, arrives(one, "-T -p 22", "2001:db8:2::2"))
	before := l.forwardedByKernel()
	assert.True(t, arrives(one, "-U -p 53", "10.0.2.2"))
	assert.Equal(t, before+1, l.forwardedByKernel())
}

func TestTheDemoRuns(t *testing.T) {
	tooltest.Slow(t)
	netlab.NewNamespace(t) // to skip where the demo could not run
	netlab.Need(t, "traceroute", "ping", "verilator")
	output := netlab.Run(t, "env", "FSNGEN="+netlab.Program(t), "../../../examples/linux-router/lab")
	assert.Equal(t, 2, strings.Count(output, "3 packets transmitted, 3 received"), output)
	assert.Contains(t, output, "The kernel forwarded 0 of those packets.")
}
