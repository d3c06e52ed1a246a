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
	NoOutput                    // no copy died, and none was sent to a port that could take it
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

// FrameOutput is a frame that leaves the switch.
type FrameOutput struct {
	Port  uint32 // 0 is the controller
	Frame []byte
}

// FrameResult is all that comes of one frame.
type FrameResult struct {
	Outputs []FrameOutput // in the order of the actions
	Verdict FrameVerdict
	Hits    []table.Flow // the winner in each table that the frame passed
}
