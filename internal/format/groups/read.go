package groups

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

const maxGroups = 1 << 20

var groupDumpFraming = regexp.MustCompile(`(?i)^(OFPST|NXST|OFPMP)_GROUP_DESC reply\b|\bdump-groups\b`)

// Read reads groups from r, which messages call name. Every error is a *format.Error.
func Read(r io.Reader, name string) (*File, error) {
	t, err := format.ReadEntries(r, name, maxGroups, "groups")
	if err != nil {
		return nil, err
	}
	warn := &format.Warnings{File: name}
	if t, err = ofctl.Unscript(t, "group", warn); err != nil {
		return nil, err
	}
	written, err := scanGroups(t, warn)
	if err != nil {
		return nil, err
	}
	if err := checkChains(t, written); err != nil {
		return nil, err
	}
	if err := refuseRepeatedGroups(t, written); err != nil {
		return nil, err
	}
	file := &File{}
	if file.Ports, err = ofctl.PinnedPorts(t); err != nil {
		return nil, err
	}
	numberGroupPorts(written, file.Ports)
	for _, group := range written {
		file.Groups = append(file.Groups, group.resolve(file.Ports))
	}
	if len(file.Groups) == 0 {
		warn.Summarise("holds no groups")
	}
	file.Warnings = warn.List()
	return file, nil
}

func scanGroups(t *format.Text, warn *format.Warnings) ([]writtenGroup, error) {
	var groups []writtenGroup
	err := t.Scan(func(l format.Line) error {
		if isGroupDumpFraming(l) {
			return nil
		}
		if len(groups) == 0 && isGroupTitle(l) {
			warn.AtLine(l.Number, "skipped %s, which is not a group", format.Quote(l.Content))
			return nil
		}
		group, err := parseGroupLine(l, warn)
		groups = append(groups, group)
		return err
	})
	if err == nil && len(groups) == 0 && warn.HasLines() {
		err = t.Fault(0, "unknown format: no line is a group; give an ovs-ofctl add-groups file or dump-groups output")
	}
	return groups, err
}

// isGroupDumpFraming says whether the line is one that a terminal shows around groups.
func isGroupDumpFraming(l format.Line) bool {
	return !strings.Contains(strings.ToLower(l.Content), "group_id") &&
		(groupDumpFraming.MatchString(l.Content) || ofctl.RuledLine.MatchString(l.Content) || ofctl.ShellPrompt.MatchString(l.Content))
}

// isGroupTitle says whether the line is prose, with nothing of a group in it.
func isGroupTitle(l format.Line) bool {
	name, _ := ofctl.CutName(l.Content)
	return name != "delete" && !strings.Contains(l.Content, "=") && !strings.Contains(strings.ToLower(l.Content), "group_id")
}

// refuseRepeatedGroups does as a switch does: adding a group never replaces one.
func refuseRepeatedGroups(t *format.Text, groups []writtenGroup) error {
	lines := make(map[uint32]int, len(groups))
	for _, group := range groups {
		if earlier, repeated := lines[group.ID]; repeated {
			return t.Fault(group.Line, fmt.Sprintf("group %d is on line %d already; keep one of them, or split the file if it holds several switches", group.ID, earlier))
		}
		lines[group.ID] = group.Line
	}
	return nil
}
