package openflow

import (
	"strings"

	"fsngen/internal/format/meters"
	"fsngen/table"
)

const (
	instructionGoto = iota + 1
	instructionMetadata
	instructionWrite
	instructionApply
	instructionClear
	instructionMeter
)

// Instructions is table.Instructions with the actions of this package.
type Instructions struct {
	Apply, Write           Actions
	Clear                  bool
	Metadata, MetadataMask uint64
	Goto                   int
	Meter                  uint32
}

// InstructionsOf reads what a flow of a file does.
func InstructionsOf(file *table.FlowFile, flow table.Flow) (Instructions, error) {
	read, err := file.Instructions(flow)
	in := Instructions{Clear: read.Clear, Metadata: read.Metadata, MetadataMask: read.MetadataMask, Goto: read.Goto, Meter: read.Meter}
	d := detailsOf(flow.Actions)
	in.Apply, in.Write = d.restore(read.Apply), d.restore(read.Write)
	return in, err
}

// Has says whether an action is applied or written.
func (in Instructions) Has(action table.Action) bool {
	return in.Apply.Has(action) || in.Write.Has(action)
}

// String gives the instructions as a table.Flow holds them.
func (in Instructions) String() string {
	var terms []string
	if in.Meter != 0 {
		terms = append(terms, table.Instructions{Meter: in.Meter}.String())
	}
	if len(in.Apply) > 0 {
		terms = append(terms, in.Apply.String())
	}
	if in.Clear {
		terms = append(terms, "clear_actions")
	}
	if len(in.Write) > 0 {
		terms = append(terms, "write_actions("+in.Write.String()+")")
	}
	if len(terms) == 0 || in.MetadataMask != 0 || in.Goto != 0 {
		terms = append(terms, table.Instructions{Metadata: in.Metadata, MetadataMask: in.MetadataMask, Goto: in.Goto}.String())
	}
	return strings.Join(terms, ",")
}

func (c *cursor) instructions(inTable int) (in Instructions, err error) {
	var seen [instructionMeter + 1]bool
	for len(c.rest) > 0 {
		kind, body, ok := c.element()
		switch {
		case !ok:
			return in, ErrInstructionLength
		case kind == experiments:
			return in, ErrInstructionExperimenter
		case kind < instructionGoto || kind > instructionMeter:
			return in, ErrUnknownInstruction
		case seen[kind]:
			return in, ErrUnsupportedInstruction
		}
		seen[kind] = true
		switch first := body.u32(); kind {
		case instructionGoto:
			if in.Goto = int(first >> 24); in.Goto <= inTable || in.Goto == AllTables {
				err = ErrGotoTable
			}
		case instructionMetadata:
			in.Metadata, in.MetadataMask = body.u64(), body.u64()
			in.Metadata &= in.MetadataMask
		case instructionWrite:
			in.Write, err = body.actions()
		case instructionApply:
			in.Apply, err = body.actions()
		case instructionClear:
			in.Clear = true
		case instructionMeter:
			if in.Meter = first; first == 0 || first > meters.LastID {
				err = ErrInvalidMeter
			}
		}
		if err != nil {
			return in, err
		} else if !body.spent() {
			return in, ErrInstructionLength
		}
	}
	if in.Has(table.Action{Kind: table.Output, Arg: PortTable}) {
		return in, ErrOutPort
	}
	return in, nil
}

func (in Instructions) encode() (b []byte) {
	if in.Meter != 0 {
		b = putElement(b, instructionMeter, in.Meter)
	}
	if len(in.Apply) > 0 {
		b = putElement(b, instructionApply, pad(4), in.Apply.encode())
	}
	if in.Clear {
		b = putElement(b, instructionClear)
	}
	if len(in.Write) > 0 {
		b = putElement(b, instructionWrite, pad(4), in.Write.encode())
	}
	if in.MetadataMask != 0 {
		b = putElement(b, instructionMetadata, pad(4), in.Metadata, in.MetadataMask)
	}
	if in.Goto != 0 {
		b = putElement(b, instructionGoto, uint8(in.Goto))
	}
	return b
}
