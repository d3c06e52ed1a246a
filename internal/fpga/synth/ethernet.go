package synth

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// gigabitMHz is a port's clock at its fastest.
const gigabitMHz = 125

// Delays are those of the RGMII pins, in taps.
type Delays struct {
	RxTaps int `json:"rx_delay"`
	TxTaps int `json:"tx_delay"`
}

// DefaultDelays are the ones that LiteX uses on these boards: 2 ns on what is received, and none on what is sent.
func DefaultDelays() Delays { return Delays{RxTaps: board.DefaultRxDelayTaps} }

// EthernetBuild says how the ports of a bitstream were built.
type EthernetBuild struct {
	Delays
	// Top is a hash of the board top's Verilog and constraints, which come from fsngen and not from the design's folder.
	Top string `json:"top"`
}

func hasEthernet(design *hdlgen.Design, target constraints.Board) bool {
	return design != nil && design.Switch != nil && len(target.Ethernet.Ports) > 0
}

func (o Options) delays() Delays {
	if o.Delays == nil {
		return DefaultDelays()
	}
	return *o.Delays
}

func (o Options) validateDelays() error {
	switch d := o.delays(); {
	case o.Delays != nil && !o.ethernet:
		return fmt.Errorf("--rx-delay and --tx-delay are for a switch on a board with Ethernet, and this build for %s has no ports; leave them out", o.Board.Name)
	case d.RxTaps < 0 || d.RxTaps > board.MostDelayTaps:
		return fmt.Errorf("--rx-delay %d is out of range; give 0 to %d taps of about 25 ps", d.RxTaps, board.MostDelayTaps)
	case d.TxTaps < 0 || d.TxTaps > board.MostDelayTaps:
		return fmt.Errorf("--tx-delay %d is out of range; give 0 to %d taps of about 25 ps", d.TxTaps, board.MostDelayTaps)
	}
	return nil
}

// clocks lists the top's clocks with their targets.
func (o Options) clocks() []ClockTiming {
	clocks := []ClockTiming{{Name: CoreClock, TargetMHz: o.FreqMHz}}
	if o.ethernet {
		for port := range o.Board.Ethernet.Ports {
			clocks = append(clocks, ClockTiming{Name: fmt.Sprintf("eth%d_rxc", port+1), TargetMHz: gigabitMHz})
		}
	}
	return clocks
}

// constraintFile places the top's pins, and gives each port's clock its frequency. The core's is nextpnr's --freq.
func (o Options) constraintFile() ([]byte, error) {
	text, err := o.Board.Pins()
	if err != nil || !o.ethernet {
		return text, err
	}
	pins, err := o.Board.Ethernet.Pins()
	text = fmt.Appendf(text, "\n%s\n", pins)
	for _, clock := range o.clocks()[1:] {
		text = fmt.Appendf(text, "FREQUENCY PORT %q %g MHZ;\n", clock.Name, clock.TargetMHz)
	}
	return text, err
}

// ethernetBuild describes a top that was made with these options.
func (o Options) ethernetBuild(top board.Top) (*EthernetBuild, error) {
	pins, err := o.constraintFile()
	files := maps.Clone(top.Files)
	files[o.Board.PinFile] = pins
	return &EthernetBuild{o.delays(), digestOf(files)}, err
}

func digestOf(files map[string][]byte) string {
	sum := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(sum, "%s %x\n", name, sha256.Sum256(files[name]))
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}
