package servetest

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/netlab"
	"fsngen/internal/test/osken"
	"fsngen/internal/test/tooltest"
)

// lab is two switches on one cable. Hosts 1 and 3 are on the first, and host 2 on the second.
type lab struct {
	t *testing.T
	// core holds the switches and their controller.
	core     netlab.Namespace
	hosts    map[int]netlab.Namespace
	switches [2]*netlab.Process
	targets  []string
	port     int
}

// newEmptyLab has no switch or host yet.
func newEmptyLab(t *testing.T) *lab {
	netlab.Need(t, osken.Manager, "ovs-ofctl", "ping", "ip", "unshare", "nsenter")
	port, err := osken.FreePort()
	require.NoError(t, err)
	return &lab{t: t, core: netlab.NewNamespace(t), hosts: map[int]netlab.Namespace{}, port: port}
}

func newLab(t *testing.T) *lab {
	l, dir := newEmptyLab(t), netlab.SocketDir(t)
	cable := filepath.Join(dir, "cable")
	for i, ports := range [][]string{
		{"--port", "1=tap:h1", "--port", "3=tap:h3", "--port", "4=punix:" + cable},
		{"--port", "2=tap:h2", "--port", "4=unix:" + cable},
	} {
		line := fsngen(t, "serve", "--datapath-id", fmt.Sprint(i+1), "--controller", osken.Target(l.port), "--listen", fmt.Sprintf("punix:%s/%d", dir, i))
		l.switches[i] = netlab.Start(t, l.core.In(slices.Concat(line, ports)...)...)
		l.targets = append(l.targets, l.switches[i].Await(`listening at (\S+)\n`))
	}
	for _, s := range l.switches {
		s.Await("port 4 is up")
	}
	for number := 1; number <= 3; number++ {
		l.addHost(number)
	}
	return l
}

// addHost gives the TAP device of that number a namespace and addresses.
func (l *lab) addHost(number int) {
	host, name := netlab.NewNamespace(l.t), fmt.Sprint("h", number)
	netlab.Run(l.t, l.core.In("ip", "link", "set", name, "netns", host.PID())...)
	netlab.Run(l.t, host.In("ip", "link", "set", name, "address", fmt.Sprint("02:00:00:00:00:0", number), "up")...)
	netlab.Run(l.t, host.In("ip", "address", "add", fmt.Sprintf("192.0.2.%d/24", number), "dev", name)...)
	l.hosts[number] = host
}

func (l *lab) startController() *netlab.Process {
	controller := netlab.Start(l.t, l.core.In(osken.Command(example+"learning_switch.py", l.port)...)...)
	controller.Await("switch 1 connected")
	controller.Await("switch 2 connected")
	return controller
}

// reach pings until there is an answer, by when the switches have learned both hosts.
func (l *lab) reach(from, to int) {
	l.t.Helper()
	// An ARP request from before would time out under this ping, and fail it.
	netlab.Run(l.t, l.hosts[from].In("ip", "neighbour", "flush", "all", "nud", "all")...)
	netlab.Run(l.t, l.hosts[from].In("ping", "-n", "-c", "2", "-i", "0.2", "-w", "60", fmt.Sprint("192.0.2.", to))...)
}

// pingAll requires an answer to each of ten full-sized pings.
func (l *lab) pingAll(from, to int) {
	l.t.Helper()
	output := netlab.Run(l.t, l.hosts[from].In("ping", "-n", "-c", "10", "-l", "10", "-s", "1472", "-p", "a5c3", "-W", "30", fmt.Sprint("192.0.2.", to))...)
	assert.Contains(l.t, output, "10 packets transmitted, 10 received, 0% packet loss")
	assert.NotContains(l.t, output, "wrong data")
}

var learnedFlow = regexp.MustCompile(`n_packets=(\d+),.* priority=1,(.*)`)

// learned returns the packets that the Verilog has counted for each flow of the controller's.
func (l *lab) learned() map[string]int {
	flows := map[string]int{}
	for i, target := range l.targets {
		for _, match := range learnedFlow.FindAllStringSubmatch(netlab.Run(l.t, ofctl("dump-flows", target)...), -1) {
			flows[fmt.Sprintf("s%d %s", i+1, match[2])], _ = strconv.Atoi(match[1])
		}
	}
	return flows
}

// carriedByFlows requires that pings between hosts 1 and 2 cross both switches by their flows.
func (l *lab) carriedByFlows() {
	l.t.Helper()
	before := l.learned()
	l.pingAll(1, 2)
	after := l.learned()
	for _, flow := range []string{
		"s1 in_port=1,dl_src=02:00:00:00:00:01,dl_dst=02:00:00:00:00:02 actions=output:4",
		"s2 in_port=4,dl_src=02:00:00:00:00:01,dl_dst=02:00:00:00:00:02 actions=output:2",
		"s2 in_port=2,dl_src=02:00:00:00:00:02,dl_dst=02:00:00:00:00:01 actions=output:4",
		"s1 in_port=4,dl_src=02:00:00:00:00:02,dl_dst=02:00:00:00:00:01 actions=output:1",
	} {
		require.Contains(l.t, before, flow)
		assert.GreaterOrEqual(l.t, after[flow], before[flow]+10, flow)
	}
}

// Two namespaces ping each other through the Verilog, once os-ken has taught it, and not before.
func TestNamespacesPing(t *testing.T) {
	tooltest.Slow(t)
	l := newLab(t)
	output, _ := netlab.Try(l.hosts[1].In("ping", "-n", "-c", "1", "-W", "0.5", "192.0.2.2")...)
	assert.Contains(t, output, "1 packets transmitted, 0 received")

	controller := l.startController()
	l.reach(1, 2)
	l.carriedByFlows()
	l.pingAll(2, 1)
	assert.NotContains(t, controller.Output(), "refused")

	// Host 1's address moves to port 3, and replies follow it.
	netlab.Run(t, l.hosts[1].In("ip", "link", "set", "h1", "down")...)
	netlab.Run(t, l.hosts[3].In("ip", "link", "set", "h3", "address", "02:00:00:00:00:01")...)
	l.reach(3, 2)
	assert.Contains(t, l.learned(), "s1 in_port=4,dl_src=02:00:00:00:00:02,dl_dst=02:00:00:00:00:01 actions=output:3")

	// The cable's other end sees the link go.
	assert.Zero(t, l.switches[1].End(syscall.SIGTERM))
	assert.Regexp(t, `[1-9]\d* FLOW_MOD`, l.switches[1].Output())
	l.switches[0].Await("port 4 is down")
	assert.Regexp(t, `(?m)^ 4\(.*\n.*config.*\n.*state: +LINK_DOWN`, netlab.Run(t, ofctl("show", l.targets[0])...))
}

// Forwarding goes on while the controller is dead, no flow is lost, and its successor is obeyed.
func TestControllerRestart(t *testing.T) {
	tooltest.Slow(t)
	l := newLab(t)
	controller := l.startController()
	l.reach(1, 2)
	l.carriedByFlows()
	first := l.learned()

	steady := netlab.Start(t, l.hosts[2].In("ping", "-n", "-i", "0.05", "192.0.2.1")...)
	steady.Await("icmp_seq=1 ")
	controller.End(syscall.SIGKILL)
	l.carriedByFlows()
	l.startController()
	l.carriedByFlows()
	l.reach(3, 2)

	last := l.learned()
	assert.Contains(t, last, "s1 in_port=3,dl_src=02:00:00:00:00:03,dl_dst=02:00:00:00:00:02 actions=output:4")
	for flow, packets := range first {
		assert.GreaterOrEqual(t, last[flow], packets+20, flow)
	}

	// The ping that ran all along has no gap.
	steady.End(syscall.SIGINT)
	replies := regexp.MustCompile(`icmp_seq=(\d+) ttl`).FindAllStringSubmatch(steady.Output(), -1)
	require.Greater(t, len(replies), 5)
	for i, reply := range replies {
		require.Equal(t, fmt.Sprint(i+1), reply[1])
	}
}
