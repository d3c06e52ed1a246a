// Package agent makes a device an OpenFlow 1.3 switch.
package agent

import (
	"context"
	"errors"
	"net"
	"sync"

	"fsngen/device"
	"fsngen/hdlgen"
)

// Datapath is where the frames of packet-outs go. Its methods are called without Options.Lock held.
type Datapath interface {
	// Send puts a frame straight out of a port.
	Send(port int, frame []byte)
	// Inject puts a frame through the tables, as if it had come in by a port.
	Inject(inPort int, frame []byte)
}

// Options steer an Agent.
type Options struct {
	DatapathID uint64
	// Datapath is nil for a board, whose packet-outs get an error.
	Datapath Datapath
	// Lock is held around every use of the device.
	Lock sync.Locker
	Log  func(format string, args ...any)
}

// Counts says how many messages have passed, by the specification's names without OFPT_, such as PACKET_IN.
type Counts struct {
	Received         map[string]int `json:"received"`
	Sent             map[string]int `json:"sent"`
	PacketInsDropped int            `json:"packet_ins_dropped"`
}

// Agent is the OpenFlow side of one device.
type Agent struct{}

// New takes over a device.
func New(*hdlgen.Design, *device.Device, Options) (*Agent, error) { return nil, errors.ErrUnsupported }

// Run expires flows and polls counters.
func (a *Agent) Run(context.Context) error { return errors.ErrUnsupported }

// Listen serves the connections that come to a listener.
func (a *Agent) Listen(context.Context, net.Listener) error { return errors.ErrUnsupported }

// Connect keeps a connection to a controller.
func (a *Agent) Connect(context.Context, func(context.Context) (net.Conn, error)) error {
	return errors.ErrUnsupported
}

// PacketIn offers a frame to the controllers.
func (a *Agent) PacketIn(inPort, table, rule int, frame []byte) {}

// SetPortUp tells the controllers of a port's link.
func (a *Agent) SetPortUp(port int, up bool) {}

// Counts returns the messages so far.
func (a *Agent) Counts() Counts { return Counts{} }
