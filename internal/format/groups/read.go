package table

import (
	"fmt"
	"io"
	"regexp"
	"strings"
)

const maxGroups = 1 << 20

// GroupFile is a group table as read from a file.
type GroupFile struct {
	// Groups is in file order, and holds each id once.
	Groups []Group
	// Warnings say what was left out. Each starts with its place in the file.
	Warnings []string
	// Ports gives the numbers chosen for the ports that the file calls by name.
	Ports map[string]uint32
}

var groupDumpFraming = regexp.MustCompile(`(?i)^(OFPST|NXST|OFPMP)_GROUP_DESC reply\b|\bdump-groups\b`)

// ReadGroups reads an add-groups file or the output of dump-groups. Every error is an *InputError.
func ReadGroups(path string) (*GroupFile, error) {
	return parseFile(path, ParseGroups)
}

// ParseGroups is ReadGroups for a stream, which messages call name.
func ParseGroups(r io.Reader, name string) (*GroupFile, error) {
	t, err := readEntries(r, name, maxGroups, "groups")
	if err != nil {
		return nil, err
	}
	warn := &warnings{file: name}
	written, err := scanGroups(t, warn)
	if err != nil {
		return nil, err
	}
	if err := refuseChains(t, written); err != nil {
		return nil, err
	}
	if err := refuseRepeatedGroups(t, written); err != nil {
		return nil, err
	}
	file := &GroupFile{}
	if file.Ports, err = pinnedPorts(t); err != nil {
		return nil, err
	}
	numberGroupPorts(written, file.Ports)
	for _, group := range written {
		file.Groups = append(file.Groups, group.resolve(file.Ports))
	}
	if len(file.Groups) == 0 {
		warn.summarise("holds no groups")
	}
	file.Warnings = warn.list()
	return file, nil
}

func scanGroups(t *text, warn *warnings) ([]writtenGroup, error) {
	var groups []writtenGroup
	err := t.scan(func(l line) error {
		if isGroupDumpFraming(l) {
			return nil
		}
		if len(groups) == 0 && isGroupTitle(l) {
			warn.atLine(l.number, "skipped %s, which is not a group", quote(l.content))
			return nil
		}
		group, err := parseGroupLine(l, warn)
		groups = append(groups, group)
		return err
	})
	if err == nil && len(groups) == 0 && len(warn.perLine) > 0 {
		err = t.fault(0, "unknown format: no line is a group; give an ovs-ofctl add-groups file or dump-groups output")
	}
	return groups, err
}

// isGroupDumpFraming says whether the line is one that a terminal shows around groups.
func isGroupDumpFraming(l line) bool {
	return !strings.Contains(strings.ToLower(l.content), "group_id") &&
		(groupDumpFraming.MatchString(l.content) || ruledLine.MatchString(l.content) || shellPrompt.MatchString(l.content))
}

// isGroupTitle says whether the line is prose, with nothing of a group in it.
func isGroupTitle(l line) bool {
	name, _ := cutName(l.content)
	return name != "delete" && !strings.Contains(l.content, "=") && !strings.Contains(strings.ToLower(l.content), "group_id")
}

// refuseRepeatedGroups does as a switch does: adding a group never replaces one.
func refuseRepeatedGroups(t *text, groups []writtenGroup) error {
	lines := make(map[uint32]int, len(groups))
	for _, group := range groups {
		if earlier, repeated := lines[group.ID]; repeated {
			return t.fault(group.Line, fmt.Sprintf("group %d is on line %d already; keep one of them, or split the file if it holds several switches", group.ID, earlier))
		}
		lines[group.ID] = group.Line
	}
	return nil
}
