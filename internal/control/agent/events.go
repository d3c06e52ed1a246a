package agent

import (
	"fmt"
	"time"

	"fsngen/internal/control/openflow"
	"fsngen/table"
)

// rule is how the hardware names a flow.
type rule struct{ table, number int }

// origin is what a packet-in says of the flow that sent it.
type origin struct {
	cookie uint64
	miss   bool
}

// tokenBucket starts full, and holds a second's worth.
type tokenBucket struct {
	tokens float64
	at     time.Time
}

func (b *tokenBucket) take(now time.Time, rate int) bool {
	b.tokens, b.at = min(b.tokens+now.Sub(b.at).Seconds()*float64(rate), float64(rate)), now
	if b.tokens < 1 {
		return false
	}
	b.tokens--
	return true
}

// PacketIn offers the controllers a copy of a frame that left by port 0, with the table and rule number that came
// with it. Unless those are of a flow that outputs to the controller, the packet-in names no flow. It never blocks.
func (a *Agent) PacketIn(inPort, tableNumber, ruleNumber int, frame []byte) {
	p := openflow.PacketIn{InPort: uint32(inPort), Table: openflow.AllTables, Cookie: openflow.NoCookie, Frame: frame}
	if !a.hasPort(uint64(inPort)) {
		p.InPort = table.PortController
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if from, known := a.origins[rule{tableNumber, ruleNumber}]; known {
		p.Table, p.Cookie, p.Miss = tableNumber, from.cookie, from.miss
	}
	taken := false
	if len(frame) <= openflow.MaxPacketInBytes && len(a.connections) > 0 && a.packetIns.take(a.now(), a.options.PacketInRate) {
		m := p.Message()
		for c := range a.connections {
			// The other half is kept for the events that must not be lost.
			if c.async.Wants(c.role, m) && c.events+len(m) <= a.options.QueueBytes/2 {
				a.enqueue(c, m, &c.events)
				taken = true
			}
		}
	}
	if !taken {
		a.counts.PacketInsDropped++
	}
}

// announce tells of a change every controller that wants to know, with mu held. One that has no room is cut off, and so knows to ask afresh.
func (a *Agent) announce(m openflow.Message) {
	for c := range a.connections {
		if !c.async.Wants(c.role, m) {
			continue
		} else if c.events+len(m) <= a.options.QueueBytes {
			a.enqueue(c, m, &c.events)
		} else {
			delete(a.connections, c)
			c.end(errSlowReader)
		}
	}
}

// SetPortUp records a port's link, and tells the controllers if it has changed. Ports start up.
func (a *Agent) SetPortUp(port int, up bool) { a.SetLink(port, up, 0) }

// SetLink is SetPortUp for a full-duplex link whose speed is known.
func (a *Agent) SetLink(port int, up bool, mbps int) {
	if !up {
		mbps = 0
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if number := uint32(port); a.hasPort(uint64(port)) && (a.down[number] == up || a.mbps[number] != mbps) {
		a.down[number], a.mbps[number] = !up, mbps
		a.announce(a.describePort(number).Status())
	}
}

func (a *Agent) hasPort(port uint64) bool { return port >= 1 && port <= uint64(a.design.Switch.Ports) }

// describePort needs mu held. The address is a local one, made of the datapath's and the port's numbers.
func (a *Agent) describePort(number uint32) openflow.Port {
	id := a.options.DatapathID
	address := [6]byte{2, byte(id >> 24), byte(id >> 16), byte(id >> 8), byte(id), byte(number)}
	return openflow.Port{Number: number, Address: address, Name: fmt.Sprint("port", number), Up: !a.down[number], Mbps: a.mbps[number]}
}
