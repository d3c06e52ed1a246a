package table

import (
	"fmt"

	"fsngen/internal/format/meters"
	"fsngen/internal/format/ofctl"
)

// Meter limits the rate of the flows that name it, and drops what goes beyond.
type Meter struct {
	ID uint32
	// Packets says that Rate and Burst count packets, and not kilobits.
	Packets bool
	// Drops says that it has a drop band. Without one it only counts.
	Drops bool
	// Rate is for a second. Burst is what may pass at once after a rest; with 0 the switch chooses.
	Rate, Burst uint32
}

// String returns the meter as ovs-ofctl add-meter takes it.
func (m Meter) String() string {
	text := fmt.Sprintf("meter=%d,%s", m.ID, map[bool]string{false: "kbps", true: "pktps"}[m.Packets])
	switch {
	case !m.Drops:
		return text
	case m.Burst > 0:
		return fmt.Sprintf("%s,burst,band=type=drop,rate=%d,burst_size=%d", text, m.Rate, m.Burst)
	}
	return fmt.Sprintf("%s,band=type=drop,rate=%d", text, m.Rate)
}

// Meter returns the id of the meter that the flow names, or 0.
func (f Flow) Meter() (id uint32) {
	if name, rest := ofctl.CutName(f.Actions); name == "meter" {
		argument, _ := ofctl.CutArgument(rest)
		id, _ = meters.ParseID(argument)
	}
	return id
}
