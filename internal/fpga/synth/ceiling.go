package synth

import (
	"fmt"

	"fsngen/constraints"
)

// LimitedByRouting is a report's LimitedBy when the slowest path, and no limit of the part, sets the clock.
const LimitedByRouting = "routing"

// ceiling is the fastest clock that a part allows a design, however short its paths. nextpnr knows none of these limits.
type ceiling struct {
	mhz float64
	// cause is a report's LimitedBy.
	cause string
}

// ramUse is what the ceiling needs to know of a design's block RAMs.
type ramUse struct{ any, readBeforeWrite bool }

func (o Options) ceiling(rams ramUse) ceiling {
	part := o.Board.Part
	lowest := ceiling{part.ClockTreeMHz, "clock tree"}
	limit := func(applies bool, mhz float64, cause string) {
		if applies && mhz > 0 && mhz < lowest.mhz {
			lowest = ceiling{mhz, cause}
		}
	}
	limit(!o.Core, o.Board.Family.Traits().PLL.Output.MaxMHz, "PLL")
	limit(rams.any, part.BlockRAMMHz, "block RAM")
	limit(rams.readBeforeWrite, part.ReadBeforeWriteMHz, "read-before-write RAM")
	return lowest
}

// apply lowers what nextpnr reached to the ceiling, and names what limits the result.
func (c ceiling) apply(routedMHz float64) (mhz float64, limitedBy string) {
	if routedMHz > c.mhz {
		return c.mhz, c.cause
	}
	return routedMHz, LimitedByRouting
}

// check refuses a target that no placement could meet.
func (c ceiling) check(part constraints.Part, targetMHz float64) error {
	if targetMHz <= c.mhz {
		return nil
	}
	return fmt.Errorf("--freq %g is out of range: the %s of the %s runs at up to %g MHz; give --freq %d or less", targetMHz, c.cause, part.Name, c.mhz, int(c.mhz))
}
