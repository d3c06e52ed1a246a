package ovstest

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/stretchr/testify/require"

	"fsngen/table"
)

var (
	actionsStart = regexp.MustCompile(`(^|[\s,])actions?=`)
	winningRule  = regexp.MustCompile(`(?m)^ *0\. (?:No match|.*priority (\d+), cookie (0x[0-9a-f]+))`)
)

// Load makes one of the file's tables the bridge's only flows, in table 0, each dropping and with its line as its
// cookie. Open vSwitch gets the matches as the file spells them, so that it checks the reader too.
func (s *Switch) Load(file *table.FlowFile, tableID int) {
	s.t.Helper()
	require.NotEqual(s.t, "classbench", file.Format, "Open vSwitch has no port ranges")
	lines := strings.Split(string(file.Text), "\n")
	var text []byte
	for _, flow := range flowsOf(file, tableID) {
		text = fmt.Appendf(text, "cookie=%d,%s actions=drop\n", flow.Line, writtenMatch(lines[flow.Line-1], file.Ports))
	}
	require.NoError(s.t, os.WriteFile(s.path("load.flows"), text, 0o600))
	s.Ofctl("del-flows", Bridge)
	// Only NXM carries every mask over the VLAN tag.
	s.Ofctl("--flow-format=NXM", "--no-names", "add-flows", Bridge, "load.flows")
}

// writtenMatch keeps a line's priority and match, with a number for a named port.
func writtenMatch(line string, ports map[string]uint32) string {
	if at := actionsStart.FindStringIndex(line); at != nil {
		line = line[:at[0]]
	}
	var kept []string
	for term := range strings.FieldsSeq(strings.ReplaceAll(line, ",", " ")) {
		switch key, value, _ := strings.Cut(term, "="); key {
		case "add", "cookie", "table", "table_id", "idle_timeout", "hard_timeout", "importance",
			"send_flow_rem", "check_overlap", "reset_counts", "no_packet_counts", "no_byte_counts":
		default:
			if number, named := ports[strings.Trim(value, `"`)]; named && key == "in_port" {
				term = fmt.Sprintf("in_port=%d", number)
			}
			kept = append(kept, term)
		}
	}
	return strings.Join(kept, ",")
}

// Trace returns the line and priority of the loaded flow that wins the header. The line is 0 if none does.
func (s *Switch) Trace(header string) (line, priority int) {
	s.t.Helper()
	trace := s.Appctl("ofproto/trace", Bridge, header)
	found := winningRule.FindStringSubmatch(trace)
	require.NotNil(s.t, found, "the trace of %s names no rule:\n%s", header, trace)
	if found[1] == "" {
		return 0, 0
	}
	priority, err := strconv.Atoi(found[1])
	require.NoError(s.t, err)
	cookie, err := strconv.ParseInt(found[2], 0, 0)
	require.NoError(s.t, err)
	return int(cookie), priority
}

func flowsOf(file *table.FlowFile, tableID int) []table.Flow {
	var flows []table.Flow
	for _, flow := range file.Flows {
		if flow.Table == tableID {
			flows = append(flows, flow)
		}
	}
	return flows
}
