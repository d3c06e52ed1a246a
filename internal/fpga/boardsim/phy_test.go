package boardsim

import (
	"bytes"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/control/softswitch"
	"fsngen/internal/fpga/board"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

func switchFor(t *testing.T, target string) *hdlgen.Design {
	return designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, "actions=ALL\n")}, func(c *hdlgen.Config) {
		c.Blocks, c.Board = []string{"switch"}, target
	})
}

// startMirror runs a board top that is only wires, so that each PHY is sent just what it gave.
func startMirror(t *testing.T, options Options) (*Board, <-chan Crossing) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	verilog, err := os.ReadFile("testdata/mirror.v")
	require.NoError(t, err)
	left := make(chan Crossing, 256)
	options.Netlist = &Netlist{Top: board.Top{Name: "mirror", Files: map[string][]byte{"mirror.v": verilog}}, ClocksPerBit: board.MinClocksPerBit, ClockMHz: 10}
	options.Watch = func(c Crossing) {
		if c.Left {
			left <- c
		}
	}
	b, err := Start(t.Context(), switchFor(t, "colorlight-5a-75b"), options)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, b.Close()) })
	return b, left
}

// The PHY finds each flaw at each speed, finds none in a sound frame, and keeps time to its own clock.
func TestPHYJudgesWhatItIsSent(t *testing.T) {
	const ppm = 5000
	b, left := startMirror(t, Options{})
	frame := bytes.Repeat([]byte{0x1e, 0xd5, 0x55}, 20)
	for _, mbps := range Speeds {
		b.ChangePHY(1, func(phy *PHY) { *phy = PHY{Plugged: true, Speed: mbps, PPM: ppm} })
		require.NoError(t, b.Settle())
		_, err := b.Advance(0)
		require.NoError(t, err)
		cases := []struct {
			flaws  Flaw
			change func(*Burst)
		}{
			{0, func(*Burst) {}},
			{0, func(*Burst) {}},
			{BadPreamble, func(b *Burst) { b.Bytes[2] = 0x54 }},
			{BadPreamble | BadCheck | Unpadded, func(b *Burst) { b.Bytes = b.Bytes[1:] }},
			{BadCheck, func(b *Burst) { b.Bytes[30] ^= 0x40 }},
			{Unpadded, func(b *Burst) { *b = NewBurst(frame[1:]) }},
			{ShortGap, func(b *Burst) { b.Gap-- }},
			{ErrorSignalled, func(b *Burst) { b.ErrorAt = 20 }},
		}
		for _, c := range cases {
			burst := NewBurst(frame)
			c.change(&burst)
			b.Receive(1, burst)
		}
		byteTime := 8 * time.Microsecond / time.Duration(mbps)
		_, err = b.Advance(time.Duration(100*len(cases)) * byteTime)
		require.NoError(t, err)
		require.Len(t, left, len(cases))
		var seen []Crossing
		for _, c := range cases {
			seen = append(seen, <-left)
			assert.Equal(t, c.flaws.String(), seen[len(seen)-1].Flaws.String(), mbps)
		}
		assert.Equal(t, frame, seen[0].Frame)
		assert.Equal(t, GapBytes, seen[1].Gap)
		assert.InDelta(t, 84*float64(byteTime)/(1+ppm/1e6), float64(seen[1].Start-seen[0].Start), 1)
	}
}

// A socket's peer is the PHY's link partner. What it sends at once waits for the link, and is padded.
func TestLinkPlugsThePHYIn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	b, _ := startMirror(t, Options{Ports: []string{"2=punix:" + path}})
	assert.False(t, b.PHY(2).Plugged)
	peer, err := net.Dial("unix", path)
	require.NoError(t, err)
	require.NoError(t, peer.SetDeadline(time.Now().Add(time.Minute)))
	require.NoError(t, softswitch.WriteFrame(peer, []byte("a short frame")))
	back, err := softswitch.ReadFrame(peer)
	require.NoError(t, err)
	assert.Equal(t, append([]byte("a short frame"), make([]byte, 47)...), back)
	require.NoError(t, peer.Close())
	assert.Eventually(t, func() bool { return !b.PHY(2).Plugged }, time.Minute, time.Millisecond)
}

func TestBadPortsAreRefused(t *testing.T) {
	design := switchFor(t, "colorlight-i5")
	for message, options := range map[string]Options{
		"has no Ethernet on ulx3s-25f":        {Board: "ulx3s-25f", Cable: true},
		"no Ethernet port 3; choose 1 to 2":   {Ports: []string{"3=unix:x"}},
		"no Ethernet port 0":                  {PHYs: map[int]PHY{0: {}}},
		"leave out --cable or --port":         {Cable: true, Ports: []string{"1=unix:x"}},
		"port 1 has a link already":           {Ports: []string{"1=unix:x", "1=unix:y"}},
		"cannot run at 2500 Mb/s; choose 100": {PHYs: map[int]PHY{1: {Speed: 2500}}},
	} {
		_, err := Start(t.Context(), design, options)
		assert.ErrorContains(t, err, message)
	}
	_, err := AtSpeeds(map[string]int{"eth1": 100})
	assert.ErrorContains(t, err, "such as 2=100")
}
