package table

// Limits on a label table.
const (
	FirstLabel, LastLabel = 16, 1<<20 - 1
	// DefaultThreshold is the TTL at which a label is popped, unless the table says otherwise.
	DefaultThreshold = 4
	MaxStackDepth    = 32
	MaxLabelRoutes   = 1 << 20
	MaxLabelPort     = 1<<16 - 1
)

// Segment is one label of a stack. It carries the packet for TTL minus the threshold hops.
type Segment struct {
	Label uint32
	TTL   uint8
	// Class is MPLS's traffic class, which the label stage leaves alone.
	Class uint8
}

// Swap sends packets with the label In out of a port, with the label Out.
type Swap struct{ In, Out, Port uint32 }

// Push gives the packets of a route, which come with no label, a stack. Its top is first.
type Push struct {
	Route uint32
	Stack []Segment
}

// LabelFile is one node's label table.
type LabelFile struct {
	Threshold int
	Swaps     []Swap
	Pushes    []Push
}
