package openflow

import "fsngen/table"

// MaxPacketInBytes is the longest frame that a packet-in can carry.
const MaxPacketInBytes = MaxBytes - 50

// PacketOut asks for actions to be run on a frame.
type PacketOut struct {
	InPort  uint32
	Actions Actions
	Frame   []byte
}

func (c *cursor) packetOut() (p PacketOut, err error) {
	buffer := c.u32()
	p.InPort = c.u32()
	length := int(c.u16())
	c.take(6)
	list := cursor{rest: c.take(length)}
	if c.short {
		return p, ErrBadLength
	} else if buffer != noBuffer {
		return p, ErrBufferUnknown
	}
	p.Frame = c.rest
	p.Actions, err = list.actions()
	return p, err
}

// PacketIn is a whole frame for the controller.
type PacketIn struct {
	InPort uint32
	// Miss says that a table-miss flow sent it, and Expired that its TTL ran out.
	Miss, Expired    bool
	Table            int
	Cookie, Metadata uint64
	Frame            []byte
}

// invalidTTL is a packet-in's reason.
const invalidTTL = 2

// Message encodes the packet-in.
func (p PacketIn) Message() Message {
	reason := uint8(1)
	if p.Expired {
		reason = invalidTTL
	} else if p.Miss {
		reason = 0
	}
	match := []table.Match{{Field: table.InPort, Value: table.Number(uint64(p.InPort)), Mask: table.Ones(32)}}
	if p.Metadata != 0 {
		match = append(match, table.Match{Field: table.Metadata, Value: table.Number(p.Metadata), Mask: table.Ones(64)})
	}
	return New(TypePacketIn, 0, put(nil, uint32(noBuffer), uint16(len(p.Frame)), reason, uint8(p.Table), p.Cookie, encodeMatch(match), pad(2), p.Frame))
}
