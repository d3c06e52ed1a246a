package board

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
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
		{"icebreaker", 15, 12}, {"icebreaker", 900, 183}, {"ulx3s-85f", 100, 100}, {"ulx3s-85f", 103, 102.5}, {"ulx3s-85f", 140, 140}, {"ulx3s-85f", 5, 25},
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

// pllSettings writes a board's PLL, and returns a reader of the numbers in that Verilog.
func pllSettings(t *testing.T, board constraints.Board, clock Clock) (verilog string, setting func(name string) float64) {
	var text strings.Builder
	require.NoError(t, templates.ExecuteTemplate(&text, "pll.v.tmpl", &view{Options: Options{Board: board, Clock: clock}}))
	return text.String(), func(name string) (value float64) {
		_, rest, _ := strings.Cut(text.String(), "."+name+"(")
		number, _, _ := strings.Cut(rest, ")")
		value, err := strconv.ParseFloat(number[strings.Index(number, "d")+1:], 64)
		require.NoError(t, err, name)
		return value
	}
}

// For every whole --freq, the PLL as it is written keeps to its data sheet, and makes the reported clock, a little
// below the one asked for.
func TestEveryPLLKeepsToItsDataSheet(t *testing.T) {
	clockTrees := map[string]float64{"icebreaker": 185, "hx8k-breakout": 275}
	for _, board := range constraints.Boards() {
		tree := cmp.Or(clockTrees[board.Name], 257)
		for freq := 1.0; freq <= 450; freq++ {
			within := func(what string, value, low, high float64) {
				require.True(t, value >= low && value <= high, "%s, --freq %g: %s is %g", board.Name, freq, what, value)
			}
			clock := FastestClock(board, freq)
			verilog, setting := pllSettings(t, board, clock)
			var made float64
			switch {
			case strings.Contains(verilog, "SB_PLL40"):
				detector := 12 / (setting("DIVR") + 1)
				vco := detector * (setting("DIVF") + 1)
				made = vco / math.Exp2(setting("DIVQ"))
				within("the phase detector", detector, 10, 133)
				within("the VCO", vco, 533, 1066)
				within("the output", made, 16, 275)
				within("DIVF", setting("DIVF"), 0, 127)
				within("DIVQ", setting("DIVQ"), 1, 6)
			case strings.Contains(verilog, "EHXPLLL"):
				require.Contains(t, verilog, ".CLKOP(feedback), .CLKFB(feedback), .CLKOS(core_clk)")
				detector := 25 / setting("CLKI_DIV")
				vco := detector * setting("CLKFB_DIV") * setting("CLKOP_DIV")
				made = vco / setting("CLKOS_DIV")
				within("the phase detector", detector, 10, 400)
				within("the VCO", vco, 400, 800)
				within("the feedback", vco/setting("CLKOP_DIV"), 10, 400)
				within("the output", made, 3.125, 400)
				within("CLKOP_DIV", setting("CLKOP_DIV"), 1, 128)
				within("CLKOS_DIV", setting("CLKOS_DIV"), 1, 128)
			default:
				within("a --freq with no PLL", freq, 1, max(16, board.ClockMHz))
				continue
			}
			assert.InDelta(t, made, clock.MHz, 1e-9)
			within("the clock", made, 0.97*min(freq, tree), min(freq, tree))
		}
	}
}

// On iCE40 the power-on reset lasts 15 µs or more at every clock.
func TestResetOutlastsRAMStartup(t *testing.T) {
	for mhz := 12.0; mhz <= 275; mhz++ {
		assert.GreaterOrEqual(t, math.Exp2(float64(ResetBits(constraints.ICE40, mhz)))/mhz, 15.0, mhz)
	}
	assert.Equal(t, 7, ResetBits(constraints.ECP5, 150))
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
