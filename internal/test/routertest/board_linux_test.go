package routertest

import (
	"fmt"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/netlab"
)

// newBoardLab has fsngen board at the end of the serial line.
func newBoardLab(t *testing.T) (l *lab, board *netlab.Process, device string) {
	l = newEmptyLab(t, "--blocks", "router", "--board", "colorlight-5a-75b")
	board = netlab.Start(t, l.In(append([]string{netlab.Program(t), "board", l.design}, l.wireFlags(2)...)...)...)
	device = board.Await(`(/dev/pts/\d+)\n`)
	l.start("--device", device)
	configure(l.Namespace, 2)
	return l, board, device
}

func TestAFloodOfExceptionsLeavesRoomForTheHostsOwnTraffic(t *testing.T) {
	const flood, rounds = 100, 3
	l, _, _ := newBoardLab(t)
	one, _ := l.pair()
	for range rounds {
		one.Shell(fmt.Sprintf("ping -n -q -c %d -l %[1]d -s 200 -t 1 -W 0.01 10.0.2.2 || true; ping -n -c 1 -s 200 -W 60 10.0.1.1", flood))
	}
	expired := counted(t, l.Namespace, "IpInHdrErrors")
	assert.Positive(t, expired)
	assert.Less(t, expired, rounds*flood/2, "the flood must be more than the line carries")
}

func TestABoardForwardsWhileTheProgramIsKilledAndStartedAgain(t *testing.T) {
	l, board, device := newBoardLab(t)
	one, two := l.pair()
	two.Shell("ip address add 192.0.2.7/32 dev lo")
	l.Shell("ip route add 192.0.2.0/24 via 10.0.2.2")
	l.settle()
	requireOffloaded := func() {
		// A ping that gave up may still be on the serial line.
		for tries := 0; l.kernelsShare(one, append(hostAddresses(2), "192.0.2.7")...) > 0; tries++ {
			require.Less(t, tries, 3, "the kernel still forwards")
		}
	}
	requireOffloaded()

	before := l.forwardedByKernel()
	ends := []func(){one.pingThroughout("192.0.2.7"), one.pingThroughout(hostAddresses(2)[1])}
	l.offload.End(syscall.SIGKILL)
	one.pingAll(hostAddresses(2)...)
	l.start("--device", device)
	l.settle()
	for _, end := range ends {
		end()
	}
	t.Logf("the kernel forwarded %d packets meanwhile", l.forwardedByKernel()-before)
	requireOffloaded()
	one.reach("10.0.1.1")
	assert.NotContains(t, board.Output(), "sent a frame with")
}
