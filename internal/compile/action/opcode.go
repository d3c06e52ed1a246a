package action

import (
	"slices"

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
)

// CodeNames are the Verilog's names for the steps, by opcode.
var CodeNames = []string{
	popVLAN: "POP_VLAN", popMPLS: "POP_MPLS", pushMPLS: "PUSH_MPLS", pushVLAN: "PUSH_VLAN",
	decTTL: "DEC_TTL", decMPLSTTL: "DEC_MPLS_TTL", setEthDst: "SET_ETH_DST", setEthSrc: "SET_ETH_SRC",
	setVLANVID: "SET_VLAN_VID", setVLANPCP: "SET_VLAN_PCP", setMPLSLabel: "SET_MPLS_LABEL", setMPLSTC: "SET_MPLS_TC",
	setMPLSTTL: "SET_MPLS_TTL", setIPTTL: "SET_IP_TTL", toGroup: "GROUP", output: "OUTPUT",
	pass: "PASS", finish: "FINISH", goTo: "GOTO", drop: "DROP", clearSet: "CLEAR",
	metadataLow: "METADATA_LOW", metadataHigh: "METADATA_HIGH", note: "NOTE", checkRoute: "CHECK_ROUTE", toHost: "TO_HOST",
}

var opcodeOf = map[table.ActionKind]opcode{
	table.PopVLAN: popVLAN, table.PopMPLS: popMPLS, table.PushMPLS: pushMPLS, table.PushVLAN: pushVLAN,
	table.DecTTL: decTTL, table.DecMPLSTTL: decMPLSTTL, table.SetEthDst: setEthDst, table.SetEthSrc: setEthSrc,
	table.SetVLANVID: setVLANVID, table.SetVLANPCP: setVLANPCP, table.SetMPLSLabel: setMPLSLabel, table.SetMPLSTC: setMPLSTC,
	table.SetMPLSTTL: setMPLSTTL, table.SetIPTTL: setIPTTL, table.ToGroup: toGroup, table.Output: output,
	table.CheckRoute: checkRoute,
}

// editArgBits is the width of each edit's value.
var editArgBits = map[opcode]int{
	popMPLS: 19, pushMPLS: 16, pushVLAN: 16, setEthDst: 48, setEthSrc: 48, setVLANVID: 12, setVLANPCP: 3,
	setMPLSLabel: 20, setMPLSTC: 3, setMPLSTTL: 8, setIPTTL: 8, checkRoute: 24,
}

// Code is a kind of step that a stage can run.
type Code struct {
	Name    string
	ArgBits int
	// Deferrable says that it can be put in the action set.
	Deferrable bool
}

// codes lists the steps that every stage runs, with some edits and some others.
func (g Geometry) codes(edits Edits, others ...opcode) (codes []Code) {
	all := append(others, output, finish, drop)
	if g.Router {
		all = append(all, toHost)
	}
	for _, kind := range edits.Kinds() {
		all = append(all, opcodeOf[kind])
	}
	slices.Sort(all)
	argBits := map[opcode]int{output: g.Ports + 3, toGroup: g.TargetBits(), goTo: 8, drop: 4, metadataLow: 64, metadataHigh: 64, note: g.NoteBits()}
	for _, code := range all {
		if code != toGroup || g.Groups != nil {
			codes = append(codes, Code{CodeNames[code], argBits[code] + editArgBits[code], code <= output})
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
	return g.codes(size.Edits(), others...)
}

func (g Geometry) bucketCodes() []Code {
	if g.Router {
		return g.codes(g.BucketEdits(), note, checkRoute)
	}
	return g.codes(g.BucketEdits(), note)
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
