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

	"fsngen/internal/test/osken"
	"fsngen/internal/test/tooltest"
)

// namespace is a network namespace that lives as long as one idle process, and so leaves nothing behind.
type namespace struct{ *process }

func newNamespace(t *testing.T) namespace {
	n := namespace{start(t, "unshare", "--net", "sh", "-c", "echo ready; exec sleep infinity")}
	n.await("ready")
	run(t, n.in("ip", "link", "set", "lo", "up")...)
	return n
}

func (n namespace) in(line ...string) []string {
	return append([]string{"nsenter", "--net", "--target", n.pid()}, line...)
}

// lab is two switches on one cable. Hosts 1 and 3 are on the first, and host 2 on the second.
type lab struct {
	t *testing.T
	// core holds the switches and their controller.
	core     namespace
	hosts    map[int]namespace
	switches [2]*process
	targets  []string
	port     int
}

// newEmptyLab has no switch or host yet.
func newEmptyLab(t *testing.T) *lab {
	need(t, osken.Manager, "ovs-ofctl", "ping", "ip", "unshare", "nsenter")
	if output, err := try("unshare", "--net", "ip", "tuntap", "add", "probe", "mode", "tap"); err != nil {
		lacking(t, "this test must be allowed to make network namespaces and TAP devices, as root is: %s", output)
	}
	port, err := osken.FreePort()
	require.NoError(t, err)
	return &lab{t: t, core: newNamespace(t), hosts: map[int]namespace{}, port: port}
}

func newLab(t *testing.T) *lab {
	l, dir := newEmptyLab(t), socketDir(t)
	cable := filepath.Join(dir, "cable")
	for i, ports := range [][]string{
		{"--port", "1=tap:h1", "--port", "3=tap:h3", "--port", "4=punix:" + cable},
		{"--port", "2=tap:h2", "--port", "4=unix:" + cable},
	} {
		line := fsngen(t, "serve", "--datapath-id", fmt.Sprint(i+1), "--controller", osken.Target(l.port), "--listen", fmt.Sprintf("punix:%s/%d", dir, i))
		l.switches[i] = start(t, l.core.in(slices.Concat(line, ports)...)...)
		l.targets = append(l.targets, l.switches[i].await(`listening at (\S+)\n`))
	}
	for _, s := range l.switches {
		s.await("port 4 is up")
	}
	for number := 1; number <= 3; number++ {
		l.addHost(number)
	}
	return l
}

// addHost gives the TAP device of that number a namespace and addresses.
func (l *lab) addHost(number int) {
	host, name := newNamespace(l.t), fmt.Sprint("h", number)
	run(l.t, l.core.in("ip", "link", "set", name, "netns", host.pid())...)
	run(l.t, host.in("ip", "link", "set", name, "address", fmt.Sprint("02:00:00:00:00:0", number), "up")...)
	run(l.t, host.in("ip", "address", "add", fmt.Sprintf("192.0.2.%d/24", number), "dev", name)...)
	l.hosts[number] = host
}

func (l *lab) startController() *process {
	controller := start(l.t, l.core.in(osken.Command(example+"learning_switch.py", l.port)...)...)
	controller.await("switch 1 connected")
	controller.await("switch 2 connected")
	return controller
}

// reach pings until there is an answer, by when the switches have learned both hosts.
func (l *lab) reach(from, to int) {
	l.t.Helper()
	// An ARP request from before would time out under this ping, and fail it.
	run(l.t, l.hosts[from].in("ip", "neighbour", "flush", "all", "nud", "all")...)
	run(l.t, l.hosts[from].in("ping", "-n", "-c", "2", "-i", "0.2", "-w", "60", fmt.Sprint("192.0.2.", to))...)
}

// pingAll requires an answer to each of ten full-sized pings.
func (l *lab) pingAll(from, to int) {
	l.t.Helper()
	output := run(l.t, l.hosts[from].in("ping", "-n", "-c", "10", "-l", "10", "-s", "1472", "-p", "a5c3", "-W", "30", fmt.Sprint("192.0.2.", to))...)
	assert.Contains(l.t, output, "10 packets transmitted, 10 received, 0% packet loss")
	assert.NotContains(l.t, output, "wrong data")
}

var learnedFlow = regexp.MustCompile(`n_packets=(\d+),.* priority=1,(.*)`)

// learned returns the packets that the Verilog has counted for each flow of the controller's.
func (l *lab) learned() map[string]int {
	flows := map[string]int{}
	for i, target := range l.targets {
		for _, match := range learnedFlow.FindAllStringSubmatch(run(l.t, ofctl("dump-flows", target)...), -1) {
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
	output, _ := try(l.hosts[1].in("ping", "-n", "-c", "1", "-W", "0.5", "192.0.2.2")...)
	assert.Contains(t, output, "1 packets transmitted, 0 received")

	controller := l.startController()
	l.reach(1, 2)
	l.carriedByFlows()
	l.pingAll(2, 1)
	assert.NotContains(t, controller.output(), "refused")

	// Host 1's address moves to port 3, and replies follow it.
	run(t, l.hosts[1].in("ip", "link", "set", "h1", "down")...)
	run(t, l.hosts[3].in("ip", "link", "set", "h3", "address", "02:00:00:00:00:01")...)
	l.reach(3, 2)
	assert.Contains(t, l.learned(), "s1 in_port=4,dl_src=02:00:00:00:00:02,dl_dst=02:00:00:00:00:01 actions=output:3")

	// The cable's other end sees the link go.
	assert.Zero(t, l.switches[1].end(syscall.SIGTERM))
	assert.Regexp(t, `[1-9]\d* FLOW_MOD`, l.switches[1].output())
	l.switches[0].await("port 4 is down")
	assert.Regexp(t, `(?m)^ 4\(.*\n.*config.*\n.*state: +LINK_DOWN`, run(t, ofctl("show", l.targets[0])...))
}

// Forwarding goes on while the controller is dead, no flow is lost, and its successor is obeyed.
func TestControllerRestart(t *testing.T) {
	tooltest.Slow(t)
	l := newLab(t)
	controller := l.startController()
	l.reach(1, 2)
	l.carriedByFlows()
	first := l.learned()

	steady := start(t, l.hosts[2].in("ping", "-n", "-i", "0.05", "192.0.2.1")...)
	steady.await("icmp_seq=1 ")
	controller.end(syscall.SIGKILL)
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
	steady.end(syscall.SIGINT)
	replies := regexp.MustCompile(`icmp_seq=(\d+) ttl`).FindAllStringSubmatch(steady.output(), -1)
	require.Greater(t, len(replies), 5)
	for i, reply := range replies {
		require.Equal(t, fmt.Sprint(i+1), reply[1])
	}
}
