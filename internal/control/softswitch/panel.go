package softswitch

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"fsngen/golden"
)

// Links holds links by their ports.
type Links map[int]Link

// Open adds the links of flags such as 1=tap:h1. check refuses a port that cannot have one.
func (l Links) Open(flags []string, check func(port int) error) error {
	for _, flag := range flags {
		if err := l.open(flag, check); err != nil {
			return fmt.Errorf("--port %s: %w", flag, err)
		}
	}
	return nil
}

func (l Links) open(flag string, check func(port int) error) error {
	digits, description, _ := strings.Cut(flag, "=")
	number, err := strconv.Atoi(digits)
	if strings.EqualFold(digits, "local") {
		number = golden.LocalPort
	} else if err != nil {
		return errors.New("write a port's number and its link, such as 1=tap:h1")
	}
	if err := check(number); err != nil {
		return err
	}
	if l[number] != nil {
		return fmt.Errorf("port %d has a link already", number)
	}
	link, err := Open(description)
	if err == nil {
		l[number] = link
	}
	return err
}

// Inside is what lies behind a panel. Its methods may wait, which holds up the link.
type Inside interface {
	Inject(inPort int, frame []byte)
	SetPortUp(port int, up bool)
}

// Panel is a row of ports, some of which have links.
type Panel struct {
	ports  []*port // port 1 first, and LOCAL last if it has a link
	inside Inside
	log    func(format string, args ...any)
}

// NewPanel makes ports 1 to ports. Those without a link are up, and lead nowhere. The links remain the caller's to close.
func NewPanel(ports int, links Links) *Panel {
	panel := &Panel{}
	for number := 1; number <= ports; number++ {
		panel.ports = append(panel.ports, newPort(panel, number, links[number]))
	}
	if link := links[golden.LocalPort]; link != nil {
		panel.ports = append(panel.ports, newPort(panel, golden.LocalPort, link))
	}
	return panel
}

// Run carries frames over the links until ctx ends, or all have failed. It may be called once. A link that
// fails is logged, and costs only its port.
func (panel *Panel) Run(ctx context.Context, inside Inside, log func(format string, args ...any)) {
	panel.inside, panel.log = inside, log
	var links sync.WaitGroup
	for _, p := range panel.ports {
		if p.link != nil {
			inside.SetPortUp(p.number, p.up.Load())
			links.Go(func() { p.run(ctx) })
		}
	}
	links.Wait()
}

// Up says whether a port is up.
func (panel *Panel) Up(port int) bool { return panel.ports[port-1].up.Load() }

// Send queues a frame on a port's link. It never waits: a full queue drops the frame.
func (panel *Panel) Send(port int, frame []byte) {
	if at := min(port, len(panel.ports)) - 1; at >= 0 && panel.ports[at].number == port {
		panel.ports[at].send(frame)
	}
}

// Traffic returns the frames that have crossed each port that has a link.
func (panel *Panel) Traffic() []PortTraffic {
	all := []PortTraffic{}
	for _, p := range panel.ports {
		if p.link != nil {
			all = append(all, PortTraffic{p.number, p.received.Load(), p.sent.Load(), p.dropped.Load()})
		}
	}
	return all
}
