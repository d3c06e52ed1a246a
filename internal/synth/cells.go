package synth

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
)

// Cells counts the resources in a netlist.
type Cells struct {
	// LUTs includes those that ECP5 spends on carry chains and LUT RAM.
	LUTs      int `json:"luts"`
	FlipFlops int `json:"flip_flops"`
	BlockRAMs int `json:"block_rams"`
	LUTRAMs   int `json:"lut_rams"`
}

const (
	lutsPerCarryCell = 2
	lutsPerLUTRAM    = 6
)

func (c *Cells) add(cellType string, n int) {
	switch {
	case cellType == "SB_LUT4", cellType == "LUT4":
		c.LUTs += n
	case cellType == "CCU2C":
		c.LUTs += n * lutsPerCarryCell
	case cellType == "TRELLIS_DPR16X4":
		c.LUTs += n * lutsPerLUTRAM
		c.LUTRAMs += n
	case strings.HasPrefix(cellType, "SB_DFF"), cellType == "TRELLIS_FF":
		c.FlipFlops += n
	case strings.HasPrefix(cellType, "SB_RAM40_4K"), cellType == "DP16KD", cellType == "PDPW16KD":
		c.BlockRAMs += n
	}
}

// readCells totals the output of Yosys's `stat -json` on a flat design.
func readCells(path string) (Cells, error) {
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
		cells.add(cellType, n)
	}
	return cells, nil
}
