package progress

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A log file gets one plain line, however many steps there are.
func TestOneLineOffATerminal(t *testing.T) {
	for _, total := range []int64{-1, 0, 100} {
		var log strings.Builder
		bar := New(&log, "working", total)
		for range 100 {
			bar.Add(1)
		}
		bar.Done()
		assert.Equal(t, "working\n", log.String())
	}
}

// Callers that want no progress pass no writer, or keep no bar.
func TestSilentBars(t *testing.T) {
	for _, bar := range []*Bar{New(nil, "working", 1), nil} {
		assert.NotPanics(t, func() {
			bar.Add(1)
			bar.Done()
		})
	}
}
