package table

// Match is a condition on one field: a value under a mask, or a range.
type Match struct {
	Field Field
	// Value has no bit outside Mask. In a range it is the first value, and Mask is zero.
	Value, Mask Value
	// Last is the last value of a range, and otherwise zero.
	Last Value
}

// IsRange says whether the match is a range that no mask can express.
func (m Match) IsRange() bool { return !m.Last.IsZero() }

// Flow is one rule of a flow table. Of the flows that match a header, the one with the highest
// Priority wins, and of those the one with the lowest Line.
type Flow struct {
	Line     int
	Table    int
	Priority int
	// Matches is sorted by field. A field that is not in it matches anything.
	Matches []Match
	// Actions is the text after "actions=", as written.
	Actions string
}

// Header is the value of every field. One that the packet does not have is zero.
type Header [FieldCount]Value
