package golden

import (
	"fmt"

	"fsngen/table"
)

// FrameVerdict says that a copy of a frame left the switch, or why none did.
type FrameVerdict int

// The verdicts. Where several copies die and none leaves, the last to die gives the reason.
const (
	FrameForwarded FrameVerdict = iota
	NoOutput                    // none was sent to a port that could take it, or a meter or a port's configuration dropped it
	Runt                        // shorter than an Ethernet header
	Oversize                    // longer than the switch takes
	TableMiss                   // no flow matched
	TTLExpired                  // a TTL of 0 or 1 was to be decremented
	BadEdit                     // too many tags or labels, or no label to pop
	NoRoute                     // NORMAL found no next hop
	NoBucket                    // a group had no bucket to take

	FrameVerdicts = int(iota)
)

var verdictNames = [FrameVerdicts]string{
	"forwarded", "no output", "runt", "oversize", "table miss", "TTL expired", "bad edit", "no route", "no bucket",
}

// String names the verdict for people.
func (v FrameVerdict) String() string {
	if v < 0 || int(v) >= FrameVerdicts {
		return fmt.Sprintf("FrameVerdict(%d)", int(v))
	}
	return verdictNames[v]
}

// LocalPort is the number of OpenFlow's LOCAL port, for frames that arrive and for those that leave.
const LocalPort = 254

// FrameOutput is a frame that leaves the switch.
type FrameOutput struct {
	Port  uint32 // 0 is the controller
	Frame []byte
	Queue uint8
	// The rest is told only to the controller, and only by a managed switch.
	Metadata uint64
	// Expired says that it is sent because its TTL ran out, and Bridged that it is sent in place of NORMAL's flood.
	Expired, Bridged bool
}

// FrameResult is all that comes of one frame.
type FrameResult struct {
	Outputs []FrameOutput // in the order of the actions
	Verdict FrameVerdict
	Hits    []table.Flow // the winner in each table that the frame passed
	// Missed is the table in which no flow matched, if that ended the frame's way.
	Missed []int
	// Groups has each use of a group, in order.
	Groups []GroupUse
}

// GroupUse is a group that a copy of a frame went to, and the buckets that it took.
type GroupUse struct {
	Group   uint32
	Buckets []int
}
