package board

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/emit"
	"fsngen/rtl"
)

const (
	// DefaultRxDelayTaps is the 2 ns by which RGMII's data must lag its clock, and MostDelayTaps is all that a delay cell has.
	DefaultRxDelayTaps, MostDelayTaps = 80, 127

	// slowestEthernetMHz is the slowest core clock that can tell the rates of RXC apart.
	slowestEthernetMHz = 20
	// A PHY is held in reset for this long, and then given as long again to start.
	powerUpMicroseconds = 50_000
	mdcMHz              = 2
	// With Options.ShortWaits a round of polling takes 13,000 clocks.
	shortPowerUpClocks, shortMDCHalfClocks = 64, 2
)

// ethernetModules are the modules of rtl/ that the Ethernet ports need.
var ethernetModules = []string{
	"async_fifo", "axis_width", "core_feed", "crossing_reset", "event_counters", "fcs", "frame_queue", "frame_turns", "gray_pointer",
	"host_frame", "mac_rx", "mac_tx", "mdio", "phy_pairing", "phy_poller", "phys", "port_in", "port_out", "port_state", "rxc_meter",
	"skid", "synchroniser", "toggle_pulse",
}

// ethernetView is what the templates of the Ethernet ports see.
type ethernetView struct {
	Options
	emit.FrameTop
	Prefix                       string
	CorePorts, TagBits           int
	ClockMHz                     int
	PowerUpClocks, MDCHalfClocks int
}

func (v ethernetView) Ports() []int   { return []int{1, 2} }
func (v ethernetView) DataBytes() int { return v.DataBits / 8 }
func (v ethernetView) UserBits() int  { return v.TagBits + 8 }

func (v ethernetView) DivertAddress() int          { return EthernetDivert }
func (v ethernetView) StatusAddress(port int) int  { return EthernetStatus(port) }
func (v ethernetView) IDAddress(port int) int      { return EthernetPHYID(port) }
func (v ethernetView) CounterAddress(port int) int { return EthernetCounter(port, 0) }
func (v ethernetView) StatusFields() []statusField { return statusFields }
func (v ethernetView) Counters() []string          { return counterNames[:] }

// ethernetFiles returns the modules <prefix>ethernet and <prefix>rgmii_io, and the fixed ones under them that the
// design does not have already, by file name. The design must have a switch.
func ethernetFiles(design *hdlgen.Design, options Options) (map[string][]byte, error) {
	view, err := newEthernetView(design, options)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, module := range ethernetModules {
		text, err := fs.ReadFile(rtl.Modules, rtl.Prefix+module+".v")
		if err != nil {
			return nil, err
		}
		if name := view.Prefix + module + ".v"; design.Files[name] == "" {
			files[name] = []byte(emit.WithTimescale(strings.ReplaceAll(string(text), rtl.Prefix, view.Prefix)))
		}
	}
	for _, module := range []string{"ethernet", "rgmii_io"} {
		var text strings.Builder
		if err := templates.ExecuteTemplate(&text, module+".v.tmpl", view); err != nil {
			return nil, err
		}
		files[view.Prefix+module+".v"] = []byte(emit.WithTimescale(text.String()))
	}
	return files, nil
}

func newEthernetView(design *hdlgen.Design, options Options) (ethernetView, error) {
	core := design.Switch
	mhz := cmp.Or(options.Clock.MHz, core.ClockMHz, options.Board.TargetMHz)
	switch ports := len(options.Board.Ethernet.Ports); {
	case ports != EthernetPorts:
		return ethernetView{}, fmt.Errorf("%s has %d Ethernet ports and a board top drives %d; choose another board", options.Board.Name, ports, EthernetPorts)
	case mhz < slowestEthernetMHz:
		return ethernetView{}, fmt.Errorf("a core clock of %g MHz is too slow for the Ethernet ports; choose %d MHz or more", mhz, slowestEthernetMHz)
	}
	for _, taps := range []int{options.RxDelayTaps, options.TxDelayTaps} {
		if taps < 0 || taps > MostDelayTaps {
			return ethernetView{}, fmt.Errorf("a delay of %d taps is out of range; choose 0 to %d, at 25 ps each", taps, MostDelayTaps)
		}
	}
	view := ethernetView{
		Options: options, Prefix: design.Name + "_",
		CorePorts: core.Ports, TagBits: core.TagBits, ClockMHz: int(math.Round(mhz)),
		PowerUpClocks: int(mhz * powerUpMicroseconds), MDCHalfClocks: int(math.Ceil(mhz / mdcMHz / 2)),
	}
	view.FrameTop, _ = design.FrameTop(options.Board)
	if options.ShortWaits {
		view.PowerUpClocks, view.MDCHalfClocks = shortPowerUpClocks, shortMDCHalfClocks
	}
	return view, nil
}
