package openflow

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/table"
)

func unhex(text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

// rawFlowMod adds a flow to table 1, with OXMs and instructions given in hexadecimal.
func rawFlowMod(oxms, instructions string) Message {
	fixed := FlowMod{Flow: Flow{Flow: table.Flow{Table: 1}}}.Message(1).Body()[:40]
	return New(TypeFlowMod, 1, slices.Concat(fixed, putProperty(nil, matchTypeOXM, unhex(oxms)), unhex(instructions)))
}

func applying(actions string) Message {
	return rawFlowMod("", hex.EncodeToString(putElement(nil, instructionApply, pad(4), unhex(actions))))
}

func withByte(m Message, at int, b byte) Message {
	m[at] = b
	return m
}

const outputToOne = "0000 0010 00000001 0000 000000000000"

var refusals = []struct {
	want Error
	m    Message
}{
	{ErrBadVersion, withByte(New(TypeEchoRequest, 1, nil), 0, 1)},
	{ErrBadType, New(TypePacketIn, 1, nil)},
	{ErrBadType, New(200, 1, nil)},
	{ErrBadExperimenter, New(TypeExperimenter, 1, unhex("00002320 00000010"))},
	{ErrBadLength, New(TypeBarrierRequest, 1, []byte{0})},
	{ErrBadLength, New(TypeFlowMod, 1, make([]byte, 39))},
	{ErrConfigFlags, New(TypeSetConfig, 1, unhex("0001 0080"))},
	{ErrBadMultipart, New(TypeMultipartRequest, 1, unhex("000e 0000 00000000"))},
	{ErrMultipartOverflow, New(TypeMultipartRequest, 1, unhex("0000 0001 00000000"))},
	{ErrFeaturesLength, New(TypeMultipartRequest, 1, unhex("000c 0000 00000000 00"))},
	{ErrBufferUnknown, New(TypePacketOut, 1, make([]byte, 16))},
	{ErrBufferUnknown, withByte(rawFlowMod("", ""), 32, 0)},
	{ErrFlowTable, withByte(rawFlowMod("", ""), 24, 0xff)},
	{ErrFlowCommand, withByte(rawFlowMod("", ""), 25, 5)},
	{ErrFlowFlags, withByte(rawFlowMod("", ""), 45, 0x20)},
	{ErrMatchType, withByte(rawFlowMod("", ""), 49, 0)},
	{ErrMatchLength, withByte(rawFlowMod("", ""), 51, 3)},
	{ErrMatchLength, rawFlowMod("80000002 0001", "")},
	{ErrField, rawFlowMod("00010004 00000001", "")},
	{ErrField, rawFlowMod("80005002 0001", "")},
	{ErrDuplicateField, rawFlowMod("80000a02 0800 80000a02 0800", "")},
	{ErrValue, rawFlowMod("80000c02 2000", "")},
	{ErrMask, rawFlowMod("80000b04 0800 ff00", "")},
	{ErrWildcards, rawFlowMod("80000d04 1001 1000", "")},
	{ErrPrerequisite, rawFlowMod("80000a02 0800 80001c02 0050", "")},
	{ErrPrerequisite, rawFlowMod("80000e01 01", "")},
	{ErrInstructionLength, rawFlowMod("", "0004 0000 00000000")},
	{ErrUnknownInstruction, rawFlowMod("", "0009 0008 00000000")},
	{ErrInvalidMeter, rawFlowMod("", "0006 0008 00000000")},
	{ErrActionQueue, applying("0015 0008 00000100")},
	{ErrMeterFlags, New(TypeMeterMod, 1, unhex("0000 0003 00000001"))},
	{ErrMeterBand, New(TypeMeterMod, 1, unhex("0000 0001 00000001 0002 0010 00000064 00000000 01000000"))},
	{ErrMeterRate, New(TypeMeterMod, 1, unhex("0000 0001 00000001 0001 0010 00000000 00000000 00000000"))},
	{ErrOutOfBands, New(TypeMeterMod, 1, unhex("0000 0001 00000001 0001 0010 00000064 00000000 00000000 0001 0010 000000c8 00000000 00000000"))},
	{ErrPortConfig, New(TypePortMod, 1, unhex("00000001 00000000 020000000001 0000 00000010 00000010 00000000 00000000"))},
	{ErrUnsupportedInstruction, rawFlowMod("", "0005 0008 00000000 0005 0008 00000000")},
	{ErrGotoTable, rawFlowMod("", "0001 0008 01000000")},
	{ErrActionLength, applying("0000 0008 00000001")},
	{ErrActionType, applying("000b 0008 00000000")},
	{ErrActionArgument, applying("0011 0008 0800 0000")},
	{ErrOutPort, applying("0000 0010 fffffff9 0000 000000000000")},
	{ErrTooManyActions, applying(strings.Repeat(outputToOne, MaxActions+1))},
	{ErrSetType, applying("0019 0010 80002202 0050 000000000000")},
	{ErrSetArgument, applying("0019 0010 80000e01 08 00000000000000")},
	{ErrSetLength, applying("0019 0008 80000606")},
	{ErrGroupCommand, New(TypeGroupMod, 1, unhex("0003 0000 00000001"))},
	{ErrGroupType, New(TypeGroupMod, 1, unhex("0000 0400 00000001"))},
	{ErrInvalidGroup, New(TypeGroupMod, 1, unhex("0000 0200 00000001"))},
	{ErrBucket, New(TypeGroupMod, 1, unhex("0000 0000 00000001 0000 0000"))},
	{ErrWatch, New(TypeGroupMod, 1, unhex("0000 0300 00000001 0010 0000 ffffffff ffffffff 00000000"))},
	{ErrWatchUnsupported, New(TypeGroupMod, 1, unhex("0000 0300 00000001 0010 0000 00000001 00000002 00000000"))},
}

// Each fault gets the specification's error for it.
func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		_, err := Decode(c.m)
		assert.Equal(t, c.want, err, "%x", []byte(c.m))
	}
}

// The version is agreed by the bitmap if there is one, and otherwise by the header.
func TestHello(t *testing.T) {
	for text, want := range map[string]bool{
		"04000008 00000000": true, "06000008 00000000": true, "01000008 00000000": false, "04020008 00000000": false,
		"06000010 00000000 00010008 00000052": true, "06000010 00000000 00010008 00000042": false,
		"06000018 00000000 00090005 00000000 00010008 00000002": false, "0400000c 00000000 00090000": true,
	} {
		assert.Equal(t, want, Agrees(unhex(text)), text)
	}
}

// A long reply is cut between records, and every part but the last says that more follow.
func TestLongRepliesComeInParts(t *testing.T) {
	parts := FlowPart.Reply(7, slices.Repeat([][]byte{make([]byte, 1000)}, 131)...)
	require.Len(t, parts, 3)
	for i, records := range []int{65, 65, 1} {
		assert.Len(t, parts[i], 16+1000*records)
		assert.Equal(t, i < 2, parts[i][11] == morePartsFlag)
	}
}

// Any bytes are refused with an Error, or decode to something that survives both encoding and the table reader.
func FuzzDecode(f *testing.F) {
	for _, c := range refusals {
		f.Add([]byte(c.m))
	}
	for _, line := range sampleFlows {
		f.Add([]byte(FlowMod{Flow: parseFlow(f, line)}.Message(1)))
	}
	f.Add([]byte(Hello()))
	f.Add([]byte(New(TypeGroupMod, 1, unhex("0000 0100 00000001 0020 0002 00000001 ffffffff 00000000"+outputToOne))))
	f.Add([]byte(New(TypePacketOut, 1, unhex("ffffffff 00000001 0010 000000000000"+outputToOne+"ffffffffffff 020000000001 88b5"))))
	f.Add([]byte(New(TypeMultipartRequest, 1, put(nil, uint16(FlowPart), pad(38), encodeMatch(nil)))))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := Read(bytes.NewReader(data)); err == nil {
			require.Equal(t, data[:len(m)], []byte(m))
			Agrees(m)
		}
		if len(data) > MaxBytes {
			return
		}
		request, err := Decode(data)
		if err != nil {
			require.IsType(t, Error{}, err)
			return
		}
		switch r := request.(type) {
		case FlowMod:
			again, err := Decode(r.Message(1))
			require.NoError(t, err)
			require.Equal(t, r, again)
			read, err := InstructionsOf(nil, r.Flow.Flow)
			require.NoError(t, err)
			require.Equal(t, r.Instructions, read)
		case GroupMod:
			read, err := GroupOf(r.Group.Group)
			require.NoError(t, err)
			require.Equal(t, r.Group, read)
			require.LessOrEqual(t, len(r.Record()), maxRecordBytes)
		}
	})
}
