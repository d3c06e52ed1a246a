// Package serve joins an OpenFlow agent to its control channels, and to a simulated switch or a board.
package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/hdlgen"
	"fsngen/internal/control/agent"
	"fsngen/internal/control/softswitch"
	"fsngen/sim/verilator"
)

// Config describes a switch to serve.
type Config struct {
	Design *hdlgen.Design
	// Board reaches the design on a board. If it is nil, the design is simulated.
	Board device.Bus
	// Tables are loaded before any controller is heard. FullAt, if set, is too.
	Tables     hdlgen.Tables
	FullAt     *int
	DatapathID uint64
	// Listen and Controllers are spelled as for Open vSwitch. With neither, it listens on loopback.
	Listen, Controllers []string
	TLS                 TLSFiles
	// Ports holds texts such as 1=tap:h1. Links holds links that are already open, and that Close will close.
	Ports []string
	Links map[int]softswitch.Link

	Log      hclog.Logger
	Progress io.Writer
}

// Server is a switch that is ready to run.
type Server struct {
	// Targets holds each listener's address, as ovs-ofctl takes it.
	Targets []string

	log       hclog.Logger
	links     softswitch.Links
	listeners []net.Listener
	dialers   []func(context.Context) (net.Conn, error)
	simulated *softswitch.Switch // nil for a board
	board     *boardPorts        // nil unless frames cross the serial line
	driver    *device.Device
	agent     *agent.Agent
}

// Summary counts what a Server has carried.
type Summary struct {
	Messages agent.Counts             `json:"messages"`
	Ports    []softswitch.PortTraffic `json:"ports"`
	// BoardDrops is the frames for the controller that a board had no room for.
	BoardDrops *serial.Drops `json:"board_drops,omitempty"`
}

// Open does all that can fail by a user's mistake, and the slow build of a simulator last.
func Open(ctx context.Context, c Config) (*Server, error) {
	s := &Server{log: cmp.Or(c.Log, hclog.NewNullLogger()), links: map[int]softswitch.Link{}}
	maps.Copy(s.links, c.Links)
	if err := s.open(ctx, c); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Server) open(ctx context.Context, c Config) (err error) {
	switch {
	case c.Board == nil && c.Design.Switch == nil:
		return fmt.Errorf("%s has no switch; generate it with --blocks switch, or give --device for a board's tables", c.Design.Dir)
	case c.Board != nil && len(c.Ports)+len(c.Links) > 0:
		return errors.New("a board's ports are its own jacks; leave out --port, or give it to fsngen board")
	}
	if err := s.openChannels(c); err != nil {
		return err
	}
	if err := s.links.Open(c.Ports, func(port int) error { return softswitch.CheckPort(c.Design, port) }); err != nil {
		return err
	}
	bus, options := c.Board, agent.Options{DatapathID: c.DatapathID, Lock: new(sync.Mutex), Log: s.logf}
	if bus == nil {
		if s.simulated, err = softswitch.Start(ctx, c.Design, s.links, c.Progress); err != nil {
			return err
		}
		bus, options.Datapath, options.Lock = s.simulated.Simulator, s.simulated, s.simulated
		options.Learns, s.simulated.Rested = true, func(rest time.Duration) error { return s.driver.CreditMeters(rest) }
	} else {
		options.Reconnect = reconnector(bus)
		if s.board = newBoardPorts(bus, s.logf); s.board != nil {
			options.Datapath = s.board
		} else {
			s.log.Warn("this bitstream has no controller port, so there are no packet-ins or packet-outs")
		}
	}
	if s.driver, err = device.Open(c.Design, bus, device.Options{}); err != nil {
		return err
	}
	if err := s.load(c); err != nil {
		return err
	}
	if s.agent, err = agent.New(c.Design, s.driver, options); err != nil || s.board == nil {
		return err
	}
	return s.board.prepare(s.agent)
}

func (s *Server) openChannels(c Config) error {
	if len(c.Listen)+len(c.Controllers) == 0 {
		c.Listen = []string{"ptcp:"}
	}
	var endpoints []endpoint
	for i, text := range slices.Concat(c.Listen, c.Controllers) {
		parse := parseController
		if i < len(c.Listen) {
			parse = parseListener
		}
		e, err := parse(text)
		if err != nil {
			return err
		}
		endpoints = append(endpoints, e)
	}
	keys, err := c.TLS.load(slices.ContainsFunc(endpoints, func(e endpoint) bool { return e.secure }))
	if err != nil {
		return err
	}
	for i, e := range endpoints[:len(c.Listen)] {
		listener, err := e.listen(keys)
		if err != nil {
			return fmt.Errorf("%w; give --listen another place than %s", err, c.Listen[i])
		}
		s.listeners, s.Targets = append(s.listeners, listener), append(s.Targets, e.target(listener))
		if e.exposed() {
			s.log.Warn("whoever can reach this address can change the tables; pssl: admits only holders of a certificate", "address", e.address)
		}
	}
	for _, e := range endpoints[len(c.Listen):] {
		s.dialers = append(s.dialers, e.dialer(keys))
	}
	return nil
}

func (s *Server) load(c Config) error {
	// A board may be carrying traffic, and the simulator is not yet.
	whole := c.Board == nil && c.Tables != (hdlgen.Tables{})
	_, err := s.driver.Load(c.Tables, device.LoadOptions{Whole: whole, FullAt: c.FullAt, Warn: func(message string) { s.log.Warn(message) }})
	return err
}

// observer tells the agent what a simulated switch does.
type observer struct{ *agent.Agent }

func (o observer) PacketIn(sent verilator.SentFrame) {
	o.Agent.PacketIn(agent.Arrival{
		InPort: int(sent.InPort), Table: sent.Table, Rule: sent.Rule, Metadata: sent.Metadata, Expired: sent.Expired, Bridged: sent.Bridged, Frame: sent.Data,
	})
}

// reconnector lets the agent wait for a board that is switched off.
func reconnector(board device.Bus) func() error {
	if line, can := board.(interface{ Reconnect() error }); can {
		return line.Reconnect
	}
	return func() error { return nil }
}

func (s *Server) logf(format string, args ...any) { s.log.Info(fmt.Sprintf(format, args...)) }

// Run serves until ctx ends, which is no error, or a part fails. It then records a board's tables
// in the design folder, so that the next host knows them.
func (s *Server) Run(ctx context.Context) error {
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var parts sync.WaitGroup
	start := func(part func() error) { parts.Go(func() { stop(part()) }) }
	start(func() error { return s.agent.Run(running) })
	if s.simulated != nil {
		start(func() error { return s.simulated.Run(running, observer{s.agent}, s.logf) })
	}
	if s.board != nil {
		start(func() error { return s.board.run(running, s.agent) })
	}
	for i, listener := range s.listeners {
		s.logf("listening at %s", s.Targets[i])
		start(func() error { return s.agent.Listen(running, listener) })
	}
	for _, dial := range s.dialers {
		start(func() error { return s.agent.Connect(running, dial) })
	}
	parts.Wait()
	if ctx.Err() == nil {
		return context.Cause(running)
	}
	if s.simulated != nil {
		return nil
	}
	if err := s.agent.Mend(); err != nil {
		return err
	}
	_, err := s.driver.Save()
	return err
}

// Summary may be called at any time.
func (s *Server) Summary() Summary {
	summary := Summary{Messages: s.agent.Counts(), Ports: []softswitch.PortTraffic{}}
	if s.simulated != nil {
		summary.Ports = s.simulated.Traffic()
	} else if s.board != nil {
		s.board.count(&summary)
	}
	return summary
}

// Close releases the sockets, the links and the simulator, once Run has returned.
func (s *Server) Close() {
	for _, listener := range s.listeners {
		listener.Close()
	}
	for _, link := range s.links {
		link.Close()
	}
	if s.simulated != nil {
		s.simulated.Close()
	}
}
