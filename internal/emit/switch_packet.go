package emit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// parserOutputs lists the ports of fsngen_parser that carry fields.
var parserOutputs = bundleOf(slices.Concat(
	sized(48, "eth_dst", "eth_src"), sized(34, "tags"), sized(2, "tag_count"), sized(16, "raw_type", "eth_type"),
	sized(96, "labels"), sized(3, "label_count"), sized(24, "pbb_isid"), sized(1, headerFlags...), sized(128, "src", "dst"),
	sized(8, "traffic_class", "proto", "ttl"), sized(16, "checksum", "arp_op"), sized(20, "flabel"), sized(9, "ipv6_exthdr"),
	sized(32, "ports"), sized(128, "nd_target"), sized(48, "nd_link"), sized(16, "flow_sum"), sized(1, "diverted"),
	sized(19, "src_total", "dst_total"), sized(6, "l4_words"), sized(16, "l4_checksum"), sized(1, "later_hops"),
)...)

// checkOutputs lists those of fsngen_ip_check.
var checkOutputs = bundleOf(slices.Concat(sized(1, "is_plain"), sized(17, "ip_length"))...)

var headerFlags = []string{
	"has_ipv4", "has_ipv6", "has_arp", "has_ports", "has_tcp", "has_udp", "has_sctp", "has_icmpv4", "has_icmpv6",
	"has_nd_target", "has_nd_sll", "has_nd_tll",
}

// pieces are parts of the parser's outputs that travel by themselves, since few protocols need the whole.
var pieces = map[string]struct {
	of  string
	lsb int
}{
	"src_low": {"src", 0}, "src_second": {"src", 32}, "src_third": {"src", 48}, "src_top": {"src", 80},
	"dst_low": {"dst", 0}, "dst_rest": {"dst", 32}, "dst_port": {"ports", 0}, "src_port": {"ports", 16},
}

// packetFields is all that a packet can carry: what the ingress can give it, and what only stages write.
func (v *switchView) packetFields() (parsed, written bundle) {
	// With no logic to move them, only the outer tag and the top label matter.
	tags, labels := 1, 1
	if v.Resizes {
		tags = 3
	}
	if v.Relabels {
		labels = 4
	}
	parsed = bundleOf(slices.Concat(
		sized(3, "kind"), sized(1, "last"), sized(4, "reason"), sized(8, "in_port"), sized(14, "length"), sized(16, "hash"),
		sized(1, "is_ip", "is_mpls", "is_plain", "diverted"), sized(14, "ip_length"), sized(3, "old_words"), sized(48, "eth_dst", "eth_src"), sized(17*tags, "tags"), sized(tags, "tag_count"),
		sized(16, "raw_type", "eth_type"), sized(32*labels, "labels"), sized(labels, "label_count"), sized(24, "pbb_isid"), sized(1, headerFlags...),
		sized(32, "src_low"), sized(16, "src_second"), sized(32, "src_third"), sized(48, "src_top"), sized(32, "dst_low"), sized(96, "dst_rest"),
		sized(8, "traffic_class", "proto", "ttl"), sized(16, "arp_op"), sized(20, "flabel"), sized(9, "ipv6_exthdr"),
		sized(16, "dst_port", "src_port"), sized(128, "nd_target"), sized(48, "nd_link"),
	)...)
	return parsed, bundleOf(slices.Concat(
		sized(v.TargetBits(), "target"), sized(v.NoteBits(), "note"), sized(1, "new_eth_dst", "new_eth_src", "trims"), sized(64, "metadata"),
		sized(ticketBits, "ticket"), sized(len(v.SetMembers()), "set_has"), v.SetArgs(),
		sized(1, rewriteFlags...), sized(64, "tunnel_id"), sized(8, "queue"),
	)...)
}

// setMember is an action that an action set can hold. Its value waits in a Slot, if the packet has the Header.
type setMember struct {
	action.Code
	Slot, Header string
}

// SetMembers lists them in the order in which they run.
func (v *switchView) SetMembers() (members []setMember) {
	for _, code := range v.SetCodes() {
		if r := rewrites[code.Name]; v.ActionSet && code.Deferrable {
			members = append(members, setMember{code, "set_" + cmp.Or(r.slot, strings.ToLower(strings.TrimPrefix(code.Name, "SET_"))), r.header})
		}
	}
	return members
}

// Deferring is the Verilog for the members that a step adds to the set.
func (v *switchView) Deferring() string {
	var bits []string
	for _, member := range v.SetMembers() {
		bits = append(bits, "defers["+member.Name+"]")
	}
	return concatenation(bits)
}

// SetArgs is the slots of an action set.
func (v *switchView) SetArgs() (args bundle) {
	for _, member := range v.SetMembers() {
		if at := slices.IndexFunc(args, func(f memory.Field) bool { return f.Name == member.Slot }); at >= 0 {
			args[at].Width = max(args[at].Width, member.ArgBits)
		} else if member.ArgBits > 0 {
			args = append(args, memory.Field{Name: member.Slot, Width: member.ArgBits})
		}
	}
	return bundleOf(args...)
}

// stepEffects is the fields that each step reads and writes, beyond those of every program.
var stepEffects = map[string]struct{ reads, writes []string }{
	"POP_VLAN":       {tagFields, tagFields},
	"PUSH_VLAN":      {tagFields, tagFields},
	"MARK_DIVERTED":  {tagFields, tagFields},
	"METER":          {[]string{"length"}, nil},
	"SET_VLAN_VID":   {nil, tagFields},
	"SET_VLAN_PCP":   {nil, tagFields},
	"POP_MPLS":       {append([]string{"has_ipv4", "has_ipv6", "is_mpls"}, labelFields...), relabelled},
	"PUSH_MPLS":      {append([]string{"is_ip", "is_mpls", "ttl"}, labelFields...), relabelled},
	"SET_MPLS_LABEL": {labelFields[1:], labelFields[:1]},
	"SET_MPLS_TC":    {labelFields[1:], labelFields[:1]},
	"SET_MPLS_TTL":   {labelFields[1:], labelFields[:1]},
	"DEC_MPLS_TTL":   {labelFields, labelFields[:1]},
	"SET_IP_TTL":     {[]string{"is_ip"}, []string{"ttl"}},
	"DEC_TTL":        {[]string{"is_ip", "ttl"}, []string{"ttl"}},
	"SET_ETH_DST":    {nil, []string{"eth_dst", "new_eth_dst"}},
	"SET_ETH_SRC":    {nil, []string{"eth_src", "new_eth_src"}},
	"NOTE":           {nil, []string{"note"}},
	"METADATA_LOW":   {[]string{"metadata"}, []string{"metadata"}},
	"CHECK_ROUTE":    {[]string{"is_plain", "ttl", "ip_length", "in_port"}, []string{"trims", "note"}},
	"TO_HOST":        {nil, []string{"note"}},
	"CLEAR":          {[]string{"set_has"}, []string{"set_has"}},
}

var (
	tagFields   = []string{"tags", "tag_count"}
	labelFields = []string{"labels", "label_count"}
	relabelled  = []string{"labels", "label_count", "raw_type", "eth_type", "is_ip", "is_mpls"}
)

// keyForm is the Verilog for a match field, with $name for each of the packet's fields, and the
// flags without one of which it is zero.
type keyForm struct{ bits, present string }

const (
	hasIP     = "$has_ipv4 || $has_ipv6"
	wholeSrc  = "{$src_top, $src_third, $src_second, $src_low}"
	widePorts = "($in_port == 8'd0 ? 32'hfffffffd : $in_port == LOCAL_PORT ? 32'hfffffffe : {24'd0, $in_port})"
)

var keyForms = map[table.Field]keyForm{
	table.InPort: {bits: widePorts}, table.InPhyPort: {bits: widePorts}, table.Metadata: {bits: "$metadata"}, table.TunnelID: {bits: "$tunnel_id"},
	table.EthDst: {bits: "$eth_dst"}, table.EthSrc: {bits: "$eth_src"}, table.EthType: {bits: "$eth_type"},
	table.VLANVID:   {bits: "{$tag_count[0], $tags[VLAN_VID_LSB +: VLAN_VID_W]}"},
	table.VLANPCP:   {bits: "$tags[VLAN_PCP_LSB +: VLAN_PCP_W]"},
	table.MPLSLabel: {bits: "$labels[MPLS_LABEL_LSB +: MPLS_LABEL_W]"},
	table.MPLSTC:    {bits: "$labels[MPLS_TC_LSB +: MPLS_TC_W]"},
	table.MPLSBoS:   {bits: "$labels[MPLS_BOS_BIT]"},
	table.PBBISID:   {bits: "$pbb_isid"}, table.IPv6ExtHdr: {bits: "$ipv6_exthdr"},
	table.IPDSCP: {"$traffic_class[7:2]", hasIP}, table.IPECN: {"$traffic_class[1:0]", hasIP}, table.IPProto: {"$proto", hasIP},
	table.IPv4Src: {"$src_low", "$has_ipv4"}, table.IPv4Dst: {"$dst_low", "$has_ipv4"},
	table.IPv6Src: {wholeSrc, "$has_ipv6"}, table.IPv6Dst: {"{$dst_rest, $dst_low}", "$has_ipv6"}, table.IPv6FLabel: {"$flabel", "$has_ipv6"},
	table.L4Src: {"$src_port", "$has_ports"}, table.L4Dst: {"$dst_port", "$has_ports"},
	table.TCPSrc: {"$src_port", "$has_tcp"}, table.TCPDst: {"$dst_port", "$has_tcp"},
	table.UDPSrc: {"$src_port", "$has_udp"}, table.UDPDst: {"$dst_port", "$has_udp"},
	table.SCTPSrc: {"$src_port", "$has_sctp"}, table.SCTPDst: {"$dst_port", "$has_sctp"},
	table.ICMPv4Type: {"$src_port[15:8]", "$has_icmpv4"}, table.ICMPv4Code: {"$src_port[7:0]", "$has_icmpv4"},
	table.ICMPv6Type: {"$src_port[15:8]", "$has_icmpv6"}, table.ICMPv6Code: {"$src_port[7:0]", "$has_icmpv6"},
	table.ARPOp: {"$arp_op", "$has_arp"}, table.ARPSHA: {"$src_top", "$has_arp"}, table.ARPSPA: {"$src_third", "$has_arp"},
	table.ARPTHA: {"{$src_second, $src_low}", "$has_arp"}, table.ARPTPA: {"$dst_low", "$has_arp"},
	table.IPv6NDTarget: {"$nd_target", "$has_nd_target"},
	table.IPv6NDSLL:    {"$nd_link", "$has_nd_sll"}, table.IPv6NDTLL: {"$nd_link", "$has_nd_tll"},
}

// keyOf is a match field's Verilog, with $name for each of the packet's fields.
func keyOf(f table.Field) string {
	form := keyForms[f]
	if form.present == "" {
		return form.bits
	}
	return fmt.Sprintf("(%s ? %s : %s)", form.present, form.bits, zeros(f.Bits()))
}
