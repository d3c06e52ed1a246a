package synth

import (
	"context"
	"fmt"
	"os"
	"time"
)

// StallError reports that nextpnr was ended because it made no progress.
type StallError struct{ Limit time.Duration }

func (e *StallError) Error() string {
	return fmt.Sprintf("nextpnr logged nothing for %s and was stopped; its placer can hang on a nearly full part, so try another --seed, a smaller design, a bigger board or a longer --stall-limit", e.Limit)
}

// watchLog returns a context that ends with a *StallError once a file has not grown for the limit.
func watchLog(ctx context.Context, path string, limit time.Duration) (context.Context, func()) {
	const looks = 20
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		// Counting looks, not time, forgives a machine that was suspended.
		for size, unchanged := int64(0), 0; unchanged < looks; unchanged++ {
			select {
			case <-ctx.Done():
				return
			case <-time.After(limit / looks):
			}
			if info, err := os.Stat(path); err == nil && info.Size() != size {
				size, unchanged = info.Size(), -1
			}
		}
		cancel(&StallError{limit})
	}()
	return ctx, func() { cancel(nil) }
}
