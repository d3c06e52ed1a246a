// Package openflow is the wire format of OpenFlow 1.3, from a switch's side: it decodes requests and encodes the rest.
package openflow

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
)

// Version is 1.3 as a header gives it.
const Version = 4

// The least and greatest length of a message.
const (
	HeaderBytes = 8
	MaxBytes    = math.MaxUint16
)

// Numbers with a meaning of their own. The other reserved ports are in package table.
const (
	PortTable   = 0xfffffff9
	PortAny     = 0xffffffff
	LastGroup   = 0xffffff00
	AllGroups   = 0xfffffffc
	AnyGroup    = 0xffffffff
	AllTables   = 0xff
	NoCookie    = math.MaxUint64
	NotCounted  = math.MaxUint64
	noBuffer    = 0xffffffff
	lastPort    = 0xffffff00
	experiments = 0xffff
)

// Type is a message's type.
type Type uint8

// The types, in the specification's order.
const (
	TypeHello Type = iota
	TypeError
	TypeEchoRequest
	TypeEchoReply
	TypeExperimenter
	TypeFeaturesRequest
	TypeFeaturesReply
	TypeGetConfigRequest
	TypeGetConfigReply
	TypeSetConfig
	TypePacketIn
	TypeFlowRemoved
	TypePortStatus
	TypePacketOut
	TypeFlowMod
	TypeGroupMod
	TypePortMod
	TypeTableMod
	TypeMultipartRequest
	TypeMultipartReply
	TypeBarrierRequest
	TypeBarrierReply
	TypeQueueConfigRequest
	TypeQueueConfigReply
	TypeRoleRequest
	TypeRoleReply
	TypeGetAsyncRequest
	TypeGetAsyncReply
	TypeSetAsync
	TypeMeterMod
)

var typeNames = strings.Fields(`HELLO ERROR ECHO_REQUEST ECHO_REPLY EXPERIMENTER FEATURES_REQUEST FEATURES_REPLY
	GET_CONFIG_REQUEST GET_CONFIG_REPLY SET_CONFIG PACKET_IN FLOW_REMOVED PORT_STATUS PACKET_OUT FLOW_MOD GROUP_MOD PORT_MOD
	TABLE_MOD MULTIPART_REQUEST MULTIPART_REPLY BARRIER_REQUEST BARRIER_REPLY QUEUE_GET_CONFIG_REQUEST QUEUE_GET_CONFIG_REPLY
	ROLE_REQUEST ROLE_REPLY GET_ASYNC_REQUEST GET_ASYNC_REPLY SET_ASYNC METER_MOD`)

// String is the specification's name, without OFPT_.
func (t Type) String() string {
	if int(t) < len(typeNames) {
		return typeNames[t]
	}
	return "UNKNOWN"
}

// Message is a whole message, with its header.
type Message []byte

// New puts a header before a body.
func New(t Type, xid uint32, body []byte) Message {
	return put(make([]byte, 0, HeaderBytes+len(body)), uint8(Version), uint8(t), uint16(HeaderBytes+len(body)), xid, body)
}

// Type says what the message is.
func (m Message) Type() Type { return Type(m[1]) }

// XID pairs a reply with its request.
func (m Message) XID() uint32 { return binary.BigEndian.Uint32(m[4:]) }

// Body is what follows the header.
func (m Message) Body() []byte { return m[HeaderBytes:] }

// Read takes the next message from a stream. After an error the stream's place is lost.
func Read(r io.Reader) (Message, error) {
	var header [HeaderBytes]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return nil, err
	}
	length := binary.BigEndian.Uint16(header[2:])
	if length < HeaderBytes {
		return nil, fmt.Errorf("a message claims %d bytes, which is less than its header", length)
	}
	m := make(Message, length)
	_, err := io.ReadFull(r, m[copy(m, header[:]):])
	return m, err
}

const versionBitmap = 1

// Hello offers 1.3 and nothing else.
func Hello() Message {
	return New(TypeHello, 0, put(nil, uint16(versionBitmap), uint16(8), uint32(1<<Version)))
}

// Agrees says whether a peer's first message is a hello that allows 1.3.
func Agrees(m Message) bool {
	if m.Type() != TypeHello {
		return false
	}
	for c := (cursor{rest: m.Body()}); len(c.rest) > 0 && !c.short; {
		kind, length := c.u16(), int(c.u16())
		if element := (cursor{rest: c.take(length - 4)}); kind == versionBitmap && !c.short {
			return element.u32()&(1<<Version) != 0
		}
		c.take(padding(length))
	}
	return m[0] >= Version
}
