package openflow

import "time"

// PortConfig is what a controller has turned off at a port.
type PortConfig uint32

// The bits.
const (
	PortDown   PortConfig = 1 << 0
	NoReceive  PortConfig = 1 << 2
	NoForward  PortConfig = 1 << 5
	NoPacketIn PortConfig = 1 << 6
)

// PortMod changes the bits of a port's configuration that are in its mask.
type PortMod struct {
	Number       uint32
	Address      [6]byte
	Config, Mask PortConfig
}

func (c *cursor) portMod() (m PortMod, err error) {
	m.Number = uint32(c.u64() >> 32)
	copy(m.Address[:], c.take(8))
	m.Config, m.Mask = PortConfig(c.u32()), PortConfig(c.u32())
	switch advertised := c.u64() >> 32; {
	case m.Config&m.Mask&^(PortDown|NoReceive|NoForward|NoPacketIn) != 0:
		err = ErrPortConfig
	case advertised != 0:
		err = ErrAdvertise
	}
	return m, err
}

// Port describes a port.
type Port struct {
	Number  uint32
	Address [6]byte
	Name    string
	Up      bool
	Config  PortConfig
	// Mbps is the speed of its full-duplex link, or 0 if that is not known.
	Mbps int
}

// Record is the port's part of a PortDescriptionPart reply.
func (p Port) Record() []byte {
	const linkDown, live = 1, 4
	state := uint32(linkDown)
	if p.Up {
		state = live
	}
	current := map[int]uint32{10: 1 << 1, 100: 1 << 3, 1000: 1 << 5}[p.Mbps]
	return put(nil, p.Number, pad(4), p.Address[:], pad(2), text(p.Name, 16), uint32(p.Config), state, current, pad(12), uint32(1000*p.Mbps), pad(4))
}

// Status is the message that says that the port has changed.
func (p Port) Status() Message {
	const modified = uint8(2)
	return New(TypePortStatus, 0, put(nil, modified, pad(7), p.Record()))
}

// PortStats is a port's traffic. Drops and errors are not counted by port.
type PortStats struct {
	Number                                 uint32
	RxPackets, TxPackets, RxBytes, TxBytes uint64
	Age                                    time.Duration
}

// Record is the port's part of a PortPart reply.
func (s PortStats) Record() []byte {
	b := put(nil, s.Number, pad(4), s.RxPackets, s.TxPackets, s.RxBytes, s.TxBytes)
	for range 8 {
		b = put(b, uint64(NotCounted))
	}
	return put(b, s.Age)
}
