package servetest

import (
	"fmt"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/netlab"
	"fsngen/internal/test/osken"
	"fsngen/internal/test/tooltest"
)

// Two namespaces ping through a board's RGMII pins. The controller hears of their first frames
// over the serial line, and the rest need neither.
func TestNamespacesPingThroughABoard(t *testing.T) {
	tooltest.Slow(t)
	l, design := newEmptyLab(t), t.TempDir()
	program := netlab.Program(t)
	netlab.Run(t, program, "--blocks", "switch", "--board", "colorlight-5a-75b", "--entries", "64", "--fields", "in_port,eth_src,eth_dst",
		"--flows", example+"boot.flows", "-o", design)
	board := netlab.Start(t, l.core.In(program, "board", design, "--port", "1=tap:h1", "--port", "2=tap:h2")...)
	device := board.Await(`(/dev/pts/\d+)\n`)
	l.addHost(1)
	l.addHost(2)
	output, _ := netlab.Try(l.hosts[1].In("ping", "-n", "-c", "1", "-W", "0.5", "192.0.2.2")...)
	assert.Contains(t, output, "1 packets transmitted, 0 received")

	server := netlab.Start(t, l.core.In(program, "serve", design, "--device", device, "--controller", osken.Target(l.port),
		"--listen", "punix:"+filepath.Join(netlab.SocketDir(t), "board"))...)
	l.targets = []string{server.Await(`listening at (\S+)\n`)}
	controller := netlab.Start(t, l.core.In(osken.Command(example+"learning_switch.py", l.port)...)...)
	controller.Await("switch 1 connected")
	l.reach(1, 2)
	before := l.learned()
	l.pingAll(1, 2)
	after := l.learned()
	for from := 1; from <= 2; from++ {
		flow := fmt.Sprintf("s1 in_port=%d,dl_src=02:00:00:00:00:0%[1]d,dl_dst=02:00:00:00:00:0%d actions=output:%[2]d", from, 3-from)
		require.Contains(t, before, flow)
		assert.GreaterOrEqual(t, after[flow], before[flow]+10, flow)
	}

	assert.Zero(t, server.End(syscall.SIGTERM))
	assert.Regexp(t, `[1-9]\d* PACKET_IN`, server.Output())
	l.pingAll(2, 1)
	assert.NotContains(t, board.Output(), "sent a frame with")
}
