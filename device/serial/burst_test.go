//go:build unix

package serial

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// hashWrites makes STAMP a hash of every write that the core is given, in order, but for the fences that a host may add.
func hashWrites(t *testing.T, design *hdlgen.Design) {
	designtest.Edit(t, design, design.Name+"_control.v", "if (stamp_wr_en) stamp <= wr_data;",
		"if (wr_start && {wr_window, wr_index} != 2) stamp <= ({stamp[26:0], stamp[31:27]} ^ wr_data) + {wr_window, wr_index};")
}

func hashOf(writes []hdlgen.BusWrite) (hash uint32) {
	for _, w := range writes {
		if w.Address != hdlgen.RegFence {
			hash = (bits.RotateLeft32(hash, 5) ^ w.Data) + w.Address/4
		}
	}
	return hash
}

// randomRuns has runs of every length, of numbers of every size, some repeated and some staged.
func randomRuns(bus hdlgen.Bus, random *rand.Rand, runs int) (writes []hdlgen.BusWrite) {
	number := func() uint32 {
		if random.IntN(8) == 0 {
			return []uint32{0, 0x7e, 0x7d7e7d7e, 0xffffffff}[random.IntN(4)]
		}
		return random.Uint32() >> random.IntN(32)
	}
	for range runs {
		window := bus.Windows[random.IntN(len(bus.Windows))]
		first, steadiness, data := random.IntN(window.Depth), 1<<random.IntN(9), number()
		for index := first; index < min(window.Depth, first+1+random.IntN(1<<random.IntN(14))); index++ {
			if random.IntN(steadiness) == 0 {
				data = number()
				for piece := 1; 32*piece < window.Width; piece++ {
					writes = append(writes, hdlgen.BusWrite{Address: hdlgen.RegData + 4*uint32(piece), Data: number()})
				}
			}
			writes = append(writes, hdlgen.BusWrite{Address: window.Base + 4*uint32(index), Data: data})
		}
		if random.IntN(20) == 0 {
			writes = append(writes, hdlgen.BusWrite{Address: []uint32{hdlgen.RegFence, hdlgen.RegHold}[random.IntN(2)]})
		}
	}
	deepest := bus.Windows[0]
	for index := range uint32(deepest.Depth) {
		writes = append(writes, hdlgen.BusWrite{Address: deepest.Base + 4*index, Data: index / 300})
	}
	return writes
}

// The core sees each write of a burst once, in order and bit for bit, with either size of store and whatever the line does.
func TestBurstsWriteOnceAndInOrder(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := campusDesign(t)
	hashWrites(t, design)
	writes := randomRuns(design.Bus, rand.New(rand.NewPCG(3, 4)), 500)
	for _, target := range []string{"hx8k-breakout", "ulx3s-25f"} {
		for _, line := range []boardsim.Options{{}, noisy} {
			line.Board = target
			port := open(t, startBoard(t, design, line), design)
			require.NoError(t, port.WriteAll(writes))
			assert.Equal(t, hashOf(writes), stamp(t, port), target)
			assert.Equal(t, line.Drop > 0, port.Retries() > 0, "%s: %d retries", target, port.Retries())
		}
	}
}

// A whole load puts fewer bytes on the line than five for each four that it writes.
func TestWholeLoadIsMostlyData(t *testing.T) {
	design := campusDesign(t)
	recorder := &device.Recorder{Design: design}
	driver, err := device.Open(design, recorder, device.Options{})
	require.NoError(t, err)
	require.NoError(t, driver.Reload(hdlgen.Tables{}))
	port := open(t, startBoard(t, design, boardsim.Options{}), design)
	require.NoError(t, port.WriteAll(recorder.Writes))
	assert.Less(t, port.BytesSent(), 5*len(recorder.Writes))
}

// A burst that the core refuses, as another design's would be, stops there.
func TestRefusedBurstStopsTheWrites(t *testing.T) {
	design := campusDesign(t)
	path := startBoard(t, design, boardsim.Options{})
	other := *design
	other.Bus.Windows = append([]hdlgen.Window(nil), design.Bus.Windows...)
	var past uint32
	for i, window := range other.Bus.Windows {
		if window.Depth < 1<<design.Bus.IndexBits {
			past = window.Base + 4*uint32(window.Depth)
			other.Bus.Windows[i].Depth++
		}
	}
	require.NotZero(t, past)
	port := open(t, path, &other)
	err := port.WriteAll([]hdlgen.BusWrite{{Address: past - 4}, {Address: past}, {Address: hdlgen.RegStamp, Data: 9}})
	assert.ErrorContains(t, err, "did not take a write")
	assert.Zero(t, stamp(t, port))
}
