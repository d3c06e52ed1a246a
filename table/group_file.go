package table

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"

	"fsngen/internal/format"
	"fsngen/internal/format/groups"
	"fsngen/internal/format/ofctl"
)

// GroupFile is a group table as read from a file.
type GroupFile struct {
	// Groups is in file order, and holds each id once.
	Groups []Group
	// Warnings say what was left out. Each starts with its place in the file.
	Warnings []string
	// Ports gives the numbers chosen for the ports that the file calls by name.
	Ports map[string]uint32
}

// ReadGroups reads an add-groups file or the output of dump-groups. Every error is an *InputError.
func ReadGroups(path string) (*GroupFile, error) {
	return parseFile(path, ParseGroups)
}

// ParseGroups is ReadGroups for a stream, which messages call name.
func ParseGroups(r io.Reader, name string) (*GroupFile, error) {
	read, err := groups.Read(r, name)
	if err != nil {
		return nil, asInputError(err)
	}
	return &GroupFile{Groups: convertAll(read.Groups, groupFrom), Warnings: read.Warnings, Ports: read.Ports}, nil
}

func groupFrom(g groups.Group) Group {
	group := Group{Line: g.Line, ID: g.ID, Type: GroupType(g.Type), Buckets: convertAll(g.Buckets, func(b groups.Bucket) Bucket { return Bucket(b) })}
	group.RoundRobin = g.Method == "round_robin" || g.Method == "" && group.Shares()
	return group
}

// WriteGroups writes an add-groups file that reads back to the same groups and port numbers, apart from Line.
// It writes nothing if a group has no such text.
func WriteGroups(w io.Writer, file *GroupFile) error {
	var text bytes.Buffer
	names := map[uint32]string{}
	for _, name := range slices.Sorted(maps.Keys(file.Ports)) {
		fmt.Fprintf(&text, ofctl.PortPinFormat, file.Ports[name], name)
		names[file.Ports[name]] = name
	}
	for _, group := range file.Groups {
		text.WriteString(group.format(names))
		if outputsToNextHops(group) {
			text.WriteString(" " + format.NextHopsMark)
		}
		text.WriteByte('\n')
	}
	back, err := ParseGroups(bytes.NewReader(text.Bytes()), "groups")
	if err != nil {
		return fmt.Errorf("cannot write the groups: %w", err)
	}
	for i, group := range file.Groups {
		if i >= len(back.Groups) || back.Groups[i].String() != group.String() {
			return fmt.Errorf("cannot write group %d: it would read back as another; check its actions", group.ID)
		}
	}
	_, err = w.Write(text.Bytes())
	return err
}

// outputsToNextHops recognises a multipath route's group, whose output:eth0 must not read back as a port.
func outputsToNextHops(group Group) bool {
	looksLikePort := false
	for _, bucket := range group.Buckets {
		outputs := ofctl.OutputsOf(bucket.Actions)
		if bucket.Port != 0 || bucket.Controller || len(outputs) > 1 {
			return false
		}
		looksLikePort = looksLikePort || len(outputs) == 1 && bucket.Actions == "output:"+outputs[0]
	}
	return looksLikePort
}
