package emit

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"fsngen/internal/compile/memory"
)

const (
	// parserClocks is what a parser takes over a 64-byte frame: a clock a word, and five to finish.
	parserClocks = 21
	// headerBytes is how much of a frame the parser is given.
	headerBytes = 256
)

// switchEnds fills the templates of the ingress and the egress.
type switchEnds struct {
	// Entering and Leaving are the packets at the two ends, and Record goes straight from one to the other.
	Entering, Leaving, Record bundle
	// Parsed is the parser's outputs that are used.
	Parsed bundle
	// Resizes says that headers can change in length, and Relabels that MPLS labels are among the causes.
	Resizes, Relabels, EditsTTL, RewritesHeaders bool

	Lanes, AddressBits                            int
	WholeFrames, Headers, Records, Packets, Beats queue
}

func (*switchView) ParserOutputs() bundle  { return parserOutputs }
func (*switchView) ParserClocks() int      { return parserClocks }
func (v *switchView) BeatBits() int        { return max(v.DataBits, 32) }
func (v *switchView) BeatBytes() int       { return v.BeatBits() / 8 }
func (v *switchView) CountsWords() bool    { return v.Resizes || v.EditsTTL || v.RewritesHeaders }
func (v *switchView) InSideBits() int      { return v.TagBits + 8 }
func (v *switchView) EgressIndexBits() int { return indexBits(v.EgressCounters()) }

func (v *switchView) EgressCounters() []*memory.Spec {
	if v.Managed {
		return []*memory.Spec{v.PortPackets, v.PortBytes, v.Verdicts, v.TableMisses}
	}
	return []*memory.Spec{v.PortPackets, v.PortBytes, v.Verdicts}
}

// Side is what leaves with each beat of a frame.
func (v *switchView) Side() bundle {
	all := slices.Concat(sized(8, "in_port"), sized(v.NoteBits(), "note"), sized(v.TagBits, "tag"), sized(memory.IndexBits(v.Outlets()), "port"))
	if v.Managed {
		all = append(all, sized(1, "bridged", "expired")...)
	}
	if v.TellsQueue() {
		all = append(all, sized(8, "queue")...)
	}
	if v.TellsMetadata() {
		all = append(all, sized(64, "metadata")...)
	}
	return bundleOf(all...)
}

// HeaderHalves is the length of the longest header that the egress writes, in 16 bits.
func (v *switchView) HeaderHalves() int {
	const addresses, threeTags, typeAndFourLabels = 6, 6, 9
	switch {
	case v.Relabels:
		return addresses + threeTags + typeAndFourLabels
	case v.Resizes:
		return addresses + threeTags
	}
	return addresses
}

// egressUses returns the fields that the egress always reads, and those that it writes over the frame's if a stage has set them.
func (v *switchView) egressUses() (reads, patches names) {
	reads, patches = names{}, names{}
	reads.add("kind", "last", "reason", "target", "note")
	if v.Resizes {
		reads.add("eth_dst", "eth_src", "tags", "tag_count", "old_words")
	} else {
		patches.add("eth_dst", "eth_src", "new_eth_dst", "new_eth_src")
	}
	if v.Relabels {
		reads.add("raw_type", "labels", "label_count")
	}
	if v.EditsTTL {
		reads.add("ttl")
	}
	if v.Router {
		reads.add("trims", "ip_length")
	}
	if v.TellsMetadata() {
		reads.add("metadata")
	}
	patches.add(slices.Concat(rewrittenFields, rewriteFlags, []string{"queue"})...)
	return reads, patches
}

// origins is how the ingress makes the fields that it does not just copy, with $name for each output of the parser.
var origins = map[string]string{
	"kind": "runt || parsed_oversize || refused ? DROPPED : TO_TABLE", "reason": "runt ? RUNT : parsed_oversize ? OVERSIZE : 4'd0", "last": "1'b1",
	"length": "parsed_length", "in_port": "parsed_in_port", "tag": "parsed_tag", "hash": "mixed($flow_sum)",
	"is_ip":    "$has_ipv4 && $eth_type == 16'h0800 || $has_ipv6 && $eth_type == 16'h86dd",
	"is_mpls":  "$raw_type == 16'h8847 || $raw_type == 16'h8848",
	"is_plain": "$is_plain && $ip_length + 17'd14 <= {3'd0, parsed_length}", "ip_length": "$ip_length[13:0]",

	"old_ttl": "$ttl", "has_checksum": "$has_ipv4", "sum_without_ttl": "{1'b0, ~$checksum} + {1'b0, ~$ttl, 8'hff}",
	// In halves of 16 bits. A type below 0x0600 is a length, and then LLC and SNAP come first.
	"ttl_at": "{1'b0, parsed_words, $has_ipv4} + ($raw_type < 16'h0600 ? 5'd14 : 5'd10)",

	"was_ipv4": "$has_ipv4", "was_ipv6": "$has_ipv6", "was_tcp": "$has_tcp", "was_udp": "$has_udp", "was_icmpv6": "$has_icmpv6",
	"old_ports": "$ports", "old_class": "$traffic_class", "flabel_top": "$flabel[19:16]",
	"l3_words": "{1'b0, parsed_words} + ($raw_type < 16'h0600 ? 4'd5 : 4'd3)",
}

// origin is a field's Verilog in the ingress, with $name for each output of the parser.
func (v *switchView) origin(f memory.Field) string {
	whole := parserOutputs.Of(f.Name).Width
	switch piece, isPiece := pieces[f.Name]; {
	case origins[f.Name] != "":
		return origins[f.Name]
	case f.Name == "old_words" && v.Relabels:
		return "parsed_words"
	case f.Name == "old_words":
		return "parsed_tag_words"
	case isPiece:
		return someBits("$"+piece.of, piece.lsb, f.Width)
	case f.Width < whole:
		return "$" + f.Name + bus(f.Width)
	case f.Width > whole:
		return fmt.Sprintf("{%s, $%s}", zeros(f.Width-whole), f.Name)
	}
	return "$" + f.Name
}

func (v *switchView) Origin(f memory.Field) string {
	return strings.ReplaceAll(v.origin(f), "$", "parsed_")
}

// Made is all that the ingress makes: the packet and the record.
func (v *switchView) Made() bundle {
	return bundleOf(slices.Concat(v.Entering, v.Record.where(func(name string) bool { return !v.Entering.Has(name) }))...)
}

// ParserOptions stops the parser at headers that nothing reads.
func (v *switchView) ParserOptions() string {
	uses := func(outputs ...string) bool { return slices.ContainsFunc(outputs, v.Parsed.Has) }
	// The flow hash and ClassBench's ports are read beneath labels too.
	beneath, discovery := uses("flow_sum", "has_ports"), uses("nd_target", "nd_link")
	transport := beneath || discovery || uses("proto", "ports", "ipv6_exthdr", "l4_checksum")
	var options []string
	for _, option := range []struct {
		name   string
		needed bool
	}{
		{"MPLS", uses("labels") || beneath}, {"PBB", uses("pbb_isid")}, {"ARP", uses("has_arp")},
		{"IP", transport || uses("has_ipv4", "has_ipv6")}, {"TRANSPORT", transport}, {"ND", discovery}, {"MARK", v.MarksDiverted()},
	} {
		options = append(options, fmt.Sprintf(".READS_%s(%d)", option.name, map[bool]int{true: 1}[option.needed]))
	}
	return strings.Join(options, ", ")
}

// sizeEnds sizes the parsers, the buffer and their queues, for stages that take so many clocks.
func (v *switchView) sizeEnds(latency int) {
	v.Record = bundleOf(slices.Concat(sized(14, "length"), sized(8, "in_port"), sized(v.TagBits, "tag"))...)
	if v.EditsTTL {
		v.Record = bundleOf(slices.Concat(v.Record, sized(8, "old_ttl"), sized(5, "ttl_at"), sized(1, "has_checksum"), sized(17, "sum_without_ttl"))...)
	}
	if v.RewritesHeaders {
		v.Record = bundleOf(slices.Concat(v.Record, rewriteRecord)...)
	}
	// One output is always kept, so that the list is not empty.
	used := names{"eth_type": true}
	if v.CountsWords() {
		used.add("tag_count", "label_count")
	}
	if v.MarksDiverted() {
		used.add("diverted")
	}
	for _, f := range v.Made() {
		os.Expand(v.origin(f), func(name string) string { used.add(name); return "" })
	}
	v.Parsed = slices.Concat(parserOutputs, checkOutputs).where(func(name string) bool { return used[name] })

	v.Lanes = memory.CeilDiv(parserClocks+1, v.FrameClocks)
	v.WholeFrames = v.queue(15+v.InSideBits(), 2*v.Lanes+8)
	// Twice the header, so that the next frame can come while a parser is still on the last.
	v.Headers = v.queue(v.BeatBits()+v.BeatBits()/32+1, 2*headerBytes/v.BeatBytes())
	v.queues = append(v.queues, slices.Repeat([]queue{v.Headers}, v.Lanes-1)...)
	v.Records = v.queue(v.Record.Bits(), max(32, latency/v.FrameClocks+reservedPlaces))
	growth := 0
	if v.Resizes {
		growth = 7
	}
	v.Packets, v.Beats = v.queue(v.Leaving.Bits()+growth, 0), v.queue(9*v.BeatBytes()+1+v.Side().Bits(), 0)

	// The longest frame coming in, a usual one going out, and what arrives while the stages work
	const usualFrame, shortFrame = 1536, 64
	bytes := v.MaxFrame + min(v.MaxFrame, usualFrame) + latency/v.FrameClocks*shortFrame/2
	v.AddressBits = memory.IndexBits(max(memory.CeilDiv(bytes, v.BeatBytes()), v.target.RAM.Shapes[0].Depth))
}
