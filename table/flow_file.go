package table

import (
	"io"

	"fsngen/internal/format/flows"
	"fsngen/internal/format/meters"
)

// FlowFile is a set of flow tables as read from a file.
type FlowFile struct {
	// Flows is in file order, and holds each table, priority and match once.
	Flows []Flow
	// Format is "ovs-ofctl" or "classbench".
	Format string
	// Warnings say what was left out or overridden. Each starts with its place in the file.
	Warnings []string
	// Text is the file as plain UTF-8, which parses to the same flows on the same lines.
	Text []byte
	// Ports and TableNames give the numbers chosen for what the file calls by name.
	Ports      map[string]uint32
	TableNames map[string]int
	// Meters is those that the file defines among its flows, each id once.
	Meters []Meter
}

// ReadFlows reads the flows at path, whose content tells its format. Every error is an *InputError.
func ReadFlows(path string) (*FlowFile, error) {
	return parseFile(path, ParseFlows)
}

// ParseFlows is ReadFlows for a stream, which messages call name.
func ParseFlows(r io.Reader, name string) (*FlowFile, error) {
	read, err := flows.Read(r, name, &flowMatcher{})
	if err != nil {
		return nil, asInputError(err)
	}
	return &FlowFile{
		Flows: convertAll(read.Flows, flowFrom), Format: read.Format, Warnings: read.Warnings,
		Text: []byte(read.Text), Ports: read.Ports, TableNames: read.TableNames,
		Meters: convertAll(read.Meters, func(m meters.Meter) Meter { return Meter(m) }),
	}, nil
}

func flowFrom(f flows.Flow) Flow {
	return Flow{
		Line: f.Line, Table: f.Table, Priority: f.Priority, Matches: f.Match.(*flowMatch).matches,
		Actions: f.Actions, Cookie: f.Cookie, IdleTimeout: f.IdleTimeout, HardTimeout: f.HardTimeout,
	}
}
