package openflow

import (
	"math"
	"slices"

	"fsngen/table"
)

// FeaturesReply describes a switch without buffers.
func FeaturesReply(xid uint32, datapath uint64, tables int) Message {
	const flowTablePortAndGroupStats = uint32(0b1111)
	return New(TypeFeaturesReply, xid, put(nil, datapath, pad(4), uint8(tables), pad(3), flowTablePortAndGroupStats, pad(4)))
}

// TableFeatures is what a flow table can do.
type TableFeatures struct {
	Table   int
	Name    string
	Entries int
	Fields  []table.Field
	// Next is the tables that a flow can go to.
	Next                      []uint8
	ActionSet, Groups, Meters bool
	// Lacks is the edits that it cannot make.
	Lacks []table.ActionKind
}

// The properties of a table. Each has a twin for the table-miss flow, which may be left out when it is the same.
const (
	propertyInstructions = 2 * iota
	propertyNextTables
	propertyWriteActions
	propertyApplyActions
	propertyMatch
	propertyWildcards
	propertyWriteSetField
	propertyApplySetField
)

// Record is the table's part of a TableFeaturesPart reply.
func (t TableFeatures) Record() []byte {
	var matched, wildcards, settable, written, writtenFields []byte
	for _, field := range t.Fields {
		matched, wildcards = put(matched, oxmHeader(field, slices.Contains(maskable, field))), put(wildcards, oxmHeader(field, false))
	}
	for _, kind := range encodedKinds {
		secondHalf := kind == table.SetIPv6SrcLow || kind == table.SetIPv6DstLow
		if e := encodings[kind]; e.code == actionSetField && !secondHalf && !slices.Contains(t.Lacks, kind) {
			settable = put(settable, oxmHeader(e.field, false))
		}
	}
	instructions, applied := []uint16{instructionMetadata, instructionApply, instructionClear}, idList(actionCodes(t.Groups, t.Lacks...))
	if len(t.Next) > 0 {
		instructions = append(instructions, instructionGoto)
	}
	if t.Meters {
		instructions = append(instructions, instructionMeter)
	}
	if t.ActionSet {
		instructions, written, writtenFields = append(instructions, instructionWrite), applied, settable
	}
	var metadata uint64
	if slices.Contains(t.Fields, table.Metadata) {
		metadata = math.MaxUint64
	}
	b := putProperty(nil, propertyInstructions, idList(instructions))
	b = putProperty(b, propertyNextTables, t.Next)
	b = putProperty(putProperty(b, propertyWriteActions, written), propertyApplyActions, applied)
	b = putProperty(putProperty(b, propertyMatch, matched), propertyWildcards, wildcards)
	b = putProperty(putProperty(b, propertyWriteSetField, writtenFields), propertyApplySetField, settable)
	return sized(uint8(t.Table), pad(5), text(t.Name, 32), metadata, uint64(math.MaxUint64), pad(4), uint32(t.Entries), b)
}

func actionCodes(groups bool, lacks ...table.ActionKind) (codes []uint16) {
	for _, kind := range encodedKinds {
		if e := encodings[kind]; (groups || kind != table.ToGroup) && !slices.Contains(lacks, kind) && !slices.Contains(codes, e.code) {
			codes = append(codes, e.code)
		}
	}
	return codes
}

// ErrorForLacking is the error for an edit that the hardware has no logic for.
func ErrorForLacking(kind table.ActionKind) Error {
	if encodings[kind].code == actionSetField {
		return ErrSetType
	}
	return ErrActionType
}

// idList names actions or instructions by their bare headers.
func idList(codes []uint16) (b []byte) {
	for _, code := range codes {
		b = put(b, code, uint16(4))
	}
	return b
}
