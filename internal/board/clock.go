package board

import (
	"math"

	"fsngen/constraints"
)

// Clock is the core's clock and the PLL's dividers that make it.
type Clock struct {
	MHz float64
	// Reference, Feedback and Output are what each divider divides by; zero with no PLL.
	Reference, Feedback, Output int
	// Filter is iCE40's FILTER_RANGE.
	Filter int
}

// Direct says that the core runs from the clock pin.
func (c Clock) Direct() bool { return c.Reference == 0 }

// FastestClock returns the fastest clock that the board can make up to a limit, and at least its oscillator.
func FastestClock(board constraints.Board, limitMHz float64) Clock {
	settings := ecp5Clocks
	if board.Family == constraints.ICE40 {
		settings = ice40Clocks
	}
	best := Clock{MHz: board.ClockMHz}
	for _, clock := range settings(board.ClockMHz) {
		if clock.MHz > best.MHz && clock.MHz <= limitMHz {
			best = clock
		}
	}
	return best
}

func within(value, low, high float64) bool { return value >= low && value <= high }

// ice40Clocks lists the settings of SB_PLL40 with simple feedback, within the limits that icepll applies.
func ice40Clocks(inputMHz float64) (clocks []Clock) {
	for reference := 1; reference <= 16; reference++ {
		detector, filter := inputMHz/float64(reference), 1
		for _, step := range []float64{17, 26, 44, 66, 101} {
			if detector >= step {
				filter++
			}
		}
		for feedback := 1; feedback <= 128; feedback++ {
			for output := 2; output <= 64; output *= 2 {
				vco := detector * float64(feedback)
				if mhz := vco / float64(output); within(detector, 10, 133) && within(vco, 533, 1066) && within(mhz, 16, 275) {
					clocks = append(clocks, Clock{mhz, reference, feedback, output, filter})
				}
			}
		}
	}
	return clocks
}

// ecp5Clocks lists the settings of EHXPLLL fed back from its output, within the limits that ecppll applies.
func ecp5Clocks(inputMHz float64) (clocks []Clock) {
	const middleVCO = 600
	for reference := 1; inputMHz/float64(reference) >= 3.125; reference++ {
		for feedback := 1; feedback <= 80; feedback++ {
			mhz := inputMHz * float64(feedback) / float64(reference)
			// On a tie the slower oscillator wins, as in ecppll.
			output := math.Ceil(middleVCO/mhz - 0.5)
			if within(mhz, 10, 400) && within(mhz*output, 400, 800) {
				clocks = append(clocks, Clock{MHz: mhz, Reference: reference, Feedback: feedback, Output: int(output)})
			}
		}
	}
	return clocks
}
