package serve

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/golden"
	"fsngen/internal/control/agent"
	"fsngen/internal/control/softswitch"
)

// linkPoll is how often a board's links are read, and how long a board that does not answer is left alone.
const linkPoll = 250 * time.Millisecond

// boardPorts is the agent's datapath on a board whose serial line carries frames.
type boardPorts struct {
	line *serial.Port
	log  func(format string, args ...any)
	// failing says that the last packet-out was lost, so that a run of them is logged once.
	failing atomic.Bool
}

// newBoardPorts returns nil for a bus that carries no frames.
func newBoardPorts(bus device.Bus, log func(format string, args ...any)) *boardPorts {
	if line, is := bus.(*serial.Port); is && line.HasControllerPort() {
		return &boardPorts{line: line, log: log}
	}
	return nil
}

// Send discards what is for the LOCAL port, which leads nowhere on a board.
func (b *boardPorts) Send(port int, frame []byte) {
	if port != golden.LocalPort {
		b.note(b.line.Send(port, frame))
	}
}

func (b *boardPorts) Inject(inPort int, frame []byte) { b.note(b.line.Inject(inPort, frame)) }

func (b *boardPorts) note(err error) {
	if was := b.failing.Swap(err != nil); err != nil && !was {
		b.log("a packet-out was dropped: %v", err)
	}
}

// prepare ends a loopback test that was cut short, and learns the links before any controller asks.
func (b *boardPorts) prepare(a *agent.Agent) error {
	if err := b.line.Divert(false); err != nil && !errors.Is(err, serial.ErrNoEthernet) {
		return err
	}
	return b.readLinks(a)
}

func (b *boardPorts) readLinks(a *agent.Agent) error {
	links, err := b.line.Links()
	for _, link := range links {
		a.SetLink(link.Port, link.Up, link.Mbps)
	}
	return err
}

// run brings packet-ins and link changes to the agent until ctx ends. The agent reports and mends a board that is away.
func (b *boardPorts) run(ctx context.Context, a *agent.Agent) error {
	for ctx.Err() == nil {
		turn, end := context.WithTimeout(ctx, linkPoll)
		for err := b.readLinks(a); err == nil; {
			var frame serial.Frame
			if frame, err = b.line.Receive(turn); err == nil && !frame.Diverted {
				a.PacketIn(agent.Arrival{InPort: frame.InPort, Table: frame.Table, Rule: frame.Rule, Metadata: frame.Metadata, Expired: frame.Expired, Frame: frame.Data})
			}
		}
		<-turn.Done()
		end()
	}
	return nil
}

// count adds the board's own counts, since it started, to a summary. A board that is away adds none.
func (b *boardPorts) count(summary *Summary) {
	if drops, err := b.line.Drops(); err == nil {
		summary.BoardDrops = &drops
	}
	links, _ := b.line.Links()
	for _, link := range links {
		if c, err := b.line.EthernetCounts(link.Port); err == nil {
			dropped := uint64(c.SendNoRoom) + uint64(c.DroppedDown) + uint64(c.Underruns)
			summary.Ports = append(summary.Ports, softswitch.PortTraffic{Port: link.Port, Received: uint64(c.Received), Sent: uint64(c.Sent), Dropped: dropped})
		}
	}
}
