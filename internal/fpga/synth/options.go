package synth

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/hashicorp/go-hclog"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// maxFreqMHz is beyond every supported part, and catches a frequency given in kHz or Hz.
const maxFreqMHz = 1000

// Options steer a build. Only Board is required.
type Options struct {
	Board constraints.Board
	// FreqMHz is the clock to meet; zero means the board's TargetMHz, or the lower one that a switch names.
	FreqMHz float64
	// Seed is the placer's; zero means DefaultSeed.
	Seed int
	// Seeds is how many to try, from Seed upwards; zero means one.
	Seeds int
	// Baud is the rate of the board top's UART; zero means board.DefaultBaud.
	Baud int
	// Core builds the core in a measuring wrapper, in place of the board top.
	Core bool
	// Delays is for a top with Ethernet; nil means DefaultDelays.
	Delays *Delays
	// StallLimit is how long nextpnr may log nothing; zero means DefaultStallLimit.
	StallLimit time.Duration
	Progress   io.Writer
	Log        hclog.Logger

	// ethernet says that the top has the board's ports.
	ethernet bool
}

// DefaultSeed is the placer's seed unless another is given.
const DefaultSeed = 1

// DefaultStallLimit is far beyond the pauses of a working nextpnr.
const DefaultStallLimit = 20 * time.Minute

func (o Options) withDefaults() Options {
	if o.FreqMHz == 0 {
		o.FreqMHz = o.Board.TargetMHz
	}
	if o.Seed == 0 {
		o.Seed = DefaultSeed
	}
	if o.Seeds == 0 {
		o.Seeds = 1
	}
	if o.Baud == 0 {
		o.Baud = board.DefaultBaud
	}
	if o.StallLimit == 0 {
		o.StallLimit = DefaultStallLimit
	}
	if o.Log == nil {
		o.Log = hclog.NewNullLogger()
	}
	return o
}

func (o Options) validate() error {
	if !(o.FreqMHz > 0 && o.FreqMHz <= maxFreqMHz) {
		return fmt.Errorf("--freq %g is out of range; give megahertz, above 0 and up to %d", o.FreqMHz, maxFreqMHz)
	}
	if o.Seed < 1 || o.Seed > math.MaxInt32 {
		return fmt.Errorf("--seed %d is out of range; give 1 to %d", o.Seed, math.MaxInt32)
	}
	if o.Seeds < 1 || o.Seeds > maxSeeds || o.Seeds-1 > math.MaxInt32-o.Seed {
		return fmt.Errorf("--seeds %d is out of range; give 1 to %d, from a --seed that leaves room for them", o.Seeds, maxSeeds)
	}
	if o.StallLimit < 0 {
		return fmt.Errorf("--stall-limit %s is out of range; give a time such as 30m", o.StallLimit)
	}
	if err := o.validateDelays(); err != nil || o.Core {
		return err
	}
	_, err := o.boardOptions()
	return err
}

// boardOptions sets the PLL, the UART and the RGMII pins of the board top.
func (o Options) boardOptions() (board.Options, error) {
	clock := board.FastestClock(o.Board, o.FreqMHz)
	clocksPerBit, err := board.ClocksPerBit(clock.MHz, o.Baud)
	return board.Options{
		Board: o.Board, Clock: clock, ClocksPerBit: clocksPerBit,
		VendorCells: true, RxDelayTaps: o.delays().RxTaps, TxDelayTaps: o.delays().TxTaps,
	}, err
}

// boardTop writes the Verilog round a design.
func (o Options) boardTop(design *hdlgen.Design) (board.Top, error) {
	options, err := o.boardOptions()
	if err != nil {
		return board.Top{}, err
	}
	return board.NewTop(design, options)
}
