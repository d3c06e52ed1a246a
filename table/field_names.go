package table

import (
	"fmt"
	"strings"

	"fsngen/internal/format"
)

// packing is how the number written after a name becomes the field's value.
type packing uint8

const (
	asWritten packing = iota
	asTOS             // DSCP in the upper six bits of a byte
	asTCI             // priority, tag bit and VLAN in 16 bits
	asVID             // tag bit and VLAN
	asDLVLAN          // the VLAN alone, or 0xffff for no tag
	asPCP             // the priority, which implies a tag
)

type spelling struct {
	field   Field
	packing packing
}

// bits is the width of the number as written.
func (s spelling) bits() int {
	switch s.packing {
	case asTOS:
		return 8
	case asTCI, asVID, asDLVLAN:
		return 16
	}
	return s.field.Bits()
}

var spellings = func() map[string]spelling {
	all := map[string]spelling{}
	for field, info := range fields {
		all[info.name] = spelling{field: Field(field)}
	}
	for name, field := range map[string]Field{
		"in_port_oxm": InPort, "dl_dst": EthDst, "dl_src": EthSrc, "dl_type": EthType, "tun_id": TunnelID,
		"nw_ecn": IPECN, "nw_proto": IPProto, "nw_src": IPv4Src, "nw_dst": IPv4Dst, "ip_src": IPv4Src, "ip_dst": IPv4Dst,
		"tp_src": TCPSrc, "tp_dst": TCPDst, "icmp_type": ICMPv4Type, "icmp_code": ICMPv4Code,
		"ipv6_label": IPv6FLabel, "nd_target": IPv6NDTarget, "nd_sll": IPv6NDSLL, "nd_tll": IPv6NDTLL,
	} {
		all[name] = spelling{field: field}
	}
	all["nw_tos"], all["ip_tos"] = spelling{IPDSCP, asTOS}, spelling{IPDSCP, asTOS}
	all["vlan_tci"], all["vlan_vid"], all["dl_vlan"] = spelling{VLANVID, asTCI}, spelling{VLANVID, asVID}, spelling{VLANVID, asDLVLAN}
	all["vlan_pcp"], all["dl_vlan_pcp"] = spelling{VLANPCP, asPCP}, spelling{VLANPCP, asPCP}
	return all
}()

// bareName turns NXM_OF_ETH_DST[] and its like, in lower case, into eth_dst.
func bareName(name string) string {
	for _, prefix := range [...]string{"nxm_of_", "nxm_nx_", "oxm_of_"} {
		name = strings.TrimPrefix(name, prefix)
	}
	return strings.TrimSuffix(name, "[]")
}

// ovsName is the name that ovs-ofctl knows the field by.
func ovsName(field Field) string {
	switch field {
	case IPv4Src:
		return "nw_src"
	case IPv4Dst:
		return "nw_dst"
	case ICMPv4Type:
		return "icmp_type"
	case ICMPv4Code:
		return "icmp_code"
	case IPv6FLabel:
		return "ipv6_label"
	case IPv6NDTarget, IPv6NDSLL, IPv6NDTLL:
		return strings.TrimPrefix(field.String(), "ipv6_")
	case TunnelID:
		return "tun_id"
	}
	return field.String()
}

// shorthand is a word that stands for an EtherType and, unless zero, an IP protocol.
type shorthand struct{ ethType, protocol uint64 }

const rarpEthType = 0x8035

var shorthands = map[string]shorthand{
	"ip": {0x0800, 0}, "ipv4": {0x0800, 0}, "ip4": {0x0800, 0},
	"icmp": {0x0800, 1}, "icmp4": {0x0800, 1}, "igmp": {0x0800, 2},
	"tcp": {0x0800, 6}, "udp": {0x0800, 17}, "sctp": {0x0800, 132},
	"ipv6": {0x86dd, 0}, "ip6": {0x86dd, 0}, "icmp6": {0x86dd, 58},
	"tcp6": {0x86dd, 6}, "udp6": {0x86dd, 17}, "sctp6": {0x86dd, 132},
	"arp": {0x0806, 0}, "rarp": {rarpEthType, 0}, "mpls": {0x8847, 0}, "mplsm": {0x8848, 0},
}

// unmatchableFields are Open vSwitch's extensions, by how their names start.
var unmatchableFields = []struct {
	what     string
	prefixes []string
}{
	{"a register", []string{"reg", "xreg", "xxreg", "pkt_reg"}},
	{"connection tracking state", []string{"ct_"}},
	{"tunnel metadata", []string{"tun_"}},
	{"state inside Open vSwitch", []string{"pkt_mark", "skb_", "recirc_id", "dp_hash", "conj_id", "actset_output"}},
	{"an extension", []string{
		"tcp_flags", "ip_frag", "nw_frag", "nw_ttl", "ip_ttl", "mpls_ttl", "mpls_lse", "nsh_", "nsp", "nsi", "nshc",
		"nd_reserved", "nd_options_type", "igmp_", "packet_type", "pbb_uca", "vlan_tci1", "dl_vlan1", "dl_vlan_pcp1",
	}},
}

// unmatchable says what a field is that Open vSwitch has and the hardware does not, or "" for any other name.
func unmatchable(name string) string {
	name = bareName(name)
	for _, kind := range unmatchableFields {
		for _, prefix := range kind.prefixes {
			if strings.HasPrefix(name, prefix) {
				return kind.what
			}
		}
	}
	return ""
}

func unknownField(name string) error {
	if whole, _, sliced := strings.Cut(bareName(name), "["); sliced {
		return fmt.Errorf("%s names part of a field; write %s with VALUE/MASK", format.Quote(name), format.Quote(whole))
	}
	return fmt.Errorf("%s is not a match field; use the names of OpenFlow 1.3 or ovs-ofctl, as in tcp,nw_dst=10.0.0.0/8,tp_dst=80", format.Quote(name))
}
