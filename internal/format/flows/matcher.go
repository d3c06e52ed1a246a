package flows

import "fsngen/internal/format/ofctl"

// Matcher knows the match fields and how their values are written. Package table provides it.
//
// A reader builds one match at a time, in one of two ways: with AddTerm and EndTerms for an OpenFlow rule,
// or with AddMasked, AddRange and EndFilter for a packet filter's, whose fields have no prerequisites.
type Matcher interface {
	// Knows says whether a word in lower case is a field, or a protocol's shorthand such as tcp.
	Knows(word string) bool
	// IsMaskedNumber says whether text is a VALUE or VALUE/MASK of that width.
	IsMaskedNumber(text string, bits int) bool

	// AddTerm takes a term as ovs-ofctl does, with its key in lower case.
	AddTerm(key, value string) error
	// EndTerms checks the terms' prerequisites, and returns their match with a warning or "".
	EndTerms() (match Match, warning string, err error)

	// AddMasked takes a VALUE or VALUE/MASK for a field, which is named as table.Field prints it.
	AddMasked(field, text string) error
	// AddRange takes a field's values from first to last.
	AddRange(field string, first, last uint64)
	// EndFilter returns the match of those conditions, each of which must be on a field of its own.
	EndFilter() Match
}

// Match is one flow's conditions, as a Matcher made them.
type Match interface {
	// Key is equal for equal matches at the same table and priority.
	Key(table, priority int) string
	// NotePorts adds to ports those that the match mentions.
	NotePorts(ports ofctl.Ports)
	// NumberPorts gives its number to a port that the match has only the name of.
	NumberPorts(numbers map[string]uint32)
}
