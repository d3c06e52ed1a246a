package board

import (
	"fmt"
	"math"
	"math/bits"

	"fsngen/hdlgen"
)

const (
	// minBoardClocksPerBit leaves room to find the middle of a bit that comes from another clock.
	minBoardClocksPerBit = 8
	// maxBaudError keeps the tenth bit's sample inside that bit.
	maxBaudError = 0.02
	minBaud      = 300
	// minTimeoutClocks allows for streams that declare no latency.
	minTimeoutClocks = 4096
)

// ClocksPerBit returns the divider that makes a baud rate from a clock, if one comes close enough.
func ClocksPerBit(clockMHz float64, baud int) (int, error) {
	exact := clockMHz * 1e6 / float64(baud)
	if baud < minBaud || math.Round(exact) < minBoardClocksPerBit {
		return 0, fmt.Errorf("--baud %d is out of range; a %g MHz clock allows %d to %.0f", baud, clockMHz, minBaud, clockMHz*1e6/minBoardClocksPerBit)
	}
	clocks := math.Round(exact)
	if miss := math.Abs(exact/clocks - 1); miss > maxBaudError {
		return 0, fmt.Errorf("--baud %d is %.1f%% from the nearest rate that a %g MHz clock makes, %.0f; choose a lower rate or another --freq",
			baud, 100*miss, clockMHz, clockMHz*1e6/clocks)
	}
	return int(clocks), nil
}

// DrainClocks is how long a lookup can stay in the design, and so about how long a fence takes.
func DrainClocks(design *hdlgen.Design) (clocks int) {
	for _, stream := range design.Streams {
		clocks = max(clocks, stream.DrainClocks())
	}
	return clocks
}

// TimeoutClocks is how long the bridge waits for an answer.
func TimeoutClocks(design *hdlgen.Design) int { return 1 << timeoutBits(design) }

func timeoutBits(design *hdlgen.Design) int {
	return bits.Len(uint(max(minTimeoutClocks, 4*DrainClocks(design)) - 1))
}
