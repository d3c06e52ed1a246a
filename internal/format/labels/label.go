// Package labels reads a node's label table: its threshold, swap and push lines.
package labels

// Limits are what a table may hold. Package table states them.
type Limits struct {
	FirstLabel, LastLabel, Routes, LastPort uint64
	StackDepth, DefaultThreshold            int
}

// Swap is a swap line.
type Swap struct{ In, Out, Port uint32 }

// Push is a push line.
type Push struct {
	Route uint32
	Stack []Segment
}

// Segment is one LABEL:TTL of a push line.
type Segment struct {
	Label uint32
	TTL   uint8
}

// File is what a file holds, with the fields of table.LabelFile.
type File struct {
	Threshold int
	Swaps     []Swap
	Pushes    []Push
}
