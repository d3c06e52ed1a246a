package synth

import (
	"encoding/json"
	"fmt"
	"strings"
)

// Report describes a routed design. Its counts include the board top or the measuring wrapper.
type Report struct {
	Board     string  `json:"board"`
	Seed      int     `json:"seed"`
	TargetMHz float64 `json:"target_mhz"`
	// FmaxMHz is the core's. TimingMet speaks of every clock and crossing.
	FmaxMHz   float64 `json:"fmax_mhz"`
	TimingMet bool    `json:"timing_met"`
	Timing
	// LimitedBy says what sets FmaxMHz: "routing", or the limit of the part that the routed design would exceed.
	LimitedBy string `json:"limited_by"`
	// SeedsMHz is what the core reached with each seed, and Seeds all that each reached. Seed and FmaxMHz are those of the best.
	SeedsMHz []float64    `json:"seeds_mhz"`
	Seeds    []SeedTiming `json:"seeds"`
	// ClockMHz is what the bitstream runs the core at.
	ClockMHz float64 `json:"clock_mhz"`
	// Baud is zero in a Core build, which has no UART.
	Baud int  `json:"baud"`
	Core bool `json:"core"`
	// Sources is a hash of the design's Verilog and boot images.
	Sources string `json:"sources"`
	// Ethernet is nil if the top has no ports.
	Ethernet *EthernetBuild `json:"ethernet,omitempty"`
	Cells
	// LogicCells counts the LUT sites in use after packing.
	LogicCells         int `json:"logic_cells"`
	PredictedBlockRAMs int `json:"predicted_block_rams"`
	// Bitstream is a path, or empty if timing was missed.
	Bitstream  string `json:"bitstream"`
	YosysLog   string `json:"yosys_log"`
	NextpnrLog string `json:"nextpnr_log"`
	// Tools maps each tool's name to its version.
	Tools    map[string]string `json:"tools"`
	Warnings []string          `json:"warnings,omitempty"`
}

// SeedTiming is what the placement from one seed reached.
type SeedTiming struct {
	Seed int `json:"seed"`
	Timing
}

// TimingError reports a design that was routed but is slower than its target.
type TimingError struct{ Report *Report }

func (e *TimingError) Error() string {
	r := e.Report
	if r.LimitedBy != LimitedByRouting && r.FmaxMHz < r.TargetMHz {
		return fmt.Sprintf("timing missed: the part's %s allows %g MHz against a target of %g MHz, so no bitstream was packed; give --freq %d or less",
			r.LimitedBy, r.FmaxMHz, r.TargetMHz, int(r.FmaxMHz))
	}
	remedy := "more --seeds"
	// A port's clock is set by Ethernet, and no flag lowers it.
	if r.FmaxMHz < r.TargetMHz {
		remedy += " or a lower --freq"
	}
	return fmt.Sprintf("timing missed: %s, so no bitstream was packed; the critical path is in %s; try %s", strings.Join(r.Misses(), ", and "), r.NextpnrLog, remedy)
}

func (r *Report) write(dir string) error {
	text, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return writeFile(dir, reportFile, append(text, '\n'))
}
