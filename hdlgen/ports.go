package hdlgen

import "fsngen/internal/emit"

// Port is one port of the top module: its Name, its Width, and whether it is an Output.
type Port = emit.Port

// Stream is a pair of AXI4-Stream ports, s_axis_NAME and m_axis_NAME, that answers lookups in order. It gives
// their widths and latency, and its methods Number and NextHop decode an answer.
type Stream = emit.Stream

// LinkQueues is a Count of like queues, each of a Width and a Depth.
type LinkQueues = emit.LinkQueues

// Bus is the register map: equal Windows, the first for registers and then one for each memory.
type Bus = emit.Bus

// Window is the addresses of one table memory: word i is stored by a write to Base + 4i.
type Window = emit.Window

// BusWrite is one write of 32 bits of Data to a byte Address.
type BusWrite = emit.BusWrite

// Register is one register of the bus's first window: its Name, Address, Access and Doc.
type Register = emit.Register

// Byte addresses of the registers that every design has.
const (
	RegMagic    = emit.RegMagic
	RegIdentity = emit.RegIdentity
	RegFence    = emit.RegFence
	RegHold     = emit.RegHold
	RegStamp    = emit.RegStamp
	// RegData + 4n stages piece n of the next table word, for n from 1.
	RegData = emit.RegData
)

// Magic is what RegMagic reads: "FSNG".
const Magic = emit.Magic
