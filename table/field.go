package table

import "fmt"

// Field is a header field that a flow can match. The first 40 are OpenFlow 1.3's, by OXM number.
type Field uint8

// The match fields. L4Src and L4Dst are ClassBench's ports, which any protocol has.
const (
	InPort Field = iota
	InPhyPort
	Metadata
	EthDst
	EthSrc
	EthType
	VLANVID
	VLANPCP
	IPDSCP
	IPECN
	IPProto
	IPv4Src
	IPv4Dst
	TCPSrc
	TCPDst
	UDPSrc
	UDPDst
	SCTPSrc
	SCTPDst
	ICMPv4Type
	ICMPv4Code
	ARPOp
	ARPSPA
	ARPTPA
	ARPSHA
	ARPTHA
	IPv6Src
	IPv6Dst
	IPv6FLabel
	ICMPv6Type
	ICMPv6Code
	IPv6NDTarget
	IPv6NDSLL
	IPv6NDTLL
	MPLSLabel
	MPLSTC
	MPLSBoS
	PBBISID
	TunnelID
	IPv6ExtHdr
	L4Src
	L4Dst

	FieldCount = int(iota)
)

// VLANPresent is the bit of VLANVID that says that the frame has a tag.
const VLANPresent = 0x1000

// Prerequisite says that a field exists only in headers where another has one of these values.
type Prerequisite struct {
	Field  Field
	Values []uint64
}

type fieldInfo struct {
	name  string
	bits  int
	needs []Prerequisite
}

func ethType(values ...uint64) []Prerequisite { return []Prerequisite{{EthType, values}} }

func with(outer []Prerequisite, field Field, values ...uint64) []Prerequisite {
	return append(outer[:len(outer):len(outer)], Prerequisite{field, values})
}

var (
	inIPv4, inIPv6, inIP = ethType(0x0800), ethType(0x86dd), ethType(0x0800, 0x86dd)
	inARP, inMPLS, inPBB = ethType(0x0806), ethType(0x8847, 0x8848), ethType(0x88e7)
	inTCP, inUDP, inSCTP = with(inIP, IPProto, 6), with(inIP, IPProto, 17), with(inIP, IPProto, 132)
	inICMPv4, inICMPv6   = with(inIPv4, IPProto, 1), with(inIPv6, IPProto, 58)
)

var fields = [FieldCount]fieldInfo{
	InPort: {"in_port", 32, nil}, InPhyPort: {"in_phy_port", 32, nil}, Metadata: {"metadata", 64, nil},
	EthDst: {"eth_dst", 48, nil}, EthSrc: {"eth_src", 48, nil}, EthType: {"eth_type", 16, nil},
	VLANVID: {"vlan_vid", 13, nil}, VLANPCP: {"vlan_pcp", 3, nil},
	IPDSCP: {"ip_dscp", 6, inIP}, IPECN: {"ip_ecn", 2, inIP}, IPProto: {"ip_proto", 8, inIP},
	IPv4Src: {"ipv4_src", 32, inIPv4}, IPv4Dst: {"ipv4_dst", 32, inIPv4},
	TCPSrc: {"tcp_src", 16, inTCP}, TCPDst: {"tcp_dst", 16, inTCP},
	UDPSrc: {"udp_src", 16, inUDP}, UDPDst: {"udp_dst", 16, inUDP},
	SCTPSrc: {"sctp_src", 16, inSCTP}, SCTPDst: {"sctp_dst", 16, inSCTP},
	ICMPv4Type: {"icmpv4_type", 8, inICMPv4}, ICMPv4Code: {"icmpv4_code", 8, inICMPv4},
	ARPOp: {"arp_op", 16, inARP}, ARPSPA: {"arp_spa", 32, inARP}, ARPTPA: {"arp_tpa", 32, inARP},
	ARPSHA: {"arp_sha", 48, inARP}, ARPTHA: {"arp_tha", 48, inARP},
	IPv6Src: {"ipv6_src", 128, inIPv6}, IPv6Dst: {"ipv6_dst", 128, inIPv6}, IPv6FLabel: {"ipv6_flabel", 20, inIPv6},
	ICMPv6Type: {"icmpv6_type", 8, inICMPv6}, ICMPv6Code: {"icmpv6_code", 8, inICMPv6},
	IPv6NDTarget: {"ipv6_nd_target", 128, with(inICMPv6, ICMPv6Type, 135, 136)},
	IPv6NDSLL:    {"ipv6_nd_sll", 48, with(inICMPv6, ICMPv6Type, 135)},
	IPv6NDTLL:    {"ipv6_nd_tll", 48, with(inICMPv6, ICMPv6Type, 136)},
	MPLSLabel:    {"mpls_label", 20, inMPLS}, MPLSTC: {"mpls_tc", 3, inMPLS}, MPLSBoS: {"mpls_bos", 1, inMPLS},
	PBBISID: {"pbb_isid", 24, inPBB}, TunnelID: {"tunnel_id", 64, nil}, IPv6ExtHdr: {"ipv6_exthdr", 9, inIPv6},
	L4Src: {"l4_src", 16, nil}, L4Dst: {"l4_dst", 16, nil},
}

// String is the field's OXM name, in lower case.
func (f Field) String() string { return fields[f].name }

// Bits is the field's width.
func (f Field) Bits() int { return fields[f].bits }

// Prerequisites lists, outermost first, all that must hold for a header to have the field.
func (f Field) Prerequisites() []Prerequisite { return fields[f].needs }

// MarshalText gives the field's name.
func (f Field) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText takes the name that String gives.
func (f *Field) UnmarshalText(text []byte) error {
	for field, info := range fields {
		if info.name == string(text) {
			*f = Field(field)
			return nil
		}
	}
	return fmt.Errorf("%q is not an OpenFlow 1.3 match field", text)
}
