package constraints

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Every board can be found by its name and places all of its ports.
func TestBoardsAreComplete(t *testing.T) {
	for _, listed := range Boards() {
		board, err := Find(listed.Name)
		require.NoError(t, err)
		assert.Equal(t, listed, board)
		assert.Greater(t, board.Part.ClockTreeMHz, board.TargetMHz, board.Name)
		pins, err := board.Pins()
		require.NoError(t, err)
		for _, port := range slices.Concat([]string{"clk", "rx", "tx"}, board.HeldHigh, board.PulledUp) {
			assert.Regexp(t, `(?m)^(set_io |LOCATE COMP ")`+port+`\b`, string(pins), board.Name)
		}
		assert.Equal(t, !board.NoLED, regexp.MustCompile(`(?m)^(set_io |LOCATE COMP ")led\b`).Match(pins), board.Name)
	}
}

// Every Ethernet signal has a pin that no other has, and only a top with Ethernet touches those pins.
func TestEthernetPinsAreComplete(t *testing.T) {
	for _, board := range Boards() {
		if len(board.Ethernet.Ports) == 0 {
			continue
		}
		want := []string{"eth_mdc", "eth_mdio"}
		if board.Ethernet.DrivesReset {
			want = append(want, "eth_reset_n")
		}
		for port := range board.Ethernet.Ports {
			for _, signal := range []string{"c", "_ctl", "d[0]", "d[1]", "d[2]", "d[3]"} {
				want = append(want, fmt.Sprintf("eth%d_rx%s", port+1, signal), fmt.Sprintf("eth%d_tx%s", port+1, signal))
			}
		}
		own, ethernet := sites(t, board.Pins), sites(t, board.Ethernet.Pins)
		assert.ElementsMatch(t, want, slices.Collect(maps.Values(ethernet)), board.Name)
		for site := range own {
			assert.NotContains(t, ethernet, site, board.Name)
		}
	}
}

// On a 5A-75B, resetting the PHYs would stop the FPGA's clock, and a pull on RXD would change their straps.
func Test5A75BLeavesResetAndStrapsAlone(t *testing.T) {
	board, err := Find("colorlight-5a-75b")
	require.NoError(t, err)
	assert.NotContains(t, sites(t, board.Pins), "R6")
	assert.NotContains(t, sites(t, board.Ethernet.Pins), "R6")
	pins, err := board.Ethernet.Pins()
	require.NoError(t, err)
	assert.NotRegexp(t, `_rx.*PULLMODE`, string(pins))
}

// sites returns the port on each pin of an LPF file.
func sites(t *testing.T, read func() ([]byte, error)) map[string]string {
	text, err := read()
	require.NoError(t, err)
	ports := map[string]string{}
	for _, found := range regexp.MustCompile(`LOCATE COMP "(.*)" SITE "(.*)"`).FindAllStringSubmatch(string(text), -1) {
		ports[found[2]] = found[1]
	}
	return ports
}

// An unknown name is refused with the names that exist.
func TestFindListsBoards(t *testing.T) {
	_, err := Find("arty")
	assert.ErrorContains(t, err, DefaultBoard)
}

// Shapes come widest first, each twice as deep as the one before.
func TestRAMShapesAreOrdered(t *testing.T) {
	for _, family := range Families() {
		shapes := family.RAMShapes()
		require.NotEmpty(t, shapes)
		for i := 1; i < len(shapes); i++ {
			assert.Equal(t, shapes[i-1].Width/2, shapes[i].Width)
			assert.Equal(t, shapes[i-1].Depth*2, shapes[i].Depth)
		}
	}
}
