package table

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format/ofctl"
)

// ActionKind is something that the switch can do to a packet.
type ActionKind int

// The actions. An action set applies its edits in this order, and then its group or else its output.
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
	// CheckRoute is for a router's buckets. Unless Linux would simply forward the packet out of a port
	// with some MTU, it sends the packet to the controller and ends the bucket. NewCheckRoute makes it.
	CheckRoute
	SetDSCP
	SetECN
	SetIPv4Src
	SetIPv4Dst
	// An IPv6 address is set by two actions, of 64 bits each.
	SetIPv6SrcHigh
	SetIPv6SrcLow
	SetIPv6DstHigh
	SetIPv6DstLow
	SetTCPSrc
	SetTCPDst
	SetUDPSrc
	SetUDPDst
	SetARPOp
	SetARPSPA
	SetARPTPA
	SetARPSHA
	SetARPTHA
	SetTunnelID
	SetQueue // Arg has 8 bits

	ActionKinds = int(iota)
	// EditKinds is the edits that come before ToGroup. IsEdit knows the others too.
	EditKinds = int(ToGroup)
)

// IsEdit says whether the action changes the packet, and sends it nowhere.
func (k ActionKind) IsEdit() bool { return k < ToGroup || k > CheckRoute }

var setFields = map[ActionKind]Field{
	SetEthDst: EthDst, SetEthSrc: EthSrc, SetVLANVID: VLANVID, SetVLANPCP: VLANPCP, SetMPLSLabel: MPLSLabel, SetMPLSTC: MPLSTC,
	SetDSCP: IPDSCP, SetECN: IPECN, SetIPv4Src: IPv4Src, SetIPv4Dst: IPv4Dst,
	SetIPv6SrcHigh: IPv6Src, SetIPv6SrcLow: IPv6Src, SetIPv6DstHigh: IPv6Dst, SetIPv6DstLow: IPv6Dst,
	SetTCPSrc: TCPSrc, SetTCPDst: TCPDst, SetUDPSrc: UDPSrc, SetUDPDst: UDPDst,
	SetARPOp: ARPOp, SetARPSPA: ARPSPA, SetARPTPA: ARPTPA, SetARPSHA: ARPSHA, SetARPTHA: ARPTHA, SetTunnelID: TunnelID,
}

// Field returns the match field that the action sets, if it sets one.
func (k ActionKind) Field() (Field, bool) {
	field, sets := setFields[k]
	return field, sets
}

// SetField returns the actions that give a field a value, or none if the field cannot be set. A VLAN has no tag bit here.
func SetField(field Field, value Value) (actions []Action) {
	for kind := range ActionKind(ActionKinds) {
		if own, sets := setFields[kind]; sets && own == field {
			actions = append(actions, Action{kind, value.Lo})
		}
	}
	if len(actions) == 2 {
		actions[0].Arg = value.Hi
	}
	return actions
}

// The reserved ports that a packet can be output to.
const (
	PortIngress    = 0xfffffff8
	PortNormal     = 0xfffffffa
	PortFlood      = 0xfffffffb
	PortAll        = 0xfffffffc
	PortController = 0xfffffffd
	PortLocal      = 0xfffffffe
)

// Action is one step of an action list.
type Action struct {
	Kind ActionKind
	Arg  uint64
}

// NewCheckRoute is the check before a packet is routed out of a port. With an MTU of 0 no packet passes.
func NewCheckRoute(port uint8, mtu uint16) Action {
	return Action{CheckRoute, uint64(port)<<16 | uint64(mtu)}
}

// PortAndMTU undoes NewCheckRoute.
func (a Action) PortAndMTU() (port uint8, mtu uint16) { return uint8(a.Arg >> 16), uint16(a.Arg) }

const checkRouteFormat = "check_route(port=%d,mtu=%d)"

// Instructions is what a flow does: its meter first, and then the other fields in their order.
type Instructions struct {
	Apply []Action
	Clear bool
	Write []Action
	// Metadata has no bit outside MetadataMask.
	Metadata, MetadataMask uint64
	// Goto is the next table, or 0 for none.
	Goto int
	// Meter is a meter's id, or 0 for none.
	Meter uint32
}

var actionFormats = map[ActionKind]string{
	PopMPLS: "pop_mpls:0x%04x", PushMPLS: "push_mpls:0x%04x", PushVLAN: "push_vlan:0x%04x",
	SetVLANVID: "mod_vlan_vid:%d", SetVLANPCP: "mod_vlan_pcp:%d", SetIPTTL: "mod_nw_ttl:%d",
	SetMPLSLabel: "set_mpls_label(%d)", SetMPLSTC: "set_mpls_tc(%d)", SetMPLSTTL: "set_mpls_ttl(%d)", ToGroup: "group:%d",
	SetIPv6SrcHigh: "load:%#x->NXM_NX_IPV6_SRC[64..127]", SetIPv6SrcLow: "load:%#x->NXM_NX_IPV6_SRC[0..63]",
	SetIPv6DstHigh: "load:%#x->NXM_NX_IPV6_DST[64..127]", SetIPv6DstLow: "load:%#x->NXM_NX_IPV6_DST[0..63]", SetQueue: "set_queue:%d",
}

// String gives the action as ovs-ofctl takes it. It reads back the same.
func (a Action) String() string {
	if format, known := actionFormats[a.Kind]; known {
		return fmt.Sprintf(format, a.Arg)
	}
	switch a.Kind {
	case PopVLAN:
		return "pop_vlan"
	case DecTTL:
		return "dec_ttl"
	case DecMPLSTTL:
		return "dec_mpls_ttl"
	case SetEthDst:
		return string(appendValue([]byte("mod_dl_dst:"), EthDst, Number(a.Arg)))
	case SetEthSrc:
		return string(appendValue([]byte("mod_dl_src:"), EthSrc, Number(a.Arg)))
	case CheckRoute:
		port, mtu := a.PortAndMTU()
		return fmt.Sprintf(checkRouteFormat, port, mtu)
	case Output:
		return outputString(uint32(a.Arg))
	}
	if field, sets := a.Kind.Field(); sets {
		return fmt.Sprintf("set_field:%s->%s", appendValue(nil, field, Number(a.Arg)), ovsName(field))
	}
	return fmt.Sprintf("ActionKind(%d):%d", int(a.Kind), a.Arg)
}

func outputString(port uint32) string {
	switch {
	case port == PortController:
		return "CONTROLLER:65535"
	case port >= ofctl.FirstReservedPort:
		return string(ofctl.AppendPort(nil, port))
	}
	return string(ofctl.AppendPort([]byte("output:"), port))
}

// String gives the instructions as ovs-ofctl takes them after "actions=". They read back the same.
func (in Instructions) String() string {
	terms := actionStrings(in.Apply)
	if in.Meter != 0 {
		terms = slices.Insert(terms, 0, fmt.Sprint("meter:", in.Meter))
	}
	if in.Clear {
		terms = append(terms, "clear_actions")
	}
	if len(in.Write) > 0 {
		terms = append(terms, "write_actions("+strings.Join(actionStrings(in.Write), ",")+")")
	}
	if in.MetadataMask != 0 {
		terms = append(terms, fmt.Sprintf("write_metadata:%#x/%#x", in.Metadata, in.MetadataMask))
	}
	if in.Goto != 0 {
		terms = append(terms, fmt.Sprintf("goto_table:%d", in.Goto))
	}
	if len(terms) == 0 {
		return "drop"
	}
	return strings.Join(terms, ",")
}

func actionStrings(actions []Action) []string {
	terms := make([]string, len(actions))
	for i, action := range actions {
		terms[i] = action.String()
	}
	return terms
}
