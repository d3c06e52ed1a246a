package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	replyHeading = regexp.MustCompile(`(?i)^(OFPST|NXST|OFPMP)_FLOW reply\b`)
	switchBanner = regexp.MustCompile(`^\*\*\* +(\S+) +-+$`) // as Mininet's dpctl prints it
	ruledLine    = regexp.MustCompile(`^(\*\*\*|---|===)`)
	dumpCommand  = regexp.MustCompile(`\bdump-flows\b(.*)`)
	shellPrompt  = regexp.MustCompile(`^(\$|\[[^\]]*@[^\]]*\][$#>]|[\w.-]+@[\w.-]+\S*[$#>]|[\w.-]+>)`)
)

// mayFrameDump spares the lines of flows the patterns above.
func mayFrameDump(l line) bool {
	return !strings.Contains(l.content, "actions=") && !strings.Contains(l.content, "ACTIONS=")
}

// isDumpFraming says whether the line is one that a terminal shows around flows.
func isDumpFraming(l line) bool {
	if !mayFrameDump(l) {
		return false
	}
	content := cutFlowComment(l.content)
	return replyHeading.MatchString(content) || ruledLine.MatchString(content) ||
		shellPrompt.MatchString(l.content) || dumpCommand.MatchString(content)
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
func findDumps(t *text) (dumpStarts, error) {
	var starts dumpStarts
	var names []string
	seen := map[string]bool{}
	secondAt, continued := 0, false
	for l := range t.lines() {
		if l.isComment() || !mayFrameDump(l) {
			continue
		}
		if replyHeading.MatchString(l.content) {
			if !continued {
				starts = append(starts, l.number)
			}
			continued = strings.Contains(l.content, "[more]")
		} else if name := switchNamed(l.content); name != "" && !seen[name] {
			if names, seen[name] = append(names, name), true; len(names) == 2 {
				secondAt = l.number
			}
		}
	}
	if len(names) > 1 {
		return nil, t.fault(secondAt, fmt.Sprintf("the file holds several switches (%d; %s ends and %s starts here), and a design is one switch; "+
			"split the file at each switch's heading, or run ovs-ofctl dump-flows on one", len(names), quote(names[0]), quote(names[1])))
	}
	return starts, nil
}

// refuseRepeat refuses a flow that comes again in another dump. Old versions head each part of one long reply
// alike, so a second heading proves nothing; but one switch never lists a flow twice.
func (d dumpStarts) refuseRepeat(t *text, earlier, later int) error {
	first, _ := slices.BinarySearch(d, earlier)
	second, _ := slices.BinarySearch(d, later)
	if first == second {
		return nil
	}
	return t.fault(d[second-1], fmt.Sprintf("the file holds several switches, or several dumps of one (line %d repeats line %d), and a design is one switch; "+
		"split the file at each reply heading, or run ovs-ofctl dump-flows on one", later, earlier))
}
