// Package flows reads flow tables: ovs-ofctl's files and dumps, and ClassBench rules.
//
// A reader finds each rule's settings and cuts its match into pieces. What those mean is for a Matcher to say.
package flows

import (
	"io"
	"slices"

	"fsngen/internal/format"
	"fsngen/internal/format/meters"
)

// maxFlows is eight of the largest tables that a design can have.
const maxFlows = 1 << 20

// formats lists every format, each defined beside its reader. The first that recognises a file reads it,
// and the last recognises any.
var formats = []fileFormat{
	classBenchFormat,
	ofctlFormat,
}

// fileFormat is a format of flow files: how it is recognised, and its reader.
type fileFormat struct {
	name       string
	recognises func(*format.Text, Matcher) bool
	read       func(*format.Text, Matcher, *File, *format.Warnings) error
}

// Flow is one rule, with the fields of table.Flow.
type Flow struct {
	Line, Table, Priority    int
	Match                    Match
	Actions                  string
	Cookie                   uint64
	IdleTimeout, HardTimeout int
}

// File is what a file holds, with the fields of table.FlowFile.
type File struct {
	Flows      []Flow
	Format     string
	Warnings   []string
	Text       string
	Ports      map[string]uint32
	TableNames map[string]int
	Meters     []meters.Meter
}

// Read reads flows from r, whose content tells its format, and which messages call name. Every error is a *format.Error.
func Read(r io.Reader, name string, matcher Matcher) (*File, error) {
	t, err := format.ReadEntries(r, name, maxFlows, "flows")
	if err != nil {
		return nil, err
	}
	found := formats[slices.IndexFunc(formats, func(f fileFormat) bool { return f.recognises(t, matcher) })]
	file, warn := &File{Format: found.name, Text: t.Body}, &format.Warnings{File: name}
	if err := found.read(t, matcher, file, warn); err != nil {
		return nil, err
	}
	if len(file.Flows) == 0 {
		warn.Summarise("holds no flows, so no header will match")
	}
	file.Warnings = warn.List()
	return file, nil
}
