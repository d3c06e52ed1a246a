package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/meters"
	"fsngen/internal/format/ofctl"
)

// step is a place in the order in which a flow's instructions run, and must be written.
type step int

const (
	meterStep step = iota - 1
	applyStep
	clearStep
	writeStep
	metadataStep
	gotoStep
)

var instructionSteps = map[string]step{
	"meter": meterStep, "clear_actions": clearStep, "write_actions": writeStep, "write_metadata": metadataStep, "goto_table": gotoStep, "resubmit": gotoStep,
}

// Instructions reads what a flow does. It uses only the file's Ports and TableNames; they, or the file, may be nil.
// Every error is an *InputError with the flow's line, whose File the caller may fill in.
func (f *FlowFile) Instructions(flow Flow) (Instructions, error) {
	if f == nil {
		f = &FlowFile{}
	}
	in, err := f.readInstructions(flow)
	if err != nil {
		return Instructions{}, &InputError{Line: flow.Line, Cause: err.Error()}
	}
	return in, nil
}

func (f *FlowFile) readInstructions(flow Flow) (in Instructions, err error) {
	terms, err := ofctl.SplitActions(flow.Actions)
	if err != nil {
		return in, err
	}
	for i, term := range terms {
		if i > 0 {
			if err := checkFollows(term, terms[i-1]); err != nil {
				return in, err
			}
		}
		switch instructionSteps[term.Name] {
		case meterStep:
			in.Meter, err = meters.ParseID(term.Argument)
		case applyStep:
			err = in.addApplied(term, f.Ports)
		case clearStep:
			in.Clear, err = true, term.CheckBare()
		case writeStep:
			in.Write, err = ParseActions(term.Argument, f.Ports)
		case metadataStep:
			err = in.writeMetadata(term, term.Argument)
		case gotoStep:
			in.Goto, err = f.nextTable(term, flow.Table)
		}
		if err != nil {
			return in, err
		}
	}
	return in, in.keepToProtocol(flow)
}

// keepToProtocol leaves out the edits of ports that the flow's protocol does not have.
func (in *Instructions) keepToProtocol(flow Flow) (err error) {
	const sctp = 132
	at := slices.IndexFunc(flow.Matches, func(m Match) bool { return m.Field == IPProto && m.Mask == Ones(IPProto.Bits()) })
	if at < 0 {
		return nil
	}
	protocol := flow.Matches[at].Value.Lo
	isForeign := func(a Action) bool {
		if a.Kind < SetTCPSrc || a.Kind > SetUDPDst {
			return false
		} else if protocol == sctp {
			err = errors.New("rewriting SCTP ports is not supported, as their checksum covers the whole packet; take the action out")
		}
		needs := setFields[a.Kind].Prerequisites()
		return needs[len(needs)-1].Values[0] != protocol
	}
	in.Apply, in.Write = slices.DeleteFunc(in.Apply, isForeign), slices.DeleteFunc(in.Write, isForeign)
	return err
}

func checkFollows(t ofctl.ActionTerm, earlier ofctl.ActionTerm) error {
	if before := instructionSteps[earlier.Name]; instructionSteps[t.Name] > before || before == applyStep && instructionSteps[t.Name] == applyStep {
		return nil
	}
	return fmt.Errorf("%s cannot follow %s; write any meter first, then the actions, clear_actions, write_actions, write_metadata "+
		"and goto_table or resubmit, each at most once", format.Quote(t.Text), format.Quote(earlier.Text))
}

func (in *Instructions) addApplied(term ofctl.ActionTerm, ports map[string]uint32) error {
	// Only later tables see metadata, so setting it among the actions is the same as writing it after them.
	if value, field, ok := assignmentOf(term); ok && field == "metadata" {
		return in.writeMetadata(term, value)
	}
	actions, err := actionsOf(term, ports)
	in.Apply = append(in.Apply, actions...)
	return err
}

func (in *Instructions) writeMetadata(term ofctl.ActionTerm, text string) error {
	value, mask, ok := parseMasked(text, inHex, Metadata.Bits())
	if !ok {
		return term.BadArgument("a 64-bit VALUE or VALUE/MASK")
	}
	in.Metadata, in.MetadataMask = in.Metadata&^mask.Lo|value.Lo, in.MetadataMask|mask.Lo
	return nil
}

func (f *FlowFile) nextTable(term ofctl.ActionTerm, from int) (int, error) {
	text := term.Argument
	if term.Name == "resubmit" {
		port, rest, _ := strings.Cut(text, ",")
		text = strings.TrimSpace(rest)
		if port = strings.TrimSpace(port); port != "" && !strings.EqualFold(port, "in_port") || text == "" || strings.Contains(text, ",") {
			return 0, fmt.Errorf("%s is not supported; write resubmit(,TABLE) or goto_table:TABLE", format.Quote(term.Text))
		}
	}
	target, name, err := ofctl.ParseTable(text)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", term.Name, err)
	}
	if name != "" {
		var known bool
		if target, known = f.TableNames[name]; !known {
			return 0, fmt.Errorf("%s: the flow file names no table %s; give a table that it names, or a number", term.Name, format.Quote(name))
		}
	}
	if target <= from {
		return 0, fmt.Errorf("%s does not go forward from table %d, and a frame passes each table once; name a later table", format.Quote(term.Text), from)
	}
	return target, nil
}
