package ethernettest

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/check/pinlevel"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

const poppedVLAN = 5

// crossover is a switch that sends each port's frames out of the other, and takes one VLAN's tag off.
func crossover(t *testing.T, change func(*hdlgen.Config)) *hdlgen.Design {
	flows := designtest.Flows(t, fmt.Sprintf("priority=2,dl_vlan=%d actions=pop_vlan,ALL\npriority=1 actions=ALL\n", poppedVLAN))
	return designtest.Generate(t, hdlgen.Tables{Flows: flows}, func(c *hdlgen.Config) {
		if c.Blocks, c.Board = []string{"switch"}, "colorlight-i5"; change != nil {
			change(c)
		}
	})
}

type sources = [board.EthernetPorts]pinlevel.Source

// bench is a rig whose faults end the test.
type bench struct {
	*pinlevel.Rig
	t      *testing.T
	random *rand.Rand
}

func newBench(t *testing.T, design *hdlgen.Design, phys map[int]boardsim.PHY) bench {
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	rig, err := pinlevel.Start(t.Context(), design, boardsim.Options{PHYs: phys})
	require.NoError(t, err)
	t.Cleanup(func() { _ = rig.Close() })
	return bench{rig, t, rand.New(rand.NewPCG(1, 2))}
}

func (b bench) stream(from sources, eachStep func()) pinlevel.Tallies {
	b.t.Helper()
	tallies, err := b.Stream(from, eachStep)
	require.NoError(b.t, err)
	return tallies
}

// lossless requires that every frame leaves, and is counted.
func (b bench) lossless(from sources) pinlevel.Tallies {
	b.t.Helper()
	tallies := b.stream(from, nil)
	require.NoError(b.t, tallies.CheckCounters())
	require.Zero(b.t, tallies[0].Lost()+tallies[1].Lost())
	return tallies
}

func (b bench) mixed(count int) pinlevel.Source {
	return pinlevel.Frames(b.random, count, func(int) int { return 64 + b.random.IntN(1518-64+1) })
}

func (b bench) sized(count, length int) pinlevel.Source {
	return pinlevel.Frames(b.random, count, func(int) int { return length })
}

func (b bench) setPHYs(first, second boardsim.PHY) {
	for i, phy := range []boardsim.PHY{first, second} {
		b.ChangePHY(i+1, func(old *boardsim.PHY) { *old = phy })
	}
	require.NoError(b.t, b.Settle())
}

func at(mbps int) boardsim.PHY { return boardsim.PHY{Plugged: true, Speed: mbps} }

func offBy(ppm float64) boardsim.PHY { return boardsim.PHY{Plugged: true, PPM: ppm} }

// One board goes through all that its ports must bear. The mutation run relies on this test.
func TestPorts(t *testing.T) {
	t.Parallel()
	design := crossover(t, nil)
	b := newBench(t, design, nil)
	for _, step := range []struct {
		name string
		run  func(bench)
	}{
		{"line rate", bench.lineRate},
		{"shortest frames", bench.shortestFrames},
		{"damage", func(b bench) { b.damage(design.Switch.LongestFrame()) }},
		{"forced loss", bench.forcedLoss},
		{"slow port", bench.slowPort},
		{"dead port", bench.deadPort},
		{"flaps", bench.flaps},
	} {
		if !t.Run(step.name, func(t *testing.T) { step.run(bench{b.Rig, t, b.random}) }) {
			return
		}
	}
}

// effort is the first number under make test, and the second under make test-all.
func effort(quick, thorough int) int {
	if testing.Short() {
		return quick
	}
	return thorough
}

// The queues hide 200 ppm for far longer than this run, so nothing may be lost.
func (b bench) lineRate() {
	b.setPHYs(offBy(100), offBy(-100))
	frames := effort(100, 1000)
	for _, tally := range b.lossless(sources{b.mixed(frames), b.mixed(frames)}) {
		assert.Equal(b.t, frames, tally.Left)
		// Store and forward leaves pauses until the first long frame has passed.
		assert.Greater(b.t, tally.Mbps(), 960.0)
	}
}

func (b bench) shortestFrames() {
	frames := effort(400, 5000)
	for _, tally := range b.lossless(sources{b.sized(frames, 64), b.sized(frames, 64)}) {
		// The core's pace can shift a frame by some bytes, which shows in a short run.
		assert.InDelta(b.t, 1000, tally.Mbps(), 1000/float64(frames))
	}
}

// At each speed, frames of every kind of damage are counted and vanish, and leave their neighbours alone.
func (b bench) damage(longest int) {
	for _, mbps := range boardsim.Speeds {
		b.setPHYs(at(mbps), at(mbps))
		offers := func() pinlevel.Source {
			frame := func(length int) []byte { return pinlevel.RandomFrame(b.random, length) }
			tagged := frame(boardsim.ShortestFrame)
			binary.BigEndian.PutUint32(tagged[12:], 0x8100<<16|poppedVLAN)
			odd := []pinlevel.Offer{
				{Frame: frame(64), Damage: pinlevel.FlippedBit}, {Frame: frame(64), Damage: pinlevel.SignalledError},
				{Frame: frame(64), Damage: pinlevel.NoDelimiter}, {Frame: frame(59)}, {Frame: frame(1)}, {Frame: tagged},
				{Frame: frame(60), LostPreamble: 6}, {Frame: frame(60), ExtraGap: -6},
			}
			if mbps > 10 || !testing.Short() {
				odd = append(odd, pinlevel.Offer{Frame: frame(longest)}, pinlevel.Offer{Frame: frame(longest + 1)})
			}
			if mbps == 1000 {
				odd = append(odd, pinlevel.Offer{Frame: frame(2048 + 100)}, pinlevel.Offer{Frame: frame(9000)})
			}
			var all []pinlevel.Offer
			for n, offer := range odd {
				all = append(all, offer, pinlevel.Offer{Frame: frame(boardsim.ShortestFrame + n)})
			}
			return pinlevel.Offers(all...)
		}
		b.lossless(sources{offers(), offers()})
	}
}

// Clocks far further apart than Ethernet allows fill a queue soon.
func (b bench) forcedLoss() {
	ppm := [board.EthernetPorts]float64{30_000, -30_000}
	b.setPHYs(offBy(ppm[0]), offBy(ppm[1]))
	frames := effort(150, 600)
	tallies := b.stream(sources{b.mixed(frames), b.mixed(frames)}, nil)
	require.NoError(b.t, tallies.CheckCounters())
	require.NoError(b.t, tallies.CheckLoss(ppm))
	assert.Positive(b.t, tallies[1].Lost())
}

// A port that is offered ten times its rate stays full, and the frames that it receives all pass.
func (b bench) slowPort() {
	for slow := range board.EthernetPorts {
		phys, from := [...]boardsim.PHY{at(1000), at(1000)}, sources{b.sized(300, 200), b.sized(300, 200)}
		phys[slow], from[slow] = at(100), b.sized(30, 200)
		b.setPHYs(phys[0], phys[1])
		tallies := b.stream(from, nil)
		require.NoError(b.t, tallies.CheckCounters())
		assert.Positive(b.t, tallies[slow].Lost())
		assert.InDelta(b.t, 100, tallies[slow].Mbps(), 0.1)
		assert.Equal(b.t, 30, tallies[1-slow].Left)
	}
}

// A port's clock stops in mid-frame while its PHY still claims a link. The other port takes in every frame all the same.
func (b bench) deadPort() {
	const frames = 60
	b.setPHYs(at(1000), at(1000))
	steps := 0
	tallies := b.stream(sources{b.mixed(frames), b.sized(5, 100)}, func() {
		if steps++; steps == 4 {
			b.ChangePHY(2, func(phy *boardsim.PHY) { phy.Faults = boardsim.NoClock })
		}
	})
	assert.Equal(b.t, frames, tallies[0].Counted[board.Received])
	assert.Equal(b.t, 5, tallies[0].Left)
	assert.Equal(b.t, 1, tallies[1].Counted[board.LinkDowns])
	assert.Positive(b.t, tallies[1].Counted[board.DroppedDown])
	b.setPHYs(at(1000), boardsim.PHY{})
	b.setPHYs(at(1000), at(1000))
	b.lossless(sources{b.mixed(5), b.mixed(5)})
}

// Links drop and change speed at random moments, with clocks that stop or slow down. Stream refuses any frame that
// is cut, joined or repeated; those that are lost must be counted.
func (b bench) flaps() {
	changes := effort(6, 24)
	tallies, err := b.Flap(b.random, changes)
	require.NoError(b.t, err)
	assert.Positive(b.t, tallies[0].Cut+tallies[1].Cut)
	assert.Positive(b.t, min(tallies[0].Left, tallies[1].Left))
	b.setPHYs(at(1000), at(1000))
	b.lossless(sources{b.mixed(10), b.mixed(10)})
}
