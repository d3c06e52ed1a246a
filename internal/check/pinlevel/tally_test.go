package pinlevel

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"

	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
)

// Only frames that are due may leave, each once and in order.
func TestExitRefusesWrongFrames(t *testing.T) {
	first, second := bytes.Repeat([]byte{1}, 80), bytes.Repeat([]byte{2}, 80)
	for name, left := range map[string][]boardsim.Crossing{
		"twice":        {{Frame: first}, {Frame: first}},
		"out of order": {{Frame: second}, {Frame: first}},
		"cut":          {{Frame: first}, {Frame: second[:70]}},
		"joined":       {{Frame: first}, {Frame: append(first[:40:40], second...)}},
		"flawed":       {{Frame: first}, {Frame: second, Flaws: boardsim.ShortGap}},
	} {
		var e exit
		e.expect(1, first)
		e.expect(1, second)
		assert.NoError(t, e.see(left[0]), name)
		assert.ErrorAs(t, e.see(left[1]), new(Fault), name)
	}
}

// A loss must be counted by the board, and forced by the slower clock.
func TestLossMustBeCountedAndForced(t *testing.T) {
	lossy := Tallies{{}, {Wanted: 10_000, Left: 9_999, WantedBytes: 1_000_000, LeftBytes: 999_900, Counted: Counts{board.Sent: 9_999}}}
	assert.ErrorContains(t, lossy.CheckCounters(), "send_no_room moved by 0")
	lossy[1].Counted[board.SendNoRoom] = 1
	assert.NoError(t, lossy.CheckCounters())
	assert.NoError(t, lossy.CheckLoss([2]float64{100, -100}))
	assert.Error(t, lossy.CheckLoss([2]float64{40, -40}))
	assert.Error(t, lossy.CheckLoss([2]float64{-100, 100}))

	lossy[0].Counted[board.Received] = 10_003
	assert.NoError(t, lossy.checkBooks(3))
	assert.Error(t, lossy.checkBooks(2))
}
