package softswitch

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
)

// Link is what a port is plugged into.
type Link interface {
	// Close releases the link, after the switch has stopped.
	Close() error
	// carry moves frames both ways until ctx ends or the link fails for good.
	carry(ctx context.Context, p *port) error
	startsUp() bool
}

// Open makes the link that a text such as tap:NAME describes.
func Open(description string) (Link, error) {
	kind, rest, _ := strings.Cut(description, ":")
	if rest != "" {
		switch kind {
		case "tap":
			return openTAP(rest)
		case "punix":
			return listenForPeer(rest)
		case "unix":
			return dialPeer(rest), nil
		case "pcap":
			return openCaptures(rest)
		}
	}
	return nil, fmt.Errorf("%q is not a link; write tap:NAME, punix:PATH, unix:PATH or pcap:in=FILE,out=FILE", description)
}

// PortTraffic counts a port's frames at its link.
type PortTraffic struct {
	Port     int    `json:"port"`
	Received uint64 `json:"received"`
	Sent     uint64 `json:"sent"`
	// Dropped frames left the switch, but met a full queue or a link that was down.
	Dropped uint64 `json:"dropped"`
}

type port struct {
	owner  *Panel
	number int
	link   Link
	output chan []byte

	up                      atomic.Bool
	received, sent, dropped atomic.Uint64
}

func newPort(owner *Panel, number int, link Link) *port {
	p := &port{owner: owner, number: number, link: link, output: make(chan []byte, outputFrames)}
	p.up.Store(link == nil || link.startsUp())
	return p
}

func (p *port) run(ctx context.Context) {
	err := p.link.carry(ctx, p)
	if ctx.Err() == nil {
		p.owner.log("port %d has failed: %v", p.number, err)
		p.setUp(false)
	}
}

func (p *port) setUp(up bool) {
	if p.up.Swap(up) == up {
		return
	}
	p.owner.inside.SetPortUp(p.number, up)
	if up {
		p.owner.log("port %d is up", p.number)
		return
	}
	p.owner.log("port %d is down", p.number)
	for len(p.output) > 0 { // or the next peer would get stale frames
		<-p.output
		p.dropped.Add(1)
	}
}

func (p *port) receive(frame []byte) {
	p.received.Add(1)
	p.owner.inside.Inject(p.number, frame)
}

func (p *port) send(frame []byte) {
	if p.link == nil {
		return
	}
	if p.up.Load() && len(frame) <= longestFrame {
		select {
		case p.output <- frame:
			return
		default:
		}
	}
	p.dropped.Add(1)
}

// pump runs a link's two directions until one fails or ctx ends. interrupt must make both return.
func (p *port) pump(ctx context.Context, read func() ([]byte, error), write func([]byte) error, interrupt func()) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	context.AfterFunc(ctx, interrupt)
	reading := make(chan struct{})
	go func() {
		defer close(reading)
		for ctx.Err() == nil {
			frame, err := read()
			if err != nil {
				fail(err)
				return
			}
			p.receive(frame)
		}
	}()
	fail(p.drain(ctx, write))
	<-reading
	return context.Cause(ctx)
}

// drain writes the output queue until ctx ends.
func (p *port) drain(ctx context.Context, write func([]byte) error) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case frame := <-p.output:
			if err := p.deliver(frame, write); err != nil {
				return err
			}
		}
	}
}

// errRefused is a link's way to drop one frame, and go on.
var errRefused = errors.New("the link refused a frame")

func (p *port) deliver(frame []byte, write func([]byte) error) error {
	err := write(frame)
	if err == nil {
		p.sent.Add(1)
		return nil
	}
	p.dropped.Add(1)
	if errors.Is(err, errRefused) {
		return nil
	}
	return err
}
