package emit

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/group"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const (
	framesStream = "frames"
	// About the clocks that the frame's ends take, and a stage beyond its lookup.
	frameEndClocks, stageClocks = 45, 18
)

// switchView fills the templates of the switch and its two ends.
type switchView struct {
	*action.Layout
	Block                   blockView
	Stages                  []*switchStageView
	SmallStyle, EgressStyle int

	target  Target
	buffers []LinkQueues
}

// Inside is the lookup blocks within a switch. Those that it lacks are nil.
type Inside struct {
	Labels *label.Layout
	Flows  []*fico.Layout
	Routes []*fsn.Layout
	Groups *group.Layout
	// Memories is all of theirs and the switch's own, in the order of the register map.
	Memories []*memory.Spec
}

func (*switchView) VerdictNames() []string { return action.VerdictNames }
func (*switchView) CodeNames() []string    { return action.CodeNames }
func (v *switchView) InSideBits() int      { return v.Tag.Width + 8 }
func (v *switchView) OutSideBits() int {
	return memory.IndexBits(v.Ports+1) + v.Note.Width + v.InSideBits()
}
func (v *switchView) EgressIndexBits() int {
	return max(v.PortBytes.IndexBits(), v.Verdicts.IndexBits())
}

func (v *switchView) CoreFields() []memory.Field { return v.fieldsBelow(v.CoreBits) }

func (v *switchView) fieldsBelow(bits int) []memory.Field {
	return slices.DeleteFunc(slices.Clone(v.Packet.Fields), func(f memory.Field) bool { return f.LSB >= bits })
}

// ParserOutputs lists the ports of fsngen_parser that carry fields.
func (*switchView) ParserOutputs() []memory.Field {
	outputs := []memory.Field{
		{Name: "flow_sum", Width: 16}, {Name: "eth_dst", Width: 48}, {Name: "eth_src", Width: 48}, {Name: "tags", Width: 34},
		{Name: "tag_count", Width: 2}, {Name: "raw_type", Width: 16}, {Name: "eth_type", Width: 16}, {Name: "labels", Width: 96},
		{Name: "label_count", Width: 3}, {Name: "has_ipv4", Width: 1}, {Name: "has_ipv6", Width: 1}, {Name: "ttl", Width: 8},
		{Name: "checksum", Width: 16},
	}
	for field := range table.Field(table.FieldCount) {
		if action.IsParsed(field) {
			outputs = append(outputs, memory.Field{Name: field.String(), Width: field.Bits()})
		}
	}
	return outputs
}

// Copied is where in the packet each of the parser's outputs goes, if it goes there.
func (v *switchView) Copied() (copied []memory.Field) {
	for _, output := range v.ParserOutputs() {
		if place := v.Named(output.Name); place.Width > 0 {
			copied = append(copied, memory.Field{Name: output.Name, LSB: place.LSB, Width: output.Width})
		}
	}
	return copied
}

// PlaceOf is the Verilog for where a copied output goes: the bottom of its field, which may have room for more.
func (v *switchView) PlaceOf(copied memory.Field) string {
	if copied.Width < v.Named(copied.Name).Width {
		copied.Name += "_parsed"
	}
	return field("packet_out", copied)
}

// Parsed is the parser's outputs that are used.
func (v *switchView) Parsed() []memory.Field { return append(v.ParserOutputs()[:1], v.Copied()...) }

func (v *switchView) ParsedNames() string     { return joinNames("", v.Parsed()) }
func (v *switchView) ParsedRegisters() string { return joinNames("parsed_", v.Parsed()) }

func (v *switchView) ParsedBits() (bits int) {
	for _, f := range v.Parsed() {
		bits += f.Width
	}
	return bits
}

func joinNames(prefix string, fields []memory.Field) string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = prefix + f.Name
	}
	return concatenation(names)
}

// Switch is the hardware of a frame path, which encloses the design's other blocks.
func (t Target) Switch(l *action.Layout, inside Inside) (h Hardware) {
	v := &switchView{Layout: l, SmallStyle: int(t.queueStyle(16)), target: t}
	v.EgressStyle = int(v.buffer(1, v.CoreBits, 16, true))
	v.Stages = v.stages(inside)
	stream := Stream{Name: framesStream, KeyBits: v.DataBits, AnswerBits: v.DataBits, UserBits: v.Tag.Width, Latency: frameEndClocks, Frames: true}
	for _, stage := range v.Stages {
		if stage.Labels != nil {
			h.addModule(stage.Module, "switch_labels.v.tmpl", stage)
		} else {
			h.addModule(stage.Module+"_executor", "switch_executor.v.tmpl", stage)
			h.addModule(stage.Module, "switch_stage.v.tmpl", stage)
		}
		if stream.Latency += stage.LookupClocks + stageClocks; stage.Loop != nil {
			stream.LookupClocks = stage.Loop.LookupClocks
		}
	}
	// The frame buffer's halves, the parsers' queues, the queue of whole frames, and the output queue
	v.buffers = append(v.buffers, LinkQueues{2, 32, 2048}, LinkQueues{3, 67, 64}, LinkQueues{1, 15 + v.InSideBits(), 32})
	v.buffer(1, 73+v.OutSideBits(), 16, false)

	in, out := stream.Input(0), stream.Output(0)
	v.Block = newBlockView("frame_path", "The switch", inside.Memories, []Port{
		{in + "_tvalid", false, 1}, {in + "_tready", true, 1}, {in + "_tdata", false, v.DataBits}, {in + "_tkeep", false, v.DataBits / 8},
		{in + "_tlast", false, 1}, {in + "_tuser", false, v.InSideBits()},
		{out + "_tvalid", true, 1}, {out + "_tready", false, 1}, {out + "_tdata", true, v.DataBits}, {out + "_tkeep", true, v.DataBits / 8},
		{out + "_tlast", true, 1}, {out + "_tdest", true, 8}, {out + "_tuser", true, v.Tag.Width + 40},
		{"port_up", false, v.Ports},
	})
	v.Block.Drains = true
	h.addModule("fsngen_switch_ingress", "switch_ingress.v.tmpl", v)
	h.addModule("fsngen_switch_egress", "switch_egress.v.tmpl", v)
	h.addModule(v.Block.Module, "switch.v.tmpl", v)
	h.instances, h.lookups = []blockView{v.Block}, []lookupView{{
		Stream: stream, KeyDoc: "a frame, its first byte lowest; `tuser` is {tag, ingress port in 8 bits}",
		AnswerDoc: "a frame; `tdest` is its port, or 0 for the controller; `tuser` is {tag, rule in 24 bits, table in 8, ingress port in 8}; latency varies",
	}}
	h.encloses, h.Buffers, h.luts = true, v.buffers, t.area().framePath(l, inside.Labels, v.buffers)
	return h
}

// buffer notes queues, and returns their style. Wide ones take block RAM, which ECP5 has to spare
// here, since in LUT RAM they would be most of the switch's logic.
func (v *switchView) buffer(count, width, depth int, wide bool) memory.Style {
	style := v.target.queueStyle(depth)
	if wide {
		style = memory.BlockRAM
	}
	if style == memory.BlockRAM {
		v.buffers = append(v.buffers, LinkQueues{count, width, depth})
	}
	return style
}

// keyOf is the Verilog for a field of the packet that enters a stage.
func (v *switchView) keyOf(f table.Field) string {
	part := func(name, within string) string {
		return fmt.Sprintf("packet_in[%s%s]", constant("packet_"+name+"_lsb", v.Named(name).LSB), within)
	}
	switch f {
	case table.InPort, table.InPhyPort:
		return "{24'd0, " + field("packet_in", v.InPort) + "}"
	case table.TunnelID:
		return "64'd0"
	case table.VLANVID:
		return "{" + part("tag_count", "") + ", " + part("tags", "+VLAN_VID_LSB +: VLAN_VID_W") + "}"
	case table.VLANPCP:
		return part("tags", "+VLAN_PCP_LSB +: VLAN_PCP_W")
	case table.MPLSLabel:
		return part("labels", "+MPLS_LABEL_LSB +: MPLS_LABEL_W")
	case table.MPLSTC:
		return part("labels", "+MPLS_TC_LSB +: MPLS_TC_W")
	case table.MPLSBoS:
		return part("labels", "+MPLS_BOS_BIT")
	}
	return field("packet_in", v.Named(f.String()))
}
