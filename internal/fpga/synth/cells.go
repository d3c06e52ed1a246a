package synth

import (
	"encoding/json"
	"fmt"
	"os"

	"fsngen/constraints"
)

// Cells counts the resources in a netlist.
type Cells struct {
	// LUTs includes those that ECP5 spends on carry chains and LUT RAM.
	LUTs      int `json:"luts"`
	FlipFlops int `json:"flip_flops"`
	BlockRAMs int `json:"block_rams"`
	LUTRAMs   int `json:"lut_rams"`
}

func (c *Cells) add(each constraints.Cell, n int) {
	c.LUTs += n * each.LUTs
	c.FlipFlops += n * each.FlipFlops
	c.BlockRAMs += n * each.BlockRAMs
	c.LUTRAMs += n * each.LUTRAMs
}

// readCells totals the output of Yosys's `stat -json` on a flat design.
func readCells(path string, family constraints.Family) (Cells, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return Cells{}, err
	}
	var stat struct {
		Design struct {
			Counts map[string]int `json:"num_cells_by_type"`
		} `json:"design"`
	}
	if err := json.Unmarshal(text, &stat); err != nil {
		return Cells{}, fmt.Errorf("reading Yosys's cell counts: %w", err)
	}
	var cells Cells
	for cellType, n := range stat.Design.Counts {
		cells.add(family.Traits().Cell(cellType), n)
	}
	return cells, nil
}
