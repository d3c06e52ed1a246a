package flows

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/meters"
	"fsngen/internal/format/ofctl"
)

const defaultFlowPriority = 32768

var ofctlFormat = fileFormat{"ovs-ofctl", func(*format.Text, Matcher) bool { return true }, readOfctl}

// writtenFlow is a flow whose port and table may still have only names.
type writtenFlow struct {
	Flow
	tableName string
}

// readOfctl reads an add-flows file or the output of dump-flows.
func readOfctl(t *format.Text, matcher Matcher, file *File, warn *format.Warnings) error {
	t, err := ofctl.Unscript(t, "flow", warn)
	if err != nil {
		return err
	}
	if file.Ports, err = ofctl.PinnedPorts(t); err != nil {
		return err
	}
	dumps, err := findDumps(t)
	if err != nil {
		return err
	}
	written := make([]writtenFlow, 0, min(strings.Count(t.Body, "\n")+1, len(t.Body)/len("actions=")))
	var metered meters.Gatherer
	err = t.Scan(func(l format.Line) error {
		if metered.Takes(l) || isDumpFraming(l) {
			return nil
		}
		if len(written) == 0 && isFlowTitle(l, matcher) {
			warn.AtLine(l.Number, "skipped %s, which is not a flow", format.Quote(l.Content))
			return nil
		}
		flow, err := parseFlowLine(l, matcher, warn)
		written = append(written, flow)
		return err
	})
	if err != nil {
		return err
	}
	if file.Meters, err = metered.Meters(t); err != nil {
		return err
	}
	if len(written) == 0 && warn.HasLines() {
		return t.Fault(0, "unknown format: no line is a flow; give an ovs-ofctl add-flows file, dump-flows output or ClassBench rules")
	}
	if err := numberNames(written, file); err != nil {
		return t.Locate(0, err)
	}
	return keepLatest(t, written, dumps, file, warn)
}

// isFlowTitle says whether the line is prose, with nothing of a flow in it.
func isFlowTitle(l format.Line, matcher Matcher) bool {
	key, _ := ofctl.CutKey(strings.ToLower(l.Content))
	command := key == "add" || strings.HasPrefix(key, "delete") || strings.HasPrefix(key, "modify")
	return !matcher.Knows(key) && !command && !strings.Contains(l.Content, "=") && !strings.Contains(l.Content, "actions:")
}

// keepLatest fills in the file's flows. Of those with one table, priority and match, the last stands.
func keepLatest(t *format.Text, written []writtenFlow, dumps dumpStarts, file *File, warn *format.Warnings) error {
	flows := make([]Flow, len(written))
	latest := make(map[string]int, len(written))
	for i, flow := range written {
		key := flow.Match.Key(flow.Table, flow.Priority)
		if earlier, repeated := latest[key]; repeated {
			if err := dumps.refuseRepeat(t, flows[earlier].Line, flow.Line); err != nil {
				return err
			}
			warn.AtLine(flow.Line, "replaces the flow on line %d, which has the same table, priority and match", flows[earlier].Line)
			flows[earlier].Line = 0
		}
		flows[i], latest[key] = flow.Flow, i
	}
	file.Flows = slices.DeleteFunc(flows, func(f Flow) bool { return f.Line == 0 })
	return nil
}

func parseFlowLine(l format.Line, matcher Matcher, warn *format.Warnings) (writtenFlow, error) {
	flow := writtenFlow{Flow: Flow{Line: l.Number, Priority: defaultFlowPriority}}
	rest := format.CutComment(l.Content)
	for first := true; ; first = false {
		var key, value string
		key, rest = ofctl.CutKey(rest)
		key = strings.ToLower(key)
		if key == "" && rest == "" {
			return flow, errors.New("the flow has no actions; end it with actions=..., and keep each flow on one line")
		}
		if (key == "actions" || key == "action") && rest != "" && !ofctl.IsTermSeparator(rest[0]) {
			flow.Actions = strings.TrimSpace(rest[1:])
			break
		}
		if value, rest = ofctl.CutValue(rest); first && key == "add" && value == "" {
			continue
		}
		if err := flow.setTerm(matcher, key, value); err != nil {
			return flow, err
		}
	}
	match, warning, err := matcher.EndTerms()
	if warning != "" {
		warn.AtLine(l.Number, "%s", warning)
	}
	flow.Match = match
	return flow, err
}

func (f *writtenFlow) setTerm(matcher Matcher, key, value string) (err error) {
	switch key {
	case "table", "table_id":
		f.Table, f.tableName, err = ofctl.ParseTable(value)
	case "priority":
		f.Priority, err = ofctl.ParseSetting(key, value)
	case "idle_timeout":
		f.IdleTimeout, err = ofctl.ParseSetting(key, value)
	case "hard_timeout":
		f.HardTimeout, err = ofctl.ParseSetting(key, value)
	case "cookie":
		if f.Cookie, err = strconv.ParseUint(value, 0, 64); err != nil {
			return fmt.Errorf("cookie cannot be %s; write a 64-bit number without a mask", format.Quote(value))
		}
	case "duration", "duration_sec", "duration_nsec", "n_packets", "n_bytes", "n_offload_packets", "n_offload_bytes",
		"idle_age", "hard_age", "importance", "out_port", "out_group", "send_flow_rem", "check_overlap",
		"reset_counts", "no_packet_counts", "no_byte_counts", "no_readonly_table", "allow_hidden_fields":
		// Counters and flags have no bearing on which flow wins.
	case "modify", "modify_strict", "delete", "delete_strict":
		return fmt.Errorf("%s changes flows that a switch already has; apply the file to a switch and give its dump-flows output", key)
	case "group_id":
		return errors.New("this is a group, not a flow; give the output of dump-flows or an add-flows file")
	default:
		return matcher.AddTerm(key, value)
	}
	return err
}
