package board

import (
	"math"
	"math/bits"

	"fsngen/constraints"
)

// Clock is the core's clock and the PLL's dividers that make it.
type Clock struct {
	MHz float64
	// Reference, Feedback and Output are what each divider divides by; zero with no PLL.
	Reference, Feedback, Output int
	// Filter is the loop filter's setting, from 1, in a family that has several.
	Filter int
}

// Direct says that the core runs from the clock pin.
func (c Clock) Direct() bool { return c.Reference == 0 }

// FastestClock returns the fastest clock that the board can make up to a limit, and at least its oscillator.
// Of the settings that make it, the one with the fastest phase detector wins, as it has the least jitter.
// Then comes the one whose VCO is nearest the middle of its range.
func FastestClock(board constraints.Board, limitMHz float64) Clock {
	pll := board.Family.Traits().PLL
	limitMHz = min(limitMHz, board.Part.ClockTreeMHz)
	offCentre := func(c Clock) float64 { return math.Abs(c.MHz*float64(c.Output) - (pll.VCO.MinMHz+pll.VCO.MaxMHz)/2) }
	best := Clock{MHz: board.ClockMHz}
	for _, clock := range pllClocks(pll, board.ClockMHz) {
		steadier := clock.MHz == best.MHz && clock.Reference == best.Reference && offCentre(clock) < offCentre(best)
		if clock.MHz > best.MHz && clock.MHz <= limitMHz || steadier {
			best = clock
		}
	}
	return best
}

// pllClocks lists every setting within a PLL's ranges, those with the fastest phase detector first.
func pllClocks(pll constraints.PLL, inputMHz float64) (clocks []Clock) {
	for reference := 1; reference <= pll.MaxReference; reference++ {
		detector, filter := inputMHz/float64(reference), 1
		if !pll.Detector.Holds(detector) {
			continue
		}
		for _, step := range pll.FilterStepsMHz {
			if detector >= step {
				filter++
			}
		}
		for feedback := 1; feedback <= pll.MaxFeedback; feedback++ {
			vco := detector * float64(feedback)
			for _, output := range pll.OutputDividers {
				if mhz := vco / float64(output); pll.VCO.Holds(vco) && pll.Output.Holds(mhz) {
					clocks = append(clocks, Clock{mhz, reference, feedback, output, filter})
				}
			}
		}
	}
	return clocks
}

// minResetClocks is the length of the power-on reset where block RAM needs no time to start.
const minResetClocks = 128

// ResetBits is the base-2 logarithm of the clocks for which the power-on reset lasts: enough for the family's
// block RAM to start.
func ResetBits(family constraints.Family, clockMHz float64) int {
	clocks := int(math.Ceil(family.Traits().RAMStartup.Seconds() * clockMHz * 1e6))
	return bits.Len(uint(max(clocks, minResetClocks) - 1))
}
