package synth

import (
	"fmt"
	"io"
	"math"

	"github.com/hashicorp/go-hclog"

	"fsngen/constraints"
)

// maxFreqMHz is beyond every supported part, and catches a frequency given in kHz or Hz.
const maxFreqMHz = 1000

// Options steer a build. Only Board is required.
type Options struct {
	Board constraints.Board
	// FreqMHz is the clock to meet; zero means the board's TargetMHz.
	FreqMHz float64
	// Seed is the placer's; zero means DefaultSeed.
	Seed int
	// Wrapper defaults to MeasuringWrapper.
	Wrapper  Wrapper
	Progress io.Writer
	Log      hclog.Logger
}

// DefaultSeed is the placer's seed unless another is given.
const DefaultSeed = 1

func (o Options) withDefaults() Options {
	if o.FreqMHz == 0 {
		o.FreqMHz = o.Board.TargetMHz
	}
	if o.Seed == 0 {
		o.Seed = DefaultSeed
	}
	if o.Wrapper == nil {
		o.Wrapper = MeasuringWrapper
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
	return nil
}
