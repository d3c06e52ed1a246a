package table

import (
	"io"

	"fsngen/internal/format/routes"
)

// RouteChange sets a route or, with Delete, deletes its prefix. Line is its place in its file.
type RouteChange struct {
	Route
	Delete bool
	Line   int
}

// ChangeFile is a list of changes to a routing table, as read from a file.
type ChangeFile struct {
	// Name is what messages call the file.
	Name    string
	Changes []RouteChange
}

// ReadChanges reads the lines "set PREFIX NEXTHOP" and "delete PREFIX" at path. Every error is an *InputError.
func ReadChanges(path string) (*ChangeFile, error) { return parseFile(path, ParseChanges) }

// ParseChanges is ReadChanges for a stream, which messages call name.
func ParseChanges(r io.Reader, name string) (*ChangeFile, error) {
	read, err := routes.ReadChanges(r, name)
	if err != nil {
		return nil, asInputError(err)
	}
	return &ChangeFile{name, convertAll(read, func(c routes.Change) RouteChange { return RouteChange{Route(c.Route), c.NextHop == "", c.Line} })}, nil
}
