package servetest

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/netlab"
)

const faucetHosts = 100

var faucetMAC = net.HardwareAddr{0x0e, 0, 0, 0, 0, 1}

// faucetHost is on one of the example's four ports, in turn.
type faucetHost byte

func (h faucetHost) port() string          { return fmt.Sprint(1 + h%4) }
func (h faucetHost) mac() net.HardwareAddr { return net.HardwareAddr{2, 0, 0, 0, 7, byte(h)} }
func (h faucetHost) ip() net.IP            { return net.IP{10, 0, 100 + 100*byte(h%4/2), 1 + byte(h)} }

func serialized(t *testing.T, stack ...gopacket.SerializableLayer) []byte {
	buffer := gopacket.NewSerializeBuffer()
	require.NoError(t, gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, stack...))
	return buffer.Bytes()
}

// arp is a request for the gateway's address, or a reply to it.
func (h faucetHost) arp(t *testing.T, operation uint16, to net.HardwareAddr) []byte {
	return serialized(t, &layers.Ethernet{SrcMAC: h.mac(), DstMAC: to, EthernetType: layers.EthernetTypeARP}, &layers.ARP{
		AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: operation,
		SourceHwAddress: h.mac(), SourceProtAddress: h.ip(), DstHwAddress: to, DstProtAddress: append(h.ip()[:3], 254),
	})
}

func (h faucetHost) datagram(t *testing.T, to faucetHost, src, dst net.HardwareAddr, ttl uint8) []byte {
	ip, udp := &layers.IPv4{Version: 4, TTL: ttl, Protocol: layers.IPProtocolUDP, SrcIP: h.ip(), DstIP: to.ip()}, &layers.UDP{SrcPort: 7, DstPort: 9}
	require.NoError(t, udp.SetNetworkLayerForChecksum(ip))
	return serialized(t, &layers.Ethernet{SrcMAC: src, DstMAC: dst, EthernetType: layers.EthernetTypeIPv4}, ip, udp, gopacket.Payload(make([]byte, 32)))
}

// await skips floods, and Faucet's own frames, until one comes that a test wants.
func (c *cable) await(wanted func(frame []byte) bool) (frame []byte) {
	c.t.Helper()
	deadline := time.Now().Add(patience)
	for frame = c.next(); !wanted(frame); frame = c.next() {
		require.True(c.t, time.Now().Before(deadline), "the frame did not come")
	}
	return frame
}

// Faucet, with the example's configuration, learns a hundred hosts on the general switch and routes between them, with no error.
func TestFaucet(t *testing.T) {
	for _, hardware := range []string{"Open vSwitch", "GenericTFM"} {
		t.Run(hardware, func(t *testing.T) {
			t.Parallel()
			runFaucet(t, hardware)
		})
	}
}

func startFaucet(t *testing.T, in netlab.Namespace, hardware string) *netlab.Process {
	bin, err := filepath.Abs("../../../.tools/faucet-venv/bin")
	require.NoError(t, err)
	netlab.Need(t, filepath.Join(bin, "faucet"))
	text, err := os.ReadFile("../../../examples/faucet/faucet.yaml")
	require.NoError(t, err)
	config := filepath.Join(t.TempDir(), "faucet.yaml")
	// These hosts never answer again, so they must not time out on a slow machine.
	settings := fmt.Sprintf("%q\n    timeout: 7500\n    arp_neighbor_timeout: 3600", hardware)
	require.NoError(t, os.WriteFile(config, bytes.Replace(text, []byte(`"Open vSwitch"`), []byte(settings), 1), 0o600))
	return netlab.Start(t, in.In("env", "PATH="+bin+":"+os.Getenv("PATH"), "PYTHONUNBUFFERED=1", "PYTHONWARNINGS=ignore", "FAUCET_CONFIG="+config, "FAUCET_LOG=STDOUT",
		"FAUCET_EXCEPTION_LOG=STDERR", "FAUCET_PROMETHEUS_ADDR=127.0.0.1", "faucet", "--ryu-ofp-listen-host", "127.0.0.1")...)
}

// learnHosts makes some hosts ask for their gateway, and again whenever the flows have stood still for a while.
func learnHosts(t *testing.T, w *wired, first, end faucetHost) {
	const askAfter = 5 * time.Second
	var changed time.Time
	for deadline, flowCount := time.Now().Add(patience), 0; ; time.Sleep(300 * time.Millisecond) {
		flows := w.ofctl("dump-flows")
		var missing []faucetHost
		for h := first; h < end; h++ {
			// Each gets a flow for its source address and one for its destination address, and a route in both VLANs.
			if strings.Count(flows, h.mac().String()) < 4 {
				missing = append(missing, h)
			}
		}
		if len(missing) == 0 {
			return
		}
		require.NotContains(t, w.Output(), "was refused")
		require.True(t, time.Now().Before(deadline), "hosts %v were not learned", missing)
		if count := strings.Count(flows, "actions="); time.Since(changed) > askAfter {
			for _, h := range missing {
				w.cables[h.port()].send(h.arp(t, layers.ARPRequest, layers.EthernetBroadcast), h.arp(t, layers.ARPReply, faucetMAC))
			}
			changed = time.Now()
		} else if count != flowCount {
			changed, flowCount = time.Now(), count
		}
	}
}

func runFaucet(t *testing.T, hardware string) {
	core := netlab.NewNamespace(t)
	w := serveGeneral(t, core.In(), []string{"1", "2", "3", "4"}, "--datapath-id", "1", "--controller", "tcp:127.0.0.1:6653")
	faucet := startFaucet(t, core, hardware)
	faucet.Await("Cold start")
	// The first host's frames may come before Faucet's flows. The others come a few at a time, as Faucet limits its packet-ins.
	learnHosts(t, w, 0, 1)
	for first := faucetHost(1); first < faucetHosts; first += 11 {
		learnHosts(t, w, first, first+11)
	}
	answer := w.cables["1"].await(func(frame []byte) bool { return bytes.HasPrefix(frame, faucetHost(0).mac()) })
	assert.Equal(t, []byte(faucetMAC), answer[6:12])

	for from := range faucetHost(faucetHosts) {
		neighbour, stranger := from^1, from^2
		bridged := from.datagram(t, neighbour, from.mac(), neighbour.mac(), 64)
		w.cables[from.port()].send(bridged, from.datagram(t, stranger, from.mac(), faucetMAC, 64))
		isDatagram := func(frame []byte) bool { return frame[12] == 8 && frame[13] == 0 }
		require.Equal(t, bridged, w.cables[neighbour.port()].await(isDatagram))
		require.Equal(t, from.datagram(t, stranger, faucetMAC, stranger.mac(), 63), w.cables[stranger.port()].await(isDatagram))
	}
	t.Logf("%d flows", strings.Count(w.ofctl("dump-flows"), "actions="))
	assert.NotRegexp(t, `OFError|Traceback|datapath down`, faucet.Output())
	assert.Zero(t, w.End(syscall.SIGTERM))
	assert.NotRegexp(t, `was refused| ERROR`, w.Output())
}
