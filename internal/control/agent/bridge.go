package agent

import (
	"bytes"
	"maps"
	"time"

	"fsngen/golden"
	"fsngen/table"
)

// The bridge forgets a host after so long, and learns none beyond so many.
const hostAge, mostHosts = 5 * time.Minute, 8192

// bridge is where NORMAL has last seen each host.
type bridge map[host]sighting

type host struct{ vlan, address uint64 }

type sighting struct {
	port uint32
	at   time.Time
}

// linkLocal begins the addresses that no bridge passes on, such as those of LLDP and the spanning tree.
var linkLocal = []byte{0x01, 0x80, 0xc2, 0, 0}

func isGroupAddress(address uint64) bool { return address>>40&1 != 0 }

func (b bridge) forget(port uint32) {
	maps.DeleteFunc(b, func(_ host, s sighting) bool { return s.port == port })
}

func (b bridge) expire(now time.Time) {
	maps.DeleteFunc(b, func(_ host, s sighting) bool { return now.Sub(s.at) >= hostAge })
}

// bridgeFrame learns a frame's source, and sends it to its destination's port or, failing that, to every other.
func (a *Agent) bridgeFrame(inPort uint32, frame []byte) {
	if len(frame) < ethernetHeaderBytes || bytes.HasPrefix(frame, linkLocal) && frame[5] < 0x10 {
		return
	}
	header := golden.ParseFrame(frame)
	vlan := header[table.VLANVID].Lo &^ table.VLANPresent
	source, destination := host{vlan, header[table.EthSrc].Lo}, host{vlan, header[table.EthDst].Lo}
	a.mu.Lock()
	if _, known := a.bridge[source]; (known || len(a.bridge) < mostHosts) && !isGroupAddress(source.address) && a.links[inPort] != nil {
		a.bridge[source] = sighting{inPort, a.now()}
	}
	var ports []uint32
	seen, known := a.bridge[destination]
	for _, number := range a.portNumbers() {
		if number != inPort && a.links[number].forwards() && (!known || number == seen.port) {
			ports = append(ports, number)
		}
	}
	a.mu.Unlock()
	for _, number := range ports {
		a.send(number, frame)
	}
}
