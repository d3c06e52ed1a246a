package routertest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/control/offload"
	"fsngen/internal/test/netlab"
)

// startBIRD returns the command that controls it.
func startBIRD(t *testing.T, n netlab.Namespace, config string) (birdc string) {
	dir := netlab.SocketDir(t)
	path, socket := filepath.Join(dir, "bird.conf"), filepath.Join(dir, "control")
	require.NoError(t, os.WriteFile(path, []byte("log stderr all;\nprotocol device {}\n"+config), 0o666))
	netlab.Start(t, n.In("bird", "-f", "-c", path, "-s", socket)...).Await("Started")
	return "birdc -s " + socket
}

const announced = 2000

func announcedNetwork(i int) string { return fmt.Sprintf("64.%d.%d.", i/100, i%100*2) }

// startPeer announces the networks in two halves, and answers for every address in them.
func startPeer(h host, port int) (birdc string) {
	config := fmt.Sprintf("router id 10.0.%d.2;\n", port)
	for half, name := range []string{"lower", "upper"} {
		config += "protocol static " + name + " { ipv4;\n"
		for i := range announced / 2 {
			config += "route " + announcedNetwork(half*announced/2+i) + "0/24 blackhole;\n"
		}
		config += "}\n"
	}
	h.Shell("ip route add local 64.0.0.0/8 dev lo")
	return startBIRD(h.t, h.Namespace, config+fmt.Sprintf(
		"protocol bgp { local as 6500%d; neighbor 10.0.%[1]d.1 as 65000; connect delay time 1; ipv4 { import none; export all; }; }\n", port))
}

func TestRoutesLearnedOverBGPReachTheHardwareAndMove(t *testing.T) {
	l := newLab(t)
	netlab.Need(t, "bird", "birdc")
	client, preferred, spare := l.addHost(1), l.addHost(2), l.addHost(3)
	birdc := startPeer(preferred, 2)
	startPeer(spare, 3)
	config := "router id 10.0.1.1;\nprotocol kernel { ipv4 { export all; }; }\n"
	for port := 2; port <= 3; port++ {
		config += fmt.Sprintf("protocol bgp { local as 65000; neighbor 10.0.%d.2 as 6500%[1]d; connect delay time 1; default bgp_local_pref %d; "+
			"ipv4 { import all; export none; }; }\n", port, 200-port)
	}
	ownBirdc := startBIRD(t, l.Namespace, config)
	require.Eventually(t, func() bool {
		return strings.Contains(l.Shell(ownBirdc+" show route count"), fmt.Sprint(2*announced, " of"))
	}, patience, 100*time.Millisecond)
	awaitRoutes := func(port, count int) {
		t.Helper()
		require.Eventually(t, func() bool {
			return strings.Count(l.Shell(fmt.Sprint("ip route show proto bird dev fsn", port)), "\n") == count
		}, patience, 100*time.Millisecond)
		l.settle()
	}
	// served requires that a host, through the hardware alone, gets the pings for some of the networks.
	served := func(by host, first, count int) {
		t.Helper()
		var addresses []string
		for i := first; i < first+count; i += 97 {
			addresses = append(addresses, announcedNetwork(i)+"9")
		}
		before := counted(t, by.Namespace, "IcmpInEchos")
		assert.Zero(t, l.kernelsShare(client, addresses...))
		assert.Equal(t, before+pings*len(addresses), counted(t, by.Namespace, "IcmpInEchos"))
	}
	client.reach("10.0.2.2", "2001:db8:3::2")
	awaitRoutes(2, announced)
	s := l.await("all are in the hardware", func(s offload.Status) bool { return s.Routes.Offloaded > announced })
	assert.Zero(t, s.Routes.NoRoom)
	served(preferred, 0, announced)

	end := client.pingThroughout(announcedNetwork(announced-1) + "9")
	preferred.Shell(birdc + " disable lower")
	awaitRoutes(3, announced/2)
	served(spare, 0, announced/2)
	end()

	end = client.pingThroughout("2001:db8:3::2")
	preferred.cable.Close()
	awaitRoutes(3, announced)
	end()
	served(spare, 0, announced)
}
