//go:build unix

package planted

import (
	"syscall"
	"time"
)

// processorTime does not depend on how busy the machine is, as the time on the clock does.
func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
