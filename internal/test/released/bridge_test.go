//go:build unix

package released

import (
	"net/netip"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// Today's host loads and asks a released bitstream in its own protocol, on a noisy line too, and says what it lacks.
func TestFirstBridgeStillWorks(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	design := unpack(t, "first-bridge")
	top := board.Top{Name: "fsngen_board", Files: map[string][]byte{}}
	for _, pattern := range []string{"board/*.v", "*.v"} {
		paths, err := filepath.Glob(filepath.Join(design.Dir, pattern))
		require.NoError(t, err)
		for _, path := range paths {
			top.Files[filepath.Base(path)], err = os.ReadFile(path)
			require.NoError(t, err)
		}
	}
	delete(top.Files, "fsngen_example.v")
	for _, noise := range []float64{0, 0.002} {
		simulated, err := boardsim.Start(t.Context(), design, boardsim.Options{
			Netlist: &boardsim.Netlist{Top: top, ClocksPerBit: board.MinClocksPerBit, ClockMHz: 100}, Drop: noise, Corrupt: noise,
		})
		require.NoError(t, err)
		defer simulated.Close()
		port, err := serial.Open(t.Context(), simulated.Path, 0, design)
		require.NoError(t, err)
		defer port.Close()
		driver, err := device.Open(design, port, device.Options{})
		require.NoError(t, err)

		require.NoError(t, driver.Reload(hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 wide\n10.1.2.0/24 narrow\n")}))
		hops, err := driver.Lookup(netip.MustParseAddr("10.1.2.3"), netip.MustParseAddr("10.1.3.3"), netip.MustParseAddr("11.0.0.1"))
		require.NoError(t, err)
		assert.Equal(t, []string{"narrow", "wide", ""}, hops)
		assert.Equal(t, noise > 0, port.Retries() > 0)
		_, _, err = port.Poll()
		assert.ErrorIs(t, err, serial.ErrNoControllerPort)
	}
}
