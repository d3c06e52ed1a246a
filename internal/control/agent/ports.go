package agent

import (
	"fmt"
	"maps"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/internal/control/openflow"
	"fsngen/table"
)

// link is a port's state. Agent.links has one for each port, by OpenFlow's number, from the start.
type link struct {
	down   bool
	mbps   int
	config openflow.PortConfig
	// sentPackets and sentBytes are what the agent has sent itself, which passes no hardware counter.
	sentPackets, sentBytes uint64
}

// hardwarePort is the hardware's number for one of OpenFlow's.
func hardwarePort(number uint32) int {
	if number == table.PortLocal {
		return golden.LocalPort
	}
	return int(number)
}

// wirePort undoes hardwarePort. What is no port of the switch is the controller.
func (a *Agent) wirePort(port int) uint32 {
	number := uint32(port)
	if port == golden.LocalPort {
		number = table.PortLocal
	}
	if a.links[number] == nil {
		return table.PortController
	}
	return number
}

func (a *Agent) portNumbers() []uint32 { return slices.Sorted(maps.Keys(a.links)) }

// settingBit is a port's bit in device.SwitchSettings.
func settingBit(number uint32) uint64 {
	if number == table.PortLocal {
		return 1
	}
	return 1 << number
}

// portSets pairs the bits of a port's configuration with the sets that hold them in the hardware.
func portSets(s *device.SwitchSettings) map[openflow.PortConfig]*uint64 {
	return map[openflow.PortConfig]*uint64{openflow.PortDown: &s.Down, openflow.NoReceive: &s.NoReceive, openflow.NoForward: &s.NoForward}
}

func (a *Agent) adoptPorts() error {
	for number := range uint32(a.design.Switch.Ports) {
		a.links[number+1] = &link{}
	}
	if a.design.Switch.Managed {
		a.links[table.PortLocal] = &link{}
	}
	sets := portSets(new(a.dev.Settings()))
	for number, l := range a.links {
		a.ports[number] = &port{}
		for bit, set := range sets {
			if *set&settingBit(number) != 0 {
				l.config |= bit
			}
		}
	}
	return a.writeSettings()
}

// writeSettings makes the hardware agree with the ports' configuration and the controllers' wishes.
func (a *Agent) writeSettings() error {
	wanted := device.SwitchSettings{HostBridges: a.options.Learns && a.design.Switch.Bridges}
	a.mu.Lock()
	for bit, set := range portSets(&wanted) {
		for number, l := range a.links {
			if l.config&bit != 0 {
				*set |= settingBit(number)
			}
		}
	}
	for c := range a.connections {
		wanted.ReportExpired = wanted.ReportExpired || c.async.WantsExpired()
	}
	a.mu.Unlock()
	if wanted == a.dev.Settings() {
		return nil
	}
	return a.apply(device.Change{Settings: &wanted})
}

func (a *Agent) portMod(from *connection, m openflow.PortMod) error {
	l := a.links[m.Number]
	if l == nil {
		return openflow.ErrPortModPort
	} else if m.Address != a.addressOf(m.Number) {
		return openflow.ErrPortAddress
	}
	configure := func(config openflow.PortConfig) {
		a.mu.Lock()
		defer a.mu.Unlock()
		l.config = config
	}
	old := l.config // only Options.Lock's holder changes it
	configure(old&^m.Mask | m.Config&m.Mask)
	if err := a.writeSettings(); err != nil {
		configure(old)
		return because(openflow.ErrPortConfig, err)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.bridge.forget(m.Number); (old^l.config)&openflow.PortDown != 0 {
		from = nil // the port's state changes too, which it did not ask for
	}
	if old != l.config {
		a.announce(a.describePort(m.Number).Status(), from)
	}
	return nil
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
	number := a.wirePort(port)
	if l := a.links[number]; l != nil && (l.down == up || l.mbps != mbps) {
		l.down, l.mbps = !up, mbps
		a.bridge.forget(number)
		a.announce(a.describePort(number).Status())
	}
}

func (l *link) isDown() bool   { return l.down || l.config&openflow.PortDown != 0 }
func (l *link) forwards() bool { return !l.isDown() && l.config&openflow.NoForward == 0 }

// addressOf is a local one, made of the datapath's and the port's numbers.
func (a *Agent) addressOf(number uint32) [6]byte {
	id := a.options.DatapathID
	return [6]byte{2, byte(id >> 24), byte(id >> 16), byte(id >> 8), byte(id), byte(number)}
}

// describePort needs mu held.
func (a *Agent) describePort(number uint32) openflow.Port {
	l, name := a.links[number], fmt.Sprint("port", number)
	if number == table.PortLocal {
		name = "local"
	}
	return openflow.Port{Number: number, Address: a.addressOf(number), Name: name, Up: !l.isDown(), Config: l.config, Mbps: l.mbps}
}

// send puts a frame straight out of a port. Neither lock may be held.
func (a *Agent) send(number uint32, frame []byte) {
	a.mu.Lock()
	l := a.links[number]
	l.sentPackets, l.sentBytes = l.sentPackets+1, l.sentBytes+uint64(len(frame))
	a.mu.Unlock()
	a.options.Datapath.Send(hardwarePort(number), frame)
}
