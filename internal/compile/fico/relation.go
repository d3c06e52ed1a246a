// Package fico compiles a flow table into a pre-encoder, which shrinks each header to a short key,
// and the TCAM banks that match on that key.
package fico

import (
	"slices"

	"fsngen/table"
)

// Relation is how two fields occur together in headers.
type Relation int

// The relations of the papers' matrix.
const (
	Unrelated Relation = iota
	// Orthogonal fields are never in one header.
	Orthogonal
	// Evolved fields are orthogonal, and one is the other's successor.
	Evolved
	// Coexisting fields are in a header together or not at all.
	Coexisting
)

func (r Relation) String() string { return [...]string{".", "O", "E", "C"}[r] }

var evolvedFrom = map[table.Field]table.Field{table.IPv6Src: table.IPv4Src, table.IPv6Dst: table.IPv4Dst}

// Relate derives one cell of the relationship matrix from the fields' prerequisites.
func Relate(a, b table.Field) Relation {
	for newer, older := range evolvedFrom {
		if a == newer && b == older || a == older && b == newer {
			return Evolved
		}
	}
	for _, x := range a.Prerequisites() {
		for _, y := range b.Prerequisites() {
			if x.Field == y.Field && !slices.ContainsFunc(x.Values, func(v uint64) bool { return slices.Contains(y.Values, v) }) {
				return Orthogonal
			}
		}
	}
	if slices.EqualFunc(a.Prerequisites(), b.Prerequisites(), func(x, y table.Prerequisite) bool {
		return x.Field == y.Field && slices.Equal(x.Values, y.Values)
	}) {
		return Coexisting
	}
	return Unrelated
}
