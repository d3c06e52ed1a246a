package routertest

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vishvananda/netlink"

	"fsngen/internal/control/offload"
	"fsngen/internal/test/netlab"
)

// probed is a router with the test at the end of each wire.
type probed struct {
	netlab.Namespace
	wires  []wire
	echoes chan struct{}

	lock sync.Mutex
	left []departure
}

type departure struct {
	port  int
	frame []byte
}

// marker is the payload of the pings that keep the test from running ahead of a router.
var marker = []byte("the end of a burst of probes")

func (p *probed) listen(port int, w wire) {
	p.wires = append(p.wires, w)
	go func() {
		for frame, err := w.receive(); err == nil; frame, err = w.receive() {
			if bytes.HasSuffix(frame, marker) {
				p.echoes <- struct{}{}
				continue
			}
			p.lock.Lock()
			p.left = append(p.left, departure{port, frame})
			p.lock.Unlock()
		}
	}()
}

func (p *probed) sendBurst(t *testing.T, port int, frames [][]byte) {
	ping := serialize(
		&layers.Ethernet{SrcMAC: neighbourMAC(port, 2), DstMAC: routerMAC(port), EthernetType: layers.EthernetTypeIPv4},
		&layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolICMPv4, SrcIP: onLink(0, port, 2).AsSlice(), DstIP: onLink(0, port, 1).AsSlice()},
		&layers.ICMPv4{TypeCode: layers.CreateICMPv4TypeCode(layers.ICMPv4TypeEchoRequest, 0)}, gopacket.Payload(marker))
	for _, frame := range append(frames, ping) {
		require.NoError(t, p.wires[port-1].send(frame))
	}
	select {
	case <-p.echoes:
	case <-time.After(patience):
		t.Fatal("the router did not answer a ping")
	}
}

// twins are our router and a plain Linux one, with the same configuration.
type twins struct {
	*lab
	ours, plain *probed
	// paths has the neighbours of each destination's route, by the plain router's own lookup.
	paths map[netip.Addr][]string
}

func newTwins(t *testing.T) *twins {
	l := newLab(t)
	w := &twins{lab: l, ours: &probed{Namespace: l.Namespace}, plain: &probed{Namespace: newNamespace(t)}}
	w.ours.echoes, w.plain.echoes = make(chan struct{}, 1), make(chan struct{}, 1)
	for port := 1; port <= ports; port++ {
		w.ours.listen(port, l.plug(port))
		w.plain.listen(port, newTAP(t, w.plain.Namespace, fmt.Sprint("fsn", port)))
	}
	configure(w.plain.Namespace, ports)
	for port := 1; port <= ports; port++ {
		awaitLink(t, w.plain.Namespace, port)
		// A neighbour that never answers is asked for once.
		w.both(fmt.Sprintf("for family in ipv4 ipv6; do echo 3000000 >/proc/sys/net/$family/neigh/fsn%d/retrans_time_ms; done", port))
	}
	w.both("for place in /proc/sys/net/ipv4/conf/*; do echo 0 >$place/send_redirects; done")
	w.apply(baseTable())
	return w
}

func (w *twins) both(script string) {
	w.ours.Shell(script)
	w.plain.Shell(script)
}

func (w *twins) apply(commands []string) {
	batch(w.t, w.ours.Namespace, commands)
	batch(w.t, w.plain.Namespace, commands)
}

// compare sends both routers the same frames, and requires the same of each port. It returns how many left.
func (w *twins) compare(d *drawer, count int) (left int) {
	const burst = 50
	w.paths = map[netip.Addr][]string{}
	for range count / burst {
		port, frames := 1+d.IntN(ports), make([][]byte, burst)
		for i := range frames {
			frames[i] = d.frame(port)
		}
		w.ours.sendBurst(w.t, port, frames)
		w.plain.sendBurst(w.t, port, frames)
	}
	surplus := map[string]int{}
	for deadline := time.Now().Add(10 * time.Second); left == 0 || len(surplus) > 0 && time.Now().Before(deadline); {
		time.Sleep(200 * time.Millisecond)
		for _, text := range w.take(w.ours) {
			surplus[text]++
		}
		for _, text := range w.take(w.plain) {
			surplus[text]--
			left++
		}
		maps.DeleteFunc(surplus, func(_ string, n int) bool { return n == 0 })
	}
	for _, text := range slices.Sorted(maps.Keys(surplus))[:min(len(surplus), 10)] {
		w.t.Errorf("one of %d differences: ours sent %+d of %.260s", len(surplus), surplus[text], text)
	}
	return left
}

// take describes what has left a router, without what two Linux routers would not agree on.
func (w *twins) take(p *probed) (texts []string) {
	const listenerReport, redirect = 143, 137
	p.lock.Lock()
	left := p.left
	p.left = nil
	p.lock.Unlock()
	for _, d := range left {
		packet := gopacket.NewPacket(d.frame, layers.LayerTypeEthernet, gopacket.NoCopy)
		// Listener reports follow a timer, and redirects depend on the path.
		if icmp, is := packet.Layer(layers.LayerTypeICMPv6).(*layers.ICMPv6); is && slices.Contains([]uint8{listenerReport, redirect}, icmp.TypeCode.Type()) {
			continue
		}
		way, ip := fmt.Sprintf("port %d %x", d.port, d.frame[:12]), d.frame[ethernetBytes:]
		var destination netip.Addr
		switch layers.EthernetType(binary.BigEndian.Uint16(d.frame[12:])) {
		case layers.EthernetTypeIPv4:
			if destination = netip.AddrFrom4([4]byte(ip[16:])); ip[12] == 10 && ip[15] == 1 {
				// The router draws its own packets' identification at random, and the checksum follows.
				clear(ip[4:6])
				clear(ip[10:12])
			}
		case layers.EthernetTypeIPv6:
			destination = netip.AddrFrom16([16]byte(ip[24:]))
		}
		if destination.IsValid() && slices.Contains(w.pathsTo(destination), way) {
			way = "a path"
		}
		texts = append(texts, fmt.Sprintf("%s %x", way, d.frame[12:]))
	}
	return texts
}

// pathsTo is empty unless there are several.
func (w *twins) pathsTo(destination netip.Addr) []string {
	if paths, known := w.paths[destination]; known {
		return paths
	}
	w.paths[destination] = nil
	w.plain.Do(func() error {
		routes, _ := netlink.RouteGetWithOptions(destination.AsSlice(), &netlink.RouteGetOptions{FIBMatch: true}) // there may be none
		for _, route := range routes {
			for _, path := range route.MultiPath {
				port, number := linkAndNumber(path.Gw)
				w.paths[destination] = append(w.paths[destination], fmt.Sprintf("port %d %x%x", port, []byte(neighbourMAC(port, number)), []byte(routerMAC(port))))
			}
		}
		return nil
	})
	return w.paths[destination]
}

// linkAndNumber undoes onLink, for the neighbours that are known.
func linkAndNumber(address net.IP) (port, number int) {
	if v4 := address.To4(); v4 != nil {
		return int(v4[2]), int(v4[3])
	}
	return int(address[5]), int(address[15])
}

func routedByHardware(s offload.Status) (sum int) {
	for _, port := range s.Ports {
		sum += int(port.TxPackets)
	}
	return sum
}

func TestEveryPortSendsWhatPlainLinuxSends(t *testing.T) {
	const tables, routes, frames = 5, 300, 4000
	for seed := range uint64(tables) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w, d := newTwins(t), newDrawer(seed)
			// Without this mode a route names its next-hop object and no more.
			w.Shell(fmt.Sprintf("echo %d >/proc/sys/net/ipv4/nexthop_compat_mode", seed%2))
			w.apply(d.routes(routes))
			if seed%2 == 0 {
				w.apply([]string{"route add default via 10.0.3.5", "route add default via 2001:db8:2::5"})
			}
			assert.Zero(t, w.settle().Routes.NoRoom)
			left := w.compare(d, frames)
			s := w.await("the hardware has counted its share", func(s offload.Status) bool { return routedByHardware(s) > frames/4 })
			t.Logf("%d frames in, %d out, %d of them by the hardware", frames, left, routedByHardware(s))
		})
	}
}

func TestRoutesThatDoNotFitGoWhereLinuxSendsThem(t *testing.T) {
	w, d := newTwins(t), newDrawer(9)
	w.apply(append(d.routes(12000), "route add default via 10.0.3.5", "route add default via 2001:db8:2::5"))
	s := w.settle()
	t.Log(s.Routes)
	assert.Greater(t, s.Routes.NoRoom, s.Routes.Offloaded)
	assert.Greater(t, s.Routes.Offloaded, 500)
	w.offload.Await(`[1-9]\d+ for lack of room`)
	w.compare(d, 6000)
	w.await("the hardware has routed some", func(s offload.Status) bool { return routedByHardware(s) > 200 })

	w.both("ip nexthop flush; ip route flush root 32.0.0.0/3; ip -6 route flush root 2400::/8")
	d.prefixes = [2][]netip.Prefix{}
	w.apply(d.routes(300))
	assert.Zero(t, w.settle().Routes.NoRoom)
	w.compare(d, 1000)
}
