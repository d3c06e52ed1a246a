package ethernettest

import (
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device/serial"
	"fsngen/internal/check/pinlevel"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// hostBench is a board, its host, and the frames that have left it.
type hostBench struct {
	*boardsim.Board
	host   *serial.Port
	left   chan boardsim.Crossing
	random *rand.Rand
}

// What the host sees of the Ethernet ports, and does with them. The mutation run relies on this test.
func TestHostSide(t *testing.T) {
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	t.Parallel()
	design := crossover(t, nil)
	b := hostBench{left: make(chan boardsim.Crossing, 1000), random: rand.New(rand.NewPCG(3, 4))}
	var err error
	b.Board, err = boardsim.Start(t.Context(), design, boardsim.Options{
		PHYs: map[int]boardsim.PHY{1: {Plugged: true}, 2: {Plugged: true, Speed: 100}},
		Watch: func(c boardsim.Crossing) {
			if c.Left && len(b.left) < cap(b.left) {
				b.left <- c
			}
		},
	})
	require.NoError(t, err)
	defer b.Close()
	b.host, err = serial.Open(t.Context(), b.Path, 0, design)
	require.NoError(t, err)
	defer b.host.Close()
	_ = t.Run("sending", b.sending) && t.Run("diverting", b.diverting) && t.Run("links", b.links)
}

const hostPatience = 20 * time.Second

func (b hostBench) expect(t *testing.T, port int, frame []byte) {
	t.Helper()
	select {
	case c := <-b.left:
		require.Equal(t, []any{port, boardsim.Flaw(0), boardsim.Padded(frame)}, []any{c.Port, c.Flaws, c.Frame})
	case <-time.After(hostPatience):
		require.Fail(t, "no frame left", "port %d, %d bytes", port, len(frame))
	}
}

// Every length of a last word leaves whole, straight out or through the tables.
func (b hostBench) sending(t *testing.T) {
	for i, length := range []int{14, 61, 62, 63, 64, 65, 66, 67, 68, 1536} {
		port, frame := 1+i%2, pinlevel.RandomFrame(b.random, length)
		require.NoError(t, b.host.Send(port, frame))
		b.expect(t, port, frame)
		require.NoError(t, b.host.Inject(port, frame))
		b.expect(t, 3-port, frame)
	}
}

// Received frames go to the host and nowhere else, while the host's own still reach the tables.
func (b hostBench) diverting(t *testing.T) {
	receive := func() serial.Frame {
		ctx, cancel := context.WithTimeout(t.Context(), hostPatience)
		defer cancel()
		frame, err := b.host.Receive(ctx)
		require.NoError(t, err)
		return frame
	}
	for _, on := range []bool{true, false} {
		require.NoError(t, b.host.Divert(on))
		diverting, err := b.host.Diverting()
		require.NoError(t, err)
		require.Equal(t, on, diverting)
		for i, length := range []int{60, 64, 65, 300} {
			port, frame := 1+i%2, pinlevel.RandomFrame(b.random, length)
			if b.Receive(port, boardsim.NewBurst(frame)); on {
				got := receive()
				require.Equal(t, []any{port, true, frame}, []any{got.InPort, got.Diverted, got.Data})
				frame = pinlevel.RandomFrame(b.random, length)
				require.NoError(t, b.host.Inject(port, frame))
			}
			b.expect(t, 3-port, frame)
		}
	}
}

// Each port shows its own PHY, whichever has the lower address, and is up only with a sound full-duplex link.
func (b hostBench) links(t *testing.T) {
	const b50612d = 0x03625e62
	link := func(address, mbps int) serial.Link {
		return serial.Link{Up: mbps > 0, PHYFound: true, PHYAddress: address, PHYID: b50612d, Carrier: mbps > 0, FullDuplex: mbps > 0, Mbps: mbps, ClockMbps: mbps}
	}
	half, clockless := link(1, 100), link(2, 1000)
	half.Up, half.FullDuplex, clockless.Up, clockless.ClockMbps = false, false, false, 0
	for _, c := range []struct {
		phys [2]boardsim.PHY
		want [2]serial.Link
	}{
		{[2]boardsim.PHY{at(1000), at(100)}, [2]serial.Link{link(1, 1000), link(2, 100)}},
		{[2]boardsim.PHY{{Plugged: true, Speed: 100, Faults: boardsim.HalfDuplex}, {Plugged: true, Faults: boardsim.NoClock}}, [2]serial.Link{half, clockless}},
		{[2]boardsim.PHY{{Plugged: true, Speed: 10, Address: 25}, {Address: 24}}, [2]serial.Link{link(25, 10), link(24, 0)}},
		{[2]boardsim.PHY{{Plugged: true, Address: 31}, {Faults: boardsim.NoMDIO}}, [2]serial.Link{link(31, 1000), {}}},
	} {
		for i, phy := range c.phys {
			b.ChangePHY(i+1, func(old *boardsim.PHY) { *old = phy })
			c.want[i].Port, c.want[i].Ethernet = i+1, true
		}
		require.NoError(t, b.Settle())
		// Swapping the PHYs takes three more rounds of polling.
		_, err := b.Advance(700 * time.Microsecond)
		require.NoError(t, err)
		require.NoError(t, b.Settle())
		links, err := b.host.Links()
		require.NoError(t, err)
		assert.Equal(t, c.want[:], links[:len(c.want)])
	}
	before, err := b.host.EthernetCounts(2)
	require.NoError(t, err)
	frame := pinlevel.RandomFrame(b.random, 100)
	require.NoError(t, b.host.Send(2, frame))
	require.NoError(t, b.host.Send(1, frame))
	b.expect(t, 1, frame)
	after, err := b.host.EthernetCounts(2)
	require.NoError(t, err)
	before.DroppedDown++
	assert.Equal(t, before, after)
}
