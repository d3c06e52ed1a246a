package flows

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

var (
	replyHeading = regexp.MustCompile(`(?i)^(OFPST|NXST|OFPMP)_FLOW reply\b`)
	switchBanner = regexp.MustCompile(`^\*\*\* +(\S+) +-+$`) // as Mininet's dpctl prints it
	dumpCommand  = regexp.MustCompile(`\bdump-flows\b(.*)`)
)

// mayFrameDump spares the lines of flows the patterns above.
func mayFrameDump(l format.Line) bool {
	return !strings.Contains(l.Content, "actions=") && !strings.Contains(l.Content, "ACTIONS=")
}

// isDumpFraming says whether the line is one that a terminal shows around flows.
func isDumpFraming(l format.Line) bool {
	if !mayFrameDump(l) {
		return false
	}
	content := format.CutComment(l.Content)
	return replyHeading.MatchString(content) || ofctl.RuledLine.MatchString(content) ||
		ofctl.ShellPrompt.MatchString(l.Content) || dumpCommand.MatchString(content)
}

// switchNamed returns the switch that a banner or a dump-flows command names, or "".
func switchNamed(content string) string {
	if banner := switchBanner.FindStringSubmatch(content); banner != nil {
		return banner[1]
	}
	if command := dumpCommand.FindStringSubmatch(content); command != nil {
		for word := range strings.FieldsSeq(command[1]) {
			if word[0] != '-' && !strings.HasPrefix(strings.ToLower(word), "openflow") {
				return word
			}
		}
	}
	return ""
}

// dumpStarts are the lines of the reply headings that do not say that they continue the one before.
type dumpStarts []int

// findDumps refuses a file that names several switches.
func findDumps(t *format.Text) (dumpStarts, error) {
	var starts dumpStarts
	var names []string
	seen := map[string]bool{}
	secondAt, continued := 0, false
	for l := range t.Lines() {
		if l.IsComment() || !mayFrameDump(l) {
			continue
		}
		if replyHeading.MatchString(l.Content) {
			if !continued {
				starts = append(starts, l.Number)
			}
			continued = strings.Contains(l.Content, "[more]")
		} else if name := switchNamed(l.Content); name != "" && !seen[name] {
			if names, seen[name] = append(names, name), true; len(names) == 2 {
				secondAt = l.Number
			}
		}
	}
	if len(names) > 1 {
		return nil, t.Fault(secondAt, fmt.Sprintf("the file holds several switches (%d; %s ends and %s starts here), and a design is one switch; "+
			"split the file at each switch's heading, or run ovs-ofctl dump-flows on one", len(names), format.Quote(names[0]), format.Quote(names[1])))
	}
	return starts, nil
}

// refuseRepeat refuses a flow that comes again in another dump. Old versions head each part of one long reply
// alike, so a second heading proves nothing; but one switch never lists a flow twice.
func (d dumpStarts) refuseRepeat(t *format.Text, earlier, later int) error {
	first, _ := slices.BinarySearch(d, earlier)
	second, _ := slices.BinarySearch(d, later)
	if first == second {
		return nil
	}
	return t.Fault(d[second-1], fmt.Sprintf("the file holds several switches, or several dumps of one (line %d repeats line %d), and a design is one switch; "+
		"split the file at each reply heading, or run ovs-ofctl dump-flows on one", later, earlier))
}
