package action

import (
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// opcode says what a step does. Built bitstreams decode these numbers, so they never change.
type opcode int

const (
	popVLAN opcode = iota
	popMPLS
	pushMPLS
	pushVLAN
	decTTL
	decMPLSTTL
	setEthDst
	setEthSrc
	setVLANVID
	setVLANPCP
	setMPLSLabel
	setMPLSTC
	setMPLSTTL
	setIPTTL
	toGroup
	output
	pass
	finish
	goTo
	drop
	clearSet
	metadataLow
	metadataHigh
	note
	checkRoute
	toHost
	markDiverted
	meter
	// The rest need a sixth bit, which a design has only if it uses some.
	setDSCP
	setECN
	setIPv4Src
	setIPv4Dst
	setIPv6SrcHigh
	setIPv6SrcLow
	setIPv6DstHigh
	setIPv6DstLow
	setTCPSrc
	setTCPDst
	setUDPSrc
	setUDPDst
	setARPOp
	setARPSPA
	setARPTPA
	setARPSHA
	setARPTHA
	setTunnelID
	setQueue
)

// CodeNames are the Verilog's names for the steps, by opcode.
var CodeNames = []string{
	popVLAN: "POP_VLAN", popMPLS: "POP_MPLS", pushMPLS: "PUSH_MPLS", pushVLAN: "PUSH_VLAN",
	decTTL: "DEC_TTL", decMPLSTTL: "DEC_MPLS_TTL", setEthDst: "SET_ETH_DST", setEthSrc: "SET_ETH_SRC",
	setVLANVID: "SET_VLAN_VID", setVLANPCP: "SET_VLAN_PCP", setMPLSLabel: "SET_MPLS_LABEL", setMPLSTC: "SET_MPLS_TC",
	setMPLSTTL: "SET_MPLS_TTL", setIPTTL: "SET_IP_TTL", toGroup: "GROUP", output: "OUTPUT",
	pass: "PASS", finish: "FINISH", goTo: "GOTO", drop: "DROP", clearSet: "CLEAR",
	metadataLow: "METADATA_LOW", metadataHigh: "METADATA_HIGH", note: "NOTE", checkRoute: "CHECK_ROUTE", toHost: "TO_HOST",
	markDiverted: "MARK_DIVERTED", meter: "METER", setDSCP: "SET_DSCP", setECN: "SET_ECN", setIPv4Src: "SET_IPV4_SRC", setIPv4Dst: "SET_IPV4_DST",
	setIPv6SrcHigh: "SET_IPV6_SRC_HIGH", setIPv6SrcLow: "SET_IPV6_SRC_LOW", setIPv6DstHigh: "SET_IPV6_DST_HIGH", setIPv6DstLow: "SET_IPV6_DST_LOW",
	setTCPSrc: "SET_TCP_SRC", setTCPDst: "SET_TCP_DST", setUDPSrc: "SET_UDP_SRC", setUDPDst: "SET_UDP_DST", setARPOp: "SET_ARP_OP",
	setARPSPA: "SET_ARP_SPA", setARPTPA: "SET_ARP_TPA", setARPSHA: "SET_ARP_SHA", setARPTHA: "SET_ARP_THA", setTunnelID: "SET_TUNNEL_ID", setQueue: "SET_QUEUE",
}

var opcodeOf = map[table.ActionKind]opcode{
	table.PopVLAN: popVLAN, table.PopMPLS: popMPLS, table.PushMPLS: pushMPLS, table.PushVLAN: pushVLAN,
	table.DecTTL: decTTL, table.DecMPLSTTL: decMPLSTTL, table.SetEthDst: setEthDst, table.SetEthSrc: setEthSrc,
	table.SetVLANVID: setVLANVID, table.SetVLANPCP: setVLANPCP, table.SetMPLSLabel: setMPLSLabel, table.SetMPLSTC: setMPLSTC,
	table.SetMPLSTTL: setMPLSTTL, table.SetIPTTL: setIPTTL, table.ToGroup: toGroup, table.Output: output,
	table.CheckRoute: checkRoute, table.SetDSCP: setDSCP, table.SetECN: setECN, table.SetIPv4Src: setIPv4Src, table.SetIPv4Dst: setIPv4Dst,
	table.SetIPv6SrcHigh: setIPv6SrcHigh, table.SetIPv6SrcLow: setIPv6SrcLow, table.SetIPv6DstHigh: setIPv6DstHigh, table.SetIPv6DstLow: setIPv6DstLow,
	table.SetTCPSrc: setTCPSrc, table.SetTCPDst: setTCPDst, table.SetUDPSrc: setUDPSrc, table.SetUDPDst: setUDPDst, table.SetARPOp: setARPOp,
	table.SetARPSPA: setARPSPA, table.SetARPTPA: setARPTPA, table.SetARPSHA: setARPSHA, table.SetARPTHA: setARPTHA,
	table.SetTunnelID: setTunnelID, table.SetQueue: setQueue,
}

// editArgBits is the width of each edit's value.
var editArgBits = map[opcode]int{
	popMPLS: 19, pushMPLS: 16, pushVLAN: 16, setEthDst: 48, setEthSrc: 48, setVLANVID: 12, setVLANPCP: 3,
	setMPLSLabel: 20, setMPLSTC: 3, setMPLSTTL: 8, setIPTTL: 8, checkRoute: 24,
	setDSCP: 6, setECN: 2, setIPv4Src: 32, setIPv4Dst: 32, setIPv6SrcHigh: 64, setIPv6SrcLow: 64, setIPv6DstHigh: 64, setIPv6DstLow: 64,
	setTCPSrc: 16, setTCPDst: 16, setUDPSrc: 16, setUDPDst: 16, setARPOp: 16, setARPSPA: 32, setARPTPA: 32, setARPSHA: 48, setARPTHA: 48,
	setTunnelID: 64, setQueue: 8,
}

// KnownCodes lists the names of the opcodes that the design's steps are wide enough for.
func (g Geometry) KnownCodes() []string {
	if (g.FlowEdits()|g.BucketEdits())&^BasicEdits == 0 {
		return CodeNames[:setDSCP]
	}
	return CodeNames
}

// Code is a kind of step that a stage can run.
type Code struct {
	Name    string
	ArgBits int
	// Deferrable says that it can be put in the action set.
	Deferrable bool
}

// codes lists some edits, some other steps, and those that every stage runs. The deferrable ones are in the order of an action set.
func (g Geometry) codes(edits Edits, others ...opcode) (codes []Code) {
	var all []opcode
	for _, kind := range edits.Kinds() {
		all = append(all, opcodeOf[kind])
	}
	if all = slices.Concat(all, others, []opcode{output, finish, drop}); g.Router {
		all = append(all, toHost)
	}
	argBits := map[opcode]int{
		output: g.Outlets() + 2, toGroup: g.TargetBits(), goTo: 8, drop: 4, metadataLow: 64, metadataHigh: 64, note: g.NoteBits(), meter: memory.IndexBits(g.Meters),
	}
	for _, code := range all {
		if code != toGroup || g.Groups != nil {
			codes = append(codes, Code{CodeNames[code], argBits[code] + editArgBits[code], code <= output || code >= setDSCP})
		}
	}
	return codes
}

func (g Geometry) tableCodes(size StoreSize) []Code {
	others := []opcode{toGroup, note}
	if len(g.Tables) > 1 {
		others = append(others, goTo)
	}
	if g.ActionSet {
		others = append(others, clearSet)
	}
	if slices.Contains(g.Fields, table.Metadata) {
		others = append(others, metadataLow, metadataHigh)
	}
	if g.Meters > 0 {
		others = append(others, meter)
	}
	return g.codes(size.Edits(), others...)
}

func (g Geometry) bucketCodes() []Code {
	var others []opcode
	if !g.Managed {
		others = append(others, note)
	}
	if g.Router {
		others = append(others, checkRoute)
	}
	if g.MarksDiverted() {
		others = append(others, markDiverted)
	}
	if g.GroupStages() > 1 {
		others = append(others, toGroup)
	}
	return g.codes(g.BucketEdits(), others...)
}

// SetCodes lists the steps of the stage that runs the action set.
func (g Geometry) SetCodes() []Code { return g.codes(g.FlowEdits(), toGroup) }

// ArgBits is the width of the widest value among some steps.
func ArgBits(codes []Code) (bits int) {
	for _, code := range codes {
		bits = max(bits, code.ArgBits)
	}
	return bits
}

// VerdictNames are the Verilog's names for what becomes of a frame, by number.
var VerdictNames = []string{"FORWARDED", "NO_OUTPUT", "RUNT", "OVERSIZE", "TABLE_MISS", "TTL_EXPIRED", "BAD_EDIT", "NO_ROUTE", "NO_BUCKET"}

const (
	tableMiss = 4
	noRoute   = 7
	noBucket  = 8
)
