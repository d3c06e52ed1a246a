package synth

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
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

// errCircling ends a router that goes on logging, but only rips up the same few wires. Another seed mends that.
var errCircling = errors.New("nextpnr's router went round in circles and was stopped; try another --seed")

// circles matches the end of a log whose last 100,000 steps routed no wire without ripping up another.
var circles = regexp.MustCompile(`(?:Info: +\d+ \| +\d+ +\d+ \| +1000 +0 \|.*\n){100}.*$`)

// watchRouter returns a context that ends with errCircling once a log shows that.
func watchRouter(ctx context.Context, path string) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		for !circles.Match(logEnd(path)) {
			select {
			case <-ctx.Done():
				return
			case <-time.After(2 * time.Second):
			}
		}
		cancel(errCircling)
	}()
	return ctx, func() { cancel(nil) }
}

func logEnd(path string) []byte {
	end := make([]byte, 16<<10)
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	size, _ := file.Seek(0, io.SeekEnd)
	n, _ := file.ReadAt(end, max(size-int64(len(end)), 0))
	return end[:n]
}
