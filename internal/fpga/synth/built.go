package synth

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/sys/quote"
)

// Built is a finished build of a design's board top.
type Built struct {
	Board  constraints.Board
	Report Report
	// Bitstream and Routed are paths. The report's own go out of date when the folder is moved.
	Bitstream, Routed string
}

// PredatesLimits says that the bitstream was built before fsngen kept to the part's limits on RAM and PLL.
func (b *Built) PredatesLimits() bool { return b.Report.LimitedBy == "" }

// OpenBuilt finds a design's bitstream for a board. It refuses one that a host could not reach, or
// that was built from other Verilog or boot images than the folder now holds, or with another fsngen's Ethernet.
func OpenBuilt(design *hdlgen.Design, target constraints.Board) (*Built, error) {
	dir, flow := filepath.Join(design.Dir, "synth", target.Name), target.Family.Traits().Flow
	b := &Built{Board: target, Bitstream: filepath.Join(dir, flow.BitstreamFile), Routed: filepath.Join(dir, flow.RoutedFile)}
	remedy := fmt.Sprintf("run fsngen synth %s --board %s", quote.Path(design.Dir), target.Name)
	if _, err := os.Stat(b.Bitstream); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s has no bitstream for %s; %s", design.Dir, target.Name, remedy)
	}
	text, err := os.ReadFile(filepath.Join(dir, reportFile))
	if err == nil {
		err = json.Unmarshal(text, &b.Report)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the report of %s: %w; %s", b.Bitstream, err, remedy)
	}
	if b.Report.Core {
		return nil, fmt.Errorf("%s was built with --core, which only measures and has no UART; %s", b.Bitstream, remedy)
	}
	sources, err := Sources(design)
	if err != nil {
		return nil, err
	}
	if sources != b.Report.Sources {
		return nil, fmt.Errorf("%s is stale: the design has changed since it was built; %s", b.Bitstream, remedy)
	}
	if err := b.checkTop(design, remedy); err != nil {
		return nil, err
	}
	return b, nil
}

// LacksEthernet says that the bitstream is of a switch, and was built before fsngen gave the board its ports.
func (b *Built) LacksEthernet(design *hdlgen.Design) bool {
	return hasEthernet(design, b.Board) && b.Report.Ethernet == nil
}

// checkTop refuses a bitstream whose ports are not those that this fsngen would build with the same flags.
func (b *Built) checkTop(design *hdlgen.Design, remedy string) error {
	built := b.Report.Ethernet
	if built == nil {
		return nil
	}
	options := Options{Board: b.Board, FreqMHz: b.Report.TargetMHz, Baud: b.Report.Baud, Delays: &built.Delays, ethernet: hasEthernet(design, b.Board)}
	if built.Delays != DefaultDelays() {
		remedy += fmt.Sprintf(" --rx-delay %d --tx-delay %d", built.RxTaps, built.TxTaps)
	}
	if top, err := options.boardTop(design); err == nil {
		if today, err := options.ethernetBuild(top); err == nil && *today == *built {
			return nil
		}
	}
	return fmt.Errorf("%s is stale: its Ethernet ports or its pins are not those that this fsngen builds; %s", b.Bitstream, remedy)
}
