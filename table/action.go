package table

// ActionKind is something that the switch can do to a packet.
type ActionKind int

// The actions. The edits come first, in the order in which an action set applies them.
const (
	PopVLAN  ActionKind = iota
	PopMPLS             // Arg is the new EtherType
	PushMPLS            // Arg is 0x8847 or 0x8848
	PushVLAN            // Arg is 0x8100 or 0x88a8
	DecTTL
	DecMPLSTTL
	SetEthDst
	SetEthSrc
	SetVLANVID // Arg has 12 bits
	SetVLANPCP
	SetMPLSLabel
	SetMPLSTC
	SetMPLSTTL
	SetIPTTL
	ToGroup // Arg is the group's ID
	Output  // Arg is a port's number, or a reserved port

	EditKinds = int(ToGroup)
)

// The reserved ports that a packet can be output to.
const (
	PortIngress    = 0xfffffff8
	PortNormal     = 0xfffffffa
	PortFlood      = 0xfffffffb
	PortAll        = 0xfffffffc
	PortController = 0xfffffffd
)

// Action is one step of an action list.
type Action struct {
	Kind ActionKind
	Arg  uint64
}

// Instructions is what a flow does, in the order of these fields.
type Instructions struct {
	Apply []Action
	Clear bool
	Write []Action
	// Metadata has no bit outside MetadataMask.
	Metadata, MetadataMask uint64
	// Goto is the next table, or 0 for none.
	Goto int
}
