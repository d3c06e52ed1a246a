package table

import "encoding/binary"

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
	Cookie  uint64
	// IdleTimeout and HardTimeout are in seconds; zero is never.
	IdleTimeout, HardTimeout int
}

// Key is equal for flows of the same table, priority and match. It is not for people to read.
func (f Flow) Key() string {
	key := make([]byte, 0, 128)
	key = binary.AppendVarint(binary.AppendVarint(key, int64(f.Table)), int64(f.Priority))
	for _, m := range f.Matches {
		key = append(key, byte(m.Field))
		for _, v := range [...]Value{m.Value, m.Mask, m.Last} {
			key = binary.AppendUvarint(binary.AppendUvarint(key, v.Hi), v.Lo)
		}
	}
	return string(key)
}
