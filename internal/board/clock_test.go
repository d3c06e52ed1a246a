package board

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/internal/toolchain"
	"fsngen/internal/toolchain/tooltest"
)

func findBoard(t *testing.T, name string) constraints.Board {
	board, err := constraints.Find(name)
	require.NoError(t, err)
	return board
}

// The clock is the fastest that is not above the limit, and the oscillator's own where the PLL cannot help.
func TestFastestClock(t *testing.T) {
	for _, test := range []struct {
		board       string
		limit, want float64
	}{
		{"hx8k-breakout", 100, 99}, {"hx8k-breakout", 100.5, 100.5}, {"hx8k-breakout", 900, 270}, {"icebreaker", 36, 36},
		{"icebreaker", 15, 12}, {"ulx3s-85f", 100, 100}, {"ulx3s-85f", 102, 100}, {"ulx3s-85f", 5, 25},
	} {
		board := findBoard(t, test.board)
		clock := FastestClock(board, test.limit)
		assert.Equal(t, test.want, clock.MHz, test)
		assert.Equal(t, test.want == board.ClockMHz, clock.Direct(), test)
	}
}

// Asked for the same clock, icepll chooses the same dividers.
func TestDividersAgreeWithIcepll(t *testing.T) {
	tooltest.Require(t, toolchain.IcePLL)
	for limit := 17.0; limit < 275; limit += 7 {
		clock := FastestClock(findBoard(t, "hx8k-breakout"), limit)
		output, err := toolchain.IcePLL.Run(t.Context(), "", "-i", "12", "-o", fmt.Sprint(clock.MHz))
		require.NoError(t, err)
		assert.Regexp(t, fmt.Sprintf(`(?s)F_VCO: +%.3f .*DIVR: +%d .*DIVF: +%d .*FILTER_RANGE: %d `,
			clock.MHz*float64(clock.Output), clock.Reference-1, clock.Feedback-1, clock.Filter), string(output))
	}
}

// Asked for the same clock, ecppll chooses the same dividers.
func TestDividersAgreeWithEcppll(t *testing.T) {
	tooltest.Require(t, toolchain.ECPPLL)
	for _, limit := range []float64{30, 50, 80, 100, 125, 133, 150, 200} {
		clock := FastestClock(findBoard(t, "ulx3s-85f"), limit)
		output, err := toolchain.ECPPLL.Run(t.Context(), "", "-i", "25", "-o", fmt.Sprint(clock.MHz))
		require.NoError(t, err)
		assert.Contains(t, string(output), fmt.Sprintf("Refclk divisor: %d\nFeedback divisor: %d\nclkout0 divisor: %d\n",
			clock.Reference, clock.Feedback, clock.Output))
	}
}

// A baud rate is refused if it is too fast for the clock, or too far from any that the clock makes.
func TestClocksPerBit(t *testing.T) {
	clocks, err := ClocksPerBit(99, DefaultBaud)
	require.NoError(t, err)
	assert.Equal(t, 859, clocks)
	for baud, want := range map[int]string{0: "out of range", 20e6: "out of range", 12e6: "3.1% from"} {
		_, err := ClocksPerBit(99, baud)
		assert.ErrorContains(t, err, want)
	}
}
