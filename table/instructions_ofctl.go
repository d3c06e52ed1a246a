package table

import (
	"fmt"
	"strings"
)

// step is a place in the order in which a flow's instructions run, and must be written.
type step int

const (
	applyStep step = iota
	clearStep
	writeStep
	metadataStep
	gotoStep
)

var instructionSteps = map[string]step{
	"clear_actions": clearStep, "write_actions": writeStep, "write_metadata": metadataStep, "goto_table": gotoStep, "resubmit": gotoStep,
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
	terms, err := splitActions(flow.Actions)
	if err != nil {
		return in, err
	}
	for i, term := range terms {
		if i > 0 {
			if err := term.checkFollows(terms[i-1]); err != nil {
				return in, err
			}
		}
		switch instructionSteps[term.name] {
		case applyStep:
			err = in.addApplied(term, f.Ports)
		case clearStep:
			in.Clear, err = true, term.checkBare()
		case writeStep:
			in.Write, err = ParseActions(term.argument, f.Ports)
		case metadataStep:
			err = in.writeMetadata(term, term.argument)
		case gotoStep:
			in.Goto, err = f.nextTable(term, flow.Table)
		}
		if err != nil {
			return in, err
		}
	}
	return in, nil
}

func (t actionTerm) checkFollows(earlier actionTerm) error {
	if before := instructionSteps[earlier.name]; before == applyStep || instructionSteps[t.name] > before {
		return nil
	}
	return fmt.Errorf("%s cannot follow %s; write the actions first, then clear_actions, write_actions, write_metadata "+
		"and goto_table or resubmit, each at most once", quote(t.text), quote(earlier.text))
}

func (in *Instructions) addApplied(term actionTerm, ports map[string]uint32) error {
	// Only later tables see metadata, so setting it among the actions is the same as writing it after them.
	if value, field, ok := term.assignment(); ok && field == "metadata" {
		return in.writeMetadata(term, value)
	}
	actions, err := term.actions(ports)
	in.Apply = append(in.Apply, actions...)
	return err
}

func (in *Instructions) writeMetadata(term actionTerm, text string) error {
	value, mask, ok := parseMasked(text, inHex, Metadata.Bits())
	if !ok {
		return term.badArgument("a 64-bit VALUE or VALUE/MASK")
	}
	in.Metadata, in.MetadataMask = in.Metadata&^mask.Lo|value.Lo, in.MetadataMask|mask.Lo
	return nil
}

func (f *FlowFile) nextTable(term actionTerm, from int) (int, error) {
	text := term.argument
	if term.name == "resubmit" {
		port, rest, _ := strings.Cut(text, ",")
		text = strings.TrimSpace(rest)
		if port = strings.TrimSpace(port); port != "" && !strings.EqualFold(port, "in_port") || text == "" || strings.Contains(text, ",") {
			return 0, fmt.Errorf("%s is not supported; write resubmit(,TABLE) or goto_table:TABLE", quote(term.text))
		}
	}
	var target writtenFlow
	if err := target.setTable(text); err != nil {
		return 0, fmt.Errorf("%s: %w", term.name, err)
	}
	if target.tableName != "" {
		var known bool
		if target.Table, known = f.TableNames[target.tableName]; !known {
			return 0, fmt.Errorf("%s: the flow file names no table %s; give a table that it names, or a number", term.name, quote(target.tableName))
		}
	}
	if target.Table <= from {
		return 0, fmt.Errorf("%s does not go forward from table %d, and a frame passes each table once; name a later table", quote(term.text), from)
	}
	return target.Table, nil
}
