// Package groups reads group tables: ovs-ofctl's add-groups files and dumps.
package groups

// Type says which of a group's buckets a packet takes.
type Type int

// The types, numbered as in OpenFlow.
const (
	All Type = iota
	Select
	Indirect
	FastFailover
)

// TypeNames are the types as ovs-ofctl prints them.
var TypeNames = [...]string{All: "all", Select: "select", Indirect: "indirect", FastFailover: "ff"}

// Bucket converts to table.Bucket, which explains its fields.
type Bucket struct {
	Weight      int
	Watch, Port uint32
	Controller  bool
	Actions     string
}

// Group is one group of a file.
type Group struct {
	Line    int
	ID      uint32
	Type    Type
	Method  string // the selection_method in lower case, or ""
	Buckets []Bucket
}

// File is what a file holds, with the fields of table.GroupFile.
type File struct {
	Groups   []Group
	Warnings []string
	Ports    map[string]uint32
}
