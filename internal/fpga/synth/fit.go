package synth

import (
	"fmt"
	"strings"

	"fsngen/constraints"
)

// Demand sets what a design needs of one resource against what the board has.
type Demand struct {
	Resource     string
	Need, Supply int
}

// FitError reports a design that is too large for its board.
type FitError struct {
	Board string
	// Shortages holds the demands that exceed supply.
	Shortages []Demand
}

func (e *FitError) Error() string {
	var shortages []string
	for _, s := range e.Shortages {
		shortages = append(shortages, fmt.Sprintf("it needs %d %s and the board has %d", s.Need, s.Resource, s.Supply))
	}
	return fmt.Sprintf("the design does not fit %s: %s; generate again with --board %s, less --headroom or a smaller table, or choose a bigger board",
		e.Board, strings.Join(shortages, ", and "), e.Board)
}

// cellDemands is a lower bound: a design that passes may still fail to pack.
func cellDemands(cells Cells, board constraints.Board) []Demand {
	return []Demand{
		{"block RAMs", cells.BlockRAMs, board.BlockRAMs},
		{"LUTs", cells.LUTs, board.LUTs},
		{"flip-flops", cells.FlipFlops, board.LUTs},
	}
}

func checkFit(board constraints.Board, demands []Demand) error {
	var shortages []Demand
	for _, demand := range demands {
		if demand.Need > demand.Supply {
			shortages = append(shortages, demand)
		}
	}
	if len(shortages) == 0 {
		return nil
	}
	return &FitError{board.Name, shortages}
}

// crowdedPercent of LUTs or flip-flops can pack into over 90% of the logic cells, where placers may stall.
const crowdedPercent = 75

func percentFull(cells Cells, board constraints.Board) int {
	return 100 * max(cells.LUTs, cells.FlipFlops) / board.LUTs
}
