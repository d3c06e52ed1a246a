package offload

import (
	"io"

	"github.com/hashicorp/go-hclog"

	"fsngen/device/serial"
	"fsngen/hdlgen"
	"fsngen/table"
)

// Config describes a router to run.
type Config struct {
	Design *hdlgen.Design
	// Board reaches the design on a board. If it is nil, the design is simulated, and Ports holds texts such as 1=tap:h1.
	Board *serial.Port
	Ports []string
	// AccessList, if set, replaces the one that the hardware holds.
	AccessList *table.FlowFile
	// BypassFilters offloads even where that skips netfilter, policy rules and the like.
	BypassFilters bool
	// Metrics is where to serve counters, or "".
	Metrics string

	Log      hclog.Logger
	Progress io.Writer
}
