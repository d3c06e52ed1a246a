package agent

import (
	"slices"
	"time"

	"fsngen/internal/control/openflow"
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

// Arrival is a frame that left by port 0, and what the hardware says of it.
type Arrival struct {
	InPort, Table, Rule int
	Metadata            uint64
	// Expired and Bridged are as in golden.FrameOutput.
	Expired, Bridged bool
	Frame            []byte
}

// PacketIn offers the controllers a frame. Unless its table and rule are those of a flow that can send it, the
// packet-in names no flow. It never blocks.
func (a *Agent) PacketIn(in Arrival) {
	frame := in.Frame
	p := openflow.PacketIn{InPort: a.wirePort(in.InPort), Table: openflow.AllTables, Cookie: openflow.NoCookie, Metadata: in.Metadata, Expired: in.Expired, Frame: frame}
	if in.Bridged {
		a.bridgeFrame(p.InPort, frame)
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if from, known := a.origins[rule{in.Table, in.Rule}]; known {
		p.Table, p.Cookie, p.Miss = in.Table, from.cookie, from.miss
	}
	if l := a.links[p.InPort]; l != nil && l.config&openflow.NoPacketIn != 0 && p.Miss {
		return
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

// setAsync has the hardware send frames whose TTL has run out, from when a controller first asks for them.
func (a *Agent) setAsync(c *connection, wanted openflow.Async) error {
	if !a.design.Switch.Managed {
		wanted = wanted.WithoutExpired()
	}
	a.options.Lock.Lock()
	defer a.options.Lock.Unlock()
	a.mu.Lock()
	c.async = wanted
	a.mu.Unlock()
	return a.writeSettings()
}

// announce tells of a change every controller that wants to know, but for some, with mu held. One that has no
// room is cut off, and so knows to ask afresh.
func (a *Agent) announce(m openflow.Message, except ...*connection) {
	for c := range a.connections {
		if !c.async.Wants(c.role, m) || slices.Contains(except, c) {
			continue
		} else if c.events+len(m) <= a.options.QueueBytes {
			a.enqueue(c, m, &c.events)
		} else {
			delete(a.connections, c)
			c.end(errSlowReader)
		}
	}
}
