package table

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
)

// WriteGroups writes an add-groups file that reads back to the same groups and port numbers, apart from Line.
// It writes nothing if a group has no such text.
func WriteGroups(w io.Writer, file *GroupFile) error {
	var text bytes.Buffer
	names := map[uint32]string{}
	for _, name := range slices.Sorted(maps.Keys(file.Ports)) {
		fmt.Fprintf(&text, portPinFormat, file.Ports[name], name)
		names[file.Ports[name]] = name
	}
	for _, group := range file.Groups {
		text.WriteString(group.format(names))
		if outputsToNextHops(group) {
			text.WriteString(" " + nextHopsMark)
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
		outputs := outputsOf(bucket.Actions)
		if bucket.Port != 0 || bucket.Controller || len(outputs) > 1 {
			return false
		}
		looksLikePort = looksLikePort || len(outputs) == 1 && bucket.Actions == "output:"+outputs[0]
	}
	return looksLikePort
}
