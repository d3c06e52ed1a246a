package action

import "fsngen/table"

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
)

// CodeNames are the Verilog's names for the steps, by opcode.
var CodeNames = []string{
	popVLAN: "POP_VLAN", popMPLS: "POP_MPLS", pushMPLS: "PUSH_MPLS", pushVLAN: "PUSH_VLAN",
	decTTL: "DEC_TTL", decMPLSTTL: "DEC_MPLS_TTL", setEthDst: "SET_ETH_DST", setEthSrc: "SET_ETH_SRC",
	setVLANVID: "SET_VLAN_VID", setVLANPCP: "SET_VLAN_PCP", setMPLSLabel: "SET_MPLS_LABEL", setMPLSTC: "SET_MPLS_TC",
	setMPLSTTL: "SET_MPLS_TTL", setIPTTL: "SET_IP_TTL", toGroup: "GROUP", output: "OUTPUT",
	pass: "PASS", finish: "FINISH", goTo: "GOTO", drop: "DROP", clearSet: "CLEAR",
	metadataLow: "METADATA_LOW", metadataHigh: "METADATA_HIGH", note: "NOTE",
}

var opcodeOf = map[table.ActionKind]opcode{
	table.PopVLAN: popVLAN, table.PopMPLS: popMPLS, table.PushMPLS: pushMPLS, table.PushVLAN: pushVLAN,
	table.DecTTL: decTTL, table.DecMPLSTTL: decMPLSTTL, table.SetEthDst: setEthDst, table.SetEthSrc: setEthSrc,
	table.SetVLANVID: setVLANVID, table.SetVLANPCP: setVLANPCP, table.SetMPLSLabel: setMPLSLabel, table.SetMPLSTC: setMPLSTC,
	table.SetMPLSTTL: setMPLSTTL, table.SetIPTTL: setIPTTL, table.ToGroup: toGroup, table.Output: output,
}
