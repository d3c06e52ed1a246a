package emit

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// rewrite is a step that sets a field beyond the Ethernet header.
type rewrite struct {
	// to is the Verilog for the bits that it sets, with $name for each of the packet's fields.
	to string
	// header is the flag without which it does nothing, and flag tells the egress that it has acted.
	header, flag string
	// slot holds its value in an action set. Steps for headers that exclude each other share one.
	slot string
	// keeps is the fields that it sets only a part of, or that count as set with it.
	keeps []string
}

var (
	srcPieces = []string{"src_top", "src_third", "src_second", "src_low"}
	dstPieces = []string{"dst_rest", "dst_low"}

	rewrittenFields = slices.Concat(srcPieces, dstPieces, []string{"traffic_class", "src_port", "dst_port", "arp_op"})
	rewriteFlags    = []string{"new_src", "new_dst", "new_class", "new_src_port", "new_dst_port", "new_arp_op", "new_arp_sha", "new_arp_spa"}

	// rewriteRecord is what fsngen_rewriter needs of the frame as it came.
	rewriteRecord = slices.Concat(
		sized(1, "was_ipv4", "was_ipv6", "was_tcp", "was_udp", "was_icmpv6", "later_hops"), sized(19, "src_total", "dst_total"),
		sized(32, "old_ports"), sized(16, "checksum", "l4_checksum"), sized(8, "old_class"), sized(4, "flabel_top", "l3_words"), sized(6, "l4_words"),
	)
)

var rewrites = map[string]rewrite{
	"SET_DSCP":          {"$traffic_class[7:2]", "", "new_class", "", []string{"traffic_class"}},
	"SET_ECN":           {"$traffic_class[1:0]", "", "new_class", "", []string{"traffic_class"}},
	"SET_IPV4_SRC":      {"$src_low", "has_ipv4", "new_src", "src_low", nil},
	"SET_IPV4_DST":      {"$dst_low", "has_ipv4", "new_dst", "dst_low", nil},
	"SET_IPV6_SRC_HIGH": {"$src_top, $src_third[31:16]", "has_ipv6", "new_src", "src_high", srcPieces},
	"SET_IPV6_SRC_LOW":  {"$src_third[15:0], $src_second, $src_low", "has_ipv6", "new_src", "src_low", srcPieces},
	"SET_IPV6_DST_HIGH": {"$dst_rest[95:32]", "has_ipv6", "new_dst", "dst_high", dstPieces},
	"SET_IPV6_DST_LOW":  {"$dst_rest[31:0], $dst_low", "has_ipv6", "new_dst", "dst_low", dstPieces},
	"SET_TCP_SRC":       {"$src_port", "has_tcp", "new_src_port", "src_port", nil},
	"SET_TCP_DST":       {"$dst_port", "has_tcp", "new_dst_port", "dst_port", nil},
	"SET_UDP_SRC":       {"$src_port", "has_udp", "new_src_port", "src_port", nil},
	"SET_UDP_DST":       {"$dst_port", "has_udp", "new_dst_port", "dst_port", nil},
	"SET_ARP_OP":        {"$arp_op", "has_arp", "new_arp_op", "src_port", nil},
	"SET_ARP_SHA":       {"$src_top", "has_arp", "new_arp_sha", "src_high", nil},
	"SET_ARP_SPA":       {"$src_third", "has_arp", "new_arp_spa", "dst_high", nil},
	"SET_ARP_THA":       {"$src_second, $src_low", "has_arp", "new_src", "src_low", nil},
	"SET_ARP_TPA":       {"$dst_low", "has_arp", "new_dst", "dst_low", nil},
	"SET_TUNNEL_ID":     {to: "$tunnel_id"},
	"SET_QUEUE":         {to: "$queue"},
}

func (*switchView) RewriteFlags() []string { return rewriteFlags }

// condition is the Verilog that says whether the step acts, with $name for each of the packet's fields. A header beneath labels is left alone.
func (r rewrite) condition() string {
	switch {
	case r.flag == "":
		return ""
	case r.header == "has_arp":
		return "$has_arp && $eth_type == 16'h0806"
	}
	return strings.TrimSuffix("$is_ip && $"+r.header, " && $")
}

func (u stageUses) noteRewrite(r rewrite) {
	os.Expand(r.condition(), func(name string) string { u.operands.add(name); return "" })
	os.Expand(r.to, func(name string) string { u.writes.add(name); return "" })
	u.writes.add(r.flag)
	u.reads.add(r.keeps...)
	u.writes.add(r.keeps...)
}

// rewriteStep is one case of an executor.
type rewriteStep struct{ Name, Statement string }

// Rewrites lists those that the stage has logic for.
func (s *switchStageView) Rewrites() (steps []rewriteStep) {
	for _, code := range s.codes {
		r, is := rewrites[code.Name]
		if !is {
			continue
		}
		to, value := strings.ReplaceAll(r.to, "$", ""), "arg"+bus(code.ArgBits)
		statement := to + " <= " + value
		if r.flag != "" {
			statement = fmt.Sprintf("if (%s) {%s, %s} <= {1'b1, %s}", strings.ReplaceAll(r.condition(), "$", "now_"), r.flag, to, value)
		}
		steps = append(steps, rewriteStep{code.Name, statement})
	}
	return steps
}
