//go:build unix

package serial

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

var noisy = boardsim.Options{Drop: 0.003, Corrupt: 0.003, Seed: 7}

func tcamDesign(t *testing.T) *hdlgen.Design {
	return designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"tcam"}, "hx8k-breakout" })
}

func campusDesign(t *testing.T) *hdlgen.Design {
	routes, err := table.ReadRoutes("../../examples/campus.routes")
	require.NoError(t, err)
	return designtest.Generate(t, hdlgen.Tables{Routes: routes}, func(c *hdlgen.Config) { c.Name = "campus" })
}

func startBoard(t *testing.T, design *hdlgen.Design, options boardsim.Options) string {
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	simulated, err := boardsim.Start(t.Context(), design, options)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, simulated.Close()) })
	return simulated.Path
}

func open(t *testing.T, path string, design *hdlgen.Design) *Port {
	port, err := Open(t.Context(), path, 0, design)
	require.NoError(t, err)
	t.Cleanup(func() { _ = port.Close() })
	return port
}

func stamp(t *testing.T, port *Port) uint32 {
	word, err := port.Read(hdlgen.RegStamp)
	require.NoError(t, err)
	return word
}

// randomWords stores random words all over the tables, with fences among them.
func randomWords(bus hdlgen.Bus, random *rand.Rand, count int) (writes []hdlgen.BusWrite) {
	for i := range count {
		window := bus.Windows[random.IntN(len(bus.Windows))]
		for piece := 1; 32*piece < window.Width; piece++ {
			writes = append(writes, hdlgen.BusWrite{Address: hdlgen.RegData + 4*uint32(piece), Data: random.Uint32()})
		}
		writes = append(writes, hdlgen.BusWrite{Address: window.Base + 4*uint32(random.IntN(window.Depth)), Data: random.Uint32()})
		if i%50 == 0 {
			writes = append(writes, hdlgen.BusWrite{Address: hdlgen.RegFence})
		}
	}
	return writes
}

// requireSameAsCore makes the same writes and lookups through the port and on the bare core.
func requireSameAsCore(t *testing.T, port *Port, design *hdlgen.Design) {
	const words, lookups = 1500, 600
	core, err := verilator.Start(t.Context(), design, nil, nil)
	require.NoError(t, err)
	defer core.Close()
	identity, err := port.Read(hdlgen.RegIdentity)
	require.NoError(t, err)
	require.Equal(t, design.Bus.Identity, identity)

	random := rand.New(rand.NewPCG(1, 2))
	writes := randomWords(design.Bus, random, words)
	require.NoError(t, port.WriteAll(writes))
	var script []verilator.Step
	for _, w := range writes {
		script = append(script, verilator.Write(w.Address, w.Data))
	}
	_, err = core.Run(verilator.Batch{Script: script})
	require.NoError(t, err)

	distinct := map[uint64]bool{}
	for _, stream := range design.Streams {
		keys := make([]byte, lookups*stream.KeyPortBits()/8)
		for i := range keys {
			keys[i] = byte(random.Uint32())
		}
		want, err := core.Lookup(stream, keys)
		require.NoError(t, err)
		got, err := port.Lookup(stream, keys)
		require.NoError(t, err)
		require.Equal(t, want, got, stream.Name)
		for _, answer := range got {
			distinct[answer] = true
		}
	}
	require.Greater(t, len(distinct), 2, "the lookups tell nothing apart")
}

// Through the board top the design acts as the bare core does. Only a faulty line costs retries.
func TestBoardTopMatchesTheCore(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	for name, generate := range map[string]func(*testing.T) *hdlgen.Design{"tcam": tcamDesign, "routes": campusDesign} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := generate(t)
			for _, line := range []boardsim.Options{{}, noisy} {
				port := open(t, startBoard(t, design, line), design)
				requireSameAsCore(t, port, design)
				assert.Equal(t, line.Drop > 0, port.Retries() > 0, "%d retries", port.Retries())
			}
		})
	}
}

// The routed design acts as the bare core does.
func TestBitstreamMatchesTheCore(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	tooltest.Require(t, append(synth.Tools(constraints.ICE40), toolchain.IceboxVlog)...)
	design := tcamDesign(t)
	target, err := constraints.Find(design.Board)
	require.NoError(t, err)
	report, err := synth.Build(t.Context(), design, synth.Options{Board: target, FreqMHz: 97, Baud: 12e6, Seed: 2})
	require.NoError(t, err)
	assert.Equal(t, 96.0, report.ClockMHz)
	// Which seeds the router circles on changes with every edit of the Verilog.
	assert.Empty(t, slices.DeleteFunc(report.Warnings, func(w string) bool { return strings.Contains(w, "the next seed takes its place") }))
	line := noisy
	line.Bitstream = true
	requireSameAsCore(t, open(t, startBoard(t, design, line), design), design)
}

// SLVERR is reported with its address, and no later write is carried out, even when replies are lost.
func TestRefusalStopsTheWrites(t *testing.T) {
	design := tcamDesign(t)
	port := open(t, startBoard(t, design, boardsim.Options{Drop: 0.01, Corrupt: 0.01}), design)
	for i := range uint32(20) {
		bad := []uint32{hdlgen.RegMagic, 1<<31 | hdlgen.RegStamp}[i%2]
		err := port.WriteAll([]hdlgen.BusWrite{{Address: hdlgen.RegStamp, Data: i}, {Address: bad}, {Address: hdlgen.RegStamp, Data: 99}})
		require.Equal(t, &RefusedError{bad}, err)
		require.Equal(t, i, stamp(t, port))
	}
	_, err := port.Read(hdlgen.RegFence)
	assert.Equal(t, &RefusedError{hdlgen.RegFence}, err)
}

// A lookup into a core that holds its inputs times out, and leaves the bridge working.
func TestHeldLookupTimesOut(t *testing.T) {
	design := tcamDesign(t)
	port := open(t, startBoard(t, design, boardsim.Options{}), design)
	keys := make([]byte, 40*design.Streams[0].KeyPortBits()/8)
	require.NoError(t, port.Write(hdlgen.RegHold, 1))
	_, err := port.Lookup(design.Streams[0], keys)
	require.ErrorIs(t, err, ErrNoAnswer)
	require.NoError(t, port.Write(hdlgen.RegHold, 0))
	answers, err := port.Lookup(design.Streams[0], keys)
	require.NoError(t, err)
	assert.Len(t, answers, 40)
}

// No truncated, altered, repeated or early frame writes anything, and a new host finds its way in after each.
func TestOnlyTheNextIntactWriteIsCarriedOut(t *testing.T) {
	design := tcamDesign(t)
	path := startBoard(t, design, boardsim.Options{})
	frame := func(data uint32, tag byte) []byte {
		payload := binary.LittleEndian.AppendUint64(nil, hdlgen.RegStamp<<32|uint64(data))
		return board.AppendRequest([]byte{board.Flag}, payload, board.ChannelWrite, tag)
	}
	stampAfter := func(leftOnTheLine []byte) uint32 {
		line, err := os.OpenFile(path, os.O_WRONLY|syscall.O_NOCTTY, 0)
		require.NoError(t, err)
		_, err = line.Write(leftOnTheLine)
		require.NoError(t, err)
		require.NoError(t, line.Close())
		port := open(t, path, design)
		defer port.Close()
		return stamp(t, port)
	}
	const needsEscapes = 0x7e7d5e01
	whole := frame(needsEscapes, 0)
	for n := 1; n < len(whole)-1; n++ {
		require.Zero(t, stampAfter(whole[:n]), "cut to %d bytes", n)
		require.Zero(t, stampAfter(whole[n+1:]), "without its first %d bytes", n)
		for bit := range 8 {
			altered := frame(needsEscapes, 0)
			altered[n] ^= 1 << bit
			require.Zero(t, stampAfter(altered), "bit %d of byte %d flipped", bit, n)
		}
	}
	assert.Zero(t, stampAfter(frame(1, 1)), "early")
	assert.EqualValues(t, needsEscapes, stampAfter(whole))
	assert.EqualValues(t, needsEscapes, stampAfter(frame(1, 0)), "repeated tag")
}

// A missing port, a file that is no port and a silent port each get a plain message.
func TestOpenSaysWhatIsWrong(t *testing.T) {
	t.Parallel()
	far, silent, err := pty.Open()
	require.NoError(t, err)
	defer far.Close()
	defer silent.Close()
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o666))
	for path, want := range map[string]string{file + "x": "does not exist", file: "as a serial port", silent.Name(): "nothing answers"} {
		_, err := Open(t.Context(), path, 0, &hdlgen.Design{})
		assert.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Open(ctx, silent.Name(), 0, &hdlgen.Design{})
	assert.ErrorIs(t, err, context.Canceled)
}
