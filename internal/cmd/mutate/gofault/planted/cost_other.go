//go:build !unix

package planted

import "time"

// processorTime is not known here, so only the limit on a whole trial ends an endless loop.
func processorTime() time.Duration { return 0 }
