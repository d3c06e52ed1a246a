package openflow

import (
	"time"

	"fsngen/table"
)

// FlowCommand is what a flow-mod does.
type FlowCommand uint8

// The commands.
const (
	AddFlow FlowCommand = iota
	ModifyFlows
	ModifyFlowStrict
	DeleteFlows
	DeleteFlowStrict
)

// The flags of a flow. The two that waive counting need no work.
const (
	SendFlowRemoved = 1 << iota
	CheckOverlap
	ResetCounts
	allFlags = 1<<5 - 1
)

// Flow is a flow entry. Its Actions are the text of its Instructions.
type Flow struct {
	table.Flow
	Instructions Instructions
	Flags        uint16
}

// Filter narrows the flows that a request is about. OutPort and OutGroup are PortAny and AnyGroup for all.
type Filter struct {
	CookieMask        uint64
	OutPort, OutGroup uint32
}

// FlowMod changes flows.
type FlowMod struct {
	Command FlowCommand
	Flow
	Filter
}

// FlowQuery asks for the statistics of the flows under a table, match and cookie, or for their sum.
type FlowQuery struct {
	Aggregate bool
	table.Flow
	Filter
}

func (c *cursor) flowMod() (m FlowMod, err error) {
	m.Cookie, m.CookieMask, m.Table, m.Command = c.u64(), c.u64(), int(c.u8()), FlowCommand(c.u8())
	m.IdleTimeout, m.HardTimeout, m.Priority = int(c.u16()), int(c.u16()), int(c.u16())
	buffer := c.u32()
	m.OutPort, m.OutGroup, m.Flags = c.u32(), c.u32(), c.u16()
	switch c.take(2); {
	case c.short:
		return m, ErrBadLength
	case m.Command > DeleteFlowStrict:
		return m, ErrFlowCommand
	}
	switch m.Matches, err = c.match(); {
	case err != nil || m.Command >= DeleteFlows:
		return m, err
	case m.Table == AllTables:
		return m, ErrFlowTable
	case m.Flags&^allFlags != 0:
		return m, ErrFlowFlags
	case buffer != noBuffer:
		return m, ErrBufferUnknown
	}
	m.OutPort, m.OutGroup = PortAny, AnyGroup // they narrow only deletions
	m.Instructions, err = c.instructions(m.Table)
	m.Actions = m.Instructions.String()
	return m, err
}

// Message encodes the flow-mod, as a controller would.
func (m FlowMod) Message(xid uint32) Message {
	return New(TypeFlowMod, xid, put(nil, m.Cookie, m.CookieMask, uint8(m.Table), uint8(m.Command), uint16(m.IdleTimeout), uint16(m.HardTimeout),
		uint16(m.Priority), uint32(noBuffer), m.OutPort, m.OutGroup, m.Flags, pad(2), encodeMatch(m.Matches), m.Instructions.encode()))
}

func (c *cursor) flowQuery(aggregate bool) (q FlowQuery, err error) {
	q.Aggregate, q.Table, q.OutPort, q.OutGroup = aggregate, int(c.u32()>>24), c.u32(), c.u32()
	c.take(4)
	if q.Cookie, q.CookieMask = c.u64(), c.u64(); c.short {
		return q, ErrBadLength
	}
	q.Matches, err = c.match()
	return q, err
}

// FlowStats is a flow and what it has matched.
type FlowStats struct {
	Flow
	Age            time.Duration
	Packets, Bytes uint64
}

// Record is the flow's part of a FlowPart reply.
func (s FlowStats) Record() []byte {
	return sized(uint8(s.Table), pad(1), s.Age, uint16(s.Priority), uint16(s.IdleTimeout), uint16(s.HardTimeout), s.Flags, pad(4),
		s.Cookie, s.Packets, s.Bytes, encodeMatch(s.Matches), s.Instructions.encode())
}

// Removal is why a flow went.
type Removal uint8

// The reasons.
const (
	IdleTimeout Removal = iota
	HardTimeout
	Deleted
	GroupDeleted
)

// Removed is the message that says that the flow has gone.
func (s FlowStats) Removed(reason Removal) Message {
	return New(TypeFlowRemoved, 0, put(nil, s.Cookie, uint16(s.Priority), uint8(reason), uint8(s.Table), s.Age,
		uint16(s.IdleTimeout), uint16(s.HardTimeout), s.Packets, s.Bytes, encodeMatch(s.Matches)))
}
