package action

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// VerdictNames are the Verilog's names for what becomes of a frame, by number.
var VerdictNames = []string{"FORWARDED", "NO_OUTPUT", "RUNT", "OVERSIZE", "TABLE_MISS", "TTL_EXPIRED", "BAD_EDIT", "NO_ROUTE", "NO_BUCKET"}

const (
	tableMiss = 4
	noRoute   = 7
	noBucket  = 8
)

// PacketFields is what passes from stage to stage. What only earlier stages need lies higher, so
// each stage drops it by passing on fewer bits.
type PacketFields struct {
	Packet                                          *memory.Layout
	Kind, Last, Target, Reason, Length, InPort, Tag memory.Field
	Note, OldWords, OldTTL, IsIP, IsMPLS, InSNAP    memory.Field
	Hash, SetHas                                    memory.Field
	// SetArgs is the action set's value for each code, if that has one.
	SetArgs []memory.Field
	// The bits that the editor needs, and with them those that the group, route and set stages do.
	CoreBits, GroupBits, RouteBits, SetBits int
}

// editedFields are read from the packet's own header, as earlier stages have left it.
var editedFields = []table.Field{
	table.InPort, table.InPhyPort, table.TunnelID, table.EthDst, table.EthSrc, table.EthType, table.VLANVID, table.VLANPCP,
	table.MPLSLabel, table.MPLSTC, table.MPLSBoS,
}

// IsParsed says whether a field comes straight from the parser, and no action changes it.
func IsParsed(field table.Field) bool {
	return field != table.Metadata && !slices.Contains(editedFields, field)
}

func newPacket(g Geometry) PacketFields {
	packet, ruleBits, slotBits := &memory.Layout{}, 1, 0
	for _, size := range g.Tables {
		ruleBits = max(ruleBits, size.IndexBits)
	}
	if g.Groups != nil {
		slotBits = g.Groups.IndexBits
	}
	p, add := PacketFields{Packet: packet}, func(name string, width int) memory.Field { return packet.Add(name, width, "") }
	p.Kind, p.Last, p.Target, p.Reason = add("kind", 3), add("last", 1), add("target", max(8, g.Ports+1, slotBits)), add("reason", 4)
	p.Length, p.InPort, p.Tag, p.Note = add("length", 14), add("in_port", 8), add("tag", g.TagBits), add("note", 8+ruleBits)
	p.OldWords, p.OldTTL, p.IsIP, p.IsMPLS, p.InSNAP = add("old_words", 3), add("old_ttl", 8), add("is_ip", 1), add("is_mpls", 1), add("in_snap", 1)
	for _, f := range []memory.Field{
		{Name: "eth_dst", Width: 48}, {Name: "eth_src", Width: 48}, {Name: "tags", Width: 3 * 17}, {Name: "tag_count", Width: 3},
		{Name: "raw_type", Width: 16}, {Name: "eth_type", Width: 16}, {Name: "labels", Width: 4 * 32}, {Name: "label_count", Width: 4},
		{Name: "has_ipv4", Width: 1}, {Name: "has_ipv6", Width: 1}, {Name: "ttl", Width: 8}, {Name: "checksum", Width: 16},
	} {
		add(f.Name, f.Width)
	}
	p.CoreBits = packet.Width
	if g.Groups != nil {
		p.Hash = add("hash", 16)
	}
	p.GroupBits = packet.Width
	addFields := func(routed bool) {
		for _, field := range g.Fields {
			if isDestination := field == table.IPv4Dst || field == table.IPv6Dst; isDestination == routed && !slices.Contains(editedFields, field) {
				add(field.String(), field.Bits())
			}
		}
	}
	addFields(true)
	p.RouteBits = packet.Width
	if g.ActionSet {
		p.SetHas = add("set_has", 16)
		for code, width := range []int{0, 19, 16, 16, 0, 0, 48, 48, 12, 3, 20, 3, 8, 8, p.Target.Width, g.Ports + 3} {
			p.SetArgs = append(p.SetArgs, add(fmt.Sprint("set_arg", code), width))
		}
	}
	p.SetBits = packet.Width
	addFields(false)
	return p
}

// Named returns the packet's field of that name. It is absent if there is none.
func (p PacketFields) Named(name string) memory.Field {
	if at := slices.IndexFunc(p.Packet.Fields, func(f memory.Field) bool { return f.Name == name }); at >= 0 {
		return p.Packet.Fields[at]
	}
	return memory.Field{}
}

// DestinationField is the field that a route lookup of that family, "ipv4" or "ipv6", reads.
func DestinationField(family string) table.Field {
	if family == "ipv4" {
		return table.IPv4Dst
	}
	return table.IPv6Dst
}
