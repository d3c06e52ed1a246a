package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	defaultFlowPriority = 32768
	lastTable           = 254
)

// writtenFlow is a flow whose port and table may still have only names.
type writtenFlow struct {
	Flow
	portName, tableName string
}

// readOfctl reads an add-flows file or the output of dump-flows.
func readOfctl(t *text, file *FlowFile, warn *warnings) error {
	dumps, err := findDumps(t)
	if err != nil {
		return err
	}
	written := make([]writtenFlow, 0, min(strings.Count(t.body, "\n")+1, len(t.body)/len("actions=")))
	err = t.scan(func(l line) error {
		if isDumpFraming(l) {
			return nil
		}
		if len(written) == 0 && isFlowTitle(l) {
			warn.atLine(l.number, "skipped %s, which is not a flow", quote(l.content))
			return nil
		}
		flow, err := parseFlowLine(l, warn)
		written = append(written, flow)
		return err
	})
	if err != nil {
		return err
	}
	if len(written) == 0 && len(warn.perLine) > 0 {
		return t.fault(0, "unknown format: no line is a flow; give an ovs-ofctl add-flows file, dump-flows output or ClassBench rules")
	}
	if err := numberNames(written, file); err != nil {
		return t.locate(0, err)
	}
	return keepLatest(t, written, dumps, file, warn)
}

// isFlowTitle says whether the line is prose, with nothing of a flow in it.
func isFlowTitle(l line) bool {
	key, _ := cutKey(strings.ToLower(l.content))
	_, short := shorthands[key]
	_, field := spellings[key]
	command := key == "add" || strings.HasPrefix(key, "delete") || strings.HasPrefix(key, "modify")
	return !short && !field && !command && !strings.Contains(l.content, "=") && !strings.Contains(l.content, "actions:")
}

// keepLatest fills in the file's flows. Of those with one table, priority and match, the last stands.
func keepLatest(t *text, written []writtenFlow, dumps dumpStarts, file *FlowFile, warn *warnings) error {
	flows := make([]Flow, len(written))
	latest := make(map[string]int, len(written))
	for i, flow := range written {
		key := flow.Key()
		if earlier, repeated := latest[key]; repeated {
			if err := dumps.refuseRepeat(t, flows[earlier].Line, flow.Line); err != nil {
				return err
			}
			warn.atLine(flow.Line, "replaces the flow on line %d, which has the same table, priority and match", flows[earlier].Line)
			flows[earlier].Line = 0
		}
		flows[i], latest[key] = flow.Flow, i
	}
	file.Flows = slices.DeleteFunc(flows, func(f Flow) bool { return f.Line == 0 })
	return nil
}

func parseFlowLine(l line, warn *warnings) (writtenFlow, error) {
	flow := writtenFlow{Flow: Flow{Line: l.number, Priority: defaultFlowPriority}}
	var set matchSet
	rest := cutFlowComment(l.content)
	for first := true; ; first = false {
		var key, value string
		key, rest = cutKey(rest)
		key = strings.ToLower(key)
		if key == "" && rest == "" {
			return flow, errors.New("the flow has no actions; end it with actions=..., and keep each flow on one line")
		}
		if (key == "actions" || key == "action") && rest != "" && !isTermSeparator(rest[0]) {
			flow.Actions = strings.TrimSpace(rest[1:])
			break
		}
		if value, rest = cutValue(rest); first && key == "add" && value == "" {
			continue
		}
		if err := flow.setTerm(&set, key, value); err != nil {
			return flow, err
		}
	}
	if err := set.resolve(); err != nil {
		return flow, err
	}
	if set.has(L4Src) || set.has(L4Dst) {
		return flow, errors.New("l4_src and l4_dst are for headers only; write tcp, udp or sctp with tp_src or tp_dst")
	}
	if set.wantsVLANWithoutTag() {
		warn.atLine(l.number, "the flow matches no frame, as %s lacks the tag bit 0x1000; add that bit, or use dl_vlan", set.written[VLANVID])
	}
	flow.Matches, flow.portName = set.matches(), set.portName
	return flow, nil
}

func (f *writtenFlow) setTerm(set *matchSet, key, value string) (err error) {
	switch key {
	case "table", "table_id":
		return f.setTable(value)
	case "priority":
		f.Priority, err = parseSetting(key, value)
	case "idle_timeout":
		f.IdleTimeout, err = parseSetting(key, value)
	case "hard_timeout":
		f.HardTimeout, err = parseSetting(key, value)
	case "cookie":
		if f.Cookie, err = strconv.ParseUint(value, 0, 64); err != nil {
			return fmt.Errorf("cookie cannot be %s; write a 64-bit number without a mask", quote(value))
		}
	case "duration", "duration_sec", "duration_nsec", "n_packets", "n_bytes", "n_offload_packets", "n_offload_bytes",
		"idle_age", "hard_age", "importance", "out_port", "out_group", "send_flow_rem", "check_overlap",
		"reset_counts", "no_packet_counts", "no_byte_counts", "no_readonly_table", "allow_hidden_fields":
		// Counters and flags have no bearing on which flow wins.
	case "modify", "modify_strict", "delete", "delete_strict":
		return fmt.Errorf("%s changes flows that a switch already has; apply the file to a switch and give its dump-flows output", key)
	default:
		if known, err := set.setTerm(key, value); known {
			return err
		}
		return refuseTerm(key)
	}
	return err
}

func refuseTerm(key string) error {
	if what := unmatchable(key); what != "" {
		return fmt.Errorf("%s is %s, which the hardware cannot match; take the flow out, or rewrite it with OpenFlow 1.3 fields such as metadata", quote(key), what)
	}
	if key == "group_id" {
		return errors.New("this is a group, not a flow; give the output of dump-flows or an add-flows file")
	}
	return unknownField(key)
}

func parseSetting(key, value string) (int, error) {
	n, err := strconv.ParseUint(unquoted(value), 0, 16)
	if err != nil {
		return 0, fmt.Errorf("%s cannot be %s; write %s", key, quote(value), expectedValue(inDecimal, 16))
	}
	return int(n), nil
}

func (f *writtenFlow) setTable(value string) error {
	if n, err := strconv.ParseUint(value, 10, 8); err == nil && n <= lastTable {
		f.Table, f.tableName = int(n), ""
		return nil
	}
	name, ok := parseName(value)
	if !ok {
		return fmt.Errorf("table cannot be %s; write a number from 0 to %d, or a name", quote(value), lastTable)
	}
	f.tableName = name
	return nil
}
