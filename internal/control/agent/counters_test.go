package agent

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// Counters that a restart has cleared are not taken to have wrapped.
func TestClearedCountersAreNoWrap(t *testing.T) {
	total := traffic{based: true}
	total.note(10, 600)
	total.note(2, 120)
	assert.Equal(t, [2]uint64{12, 720}, [2]uint64{total.packets, total.bytes})
}
