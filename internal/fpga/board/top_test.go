package board_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// powerOnBench prints how long reset lasts, and an expression of the pins before and after it.
const powerOnBench = `module bench;
    reg clk = 1'b0;
    integer held = 0;
    fsngen_board board (.clk(clk), .rx(1'b1));
    always @(posedge clk) held <= held + board.rst;
    initial begin
        #10 $write("%%b ", %s);
        #9000 $display("%%b %%0d", %[1]s, held);
        $finish;
    end
    always #1 clk = !clk;
endmodule
`

// Reset comes once and lasts as long as the RAM needs. The LED lights after it, and the ULX3S's ESP32 is kept quiet throughout.
func TestPowerOn(t *testing.T) {
	tooltest.Require(t, toolchain.Icarus, toolchain.IcarusRuntime)
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"tcam"}, "hx8k-breakout" })
	core, err := design.VerilogFiles()
	require.NoError(t, err)
	for _, test := range []struct {
		board, pins, inReset, afterwards string
		leastClocks                      int
	}{
		{"hx8k-breakout", "board.led", "0", "1", 15 * 100},
		{"colorlight-i5", "board.led", "1", "0", 128},
		{"ulx3s-25f", "{board.led, board.wifi_gpio0}", "01", "11", 128},
	} {
		target, err := constraints.Find(test.board)
		require.NoError(t, err)
		// With no dividers the PLL is a wire.
		top, err := board.NewTop(design, board.Options{Board: target, Clock: board.Clock{MHz: 100}, ClocksPerBit: 8})
		require.NoError(t, err)
		top.Files["bench.v"] = fmt.Appendf(nil, powerOnBench, test.pins)
		for name, verilog := range top.Files {
			require.NoError(t, os.WriteFile(filepath.Join(design.Dir, name), verilog, 0o666))
		}
		_, err = toolchain.Icarus.Run(t.Context(), design.Dir, slices.Concat([]string{"-s", "bench", "-o", "bench"}, core, slices.Collect(maps.Keys(top.Files)))...)
		require.NoError(t, err)
		output, err := toolchain.IcarusRuntime.Run(t.Context(), design.Dir, "-n", "bench")
		require.NoError(t, err)
		var inReset, afterwards string
		var held int
		_, err = fmt.Sscan(string(output), &inReset, &afterwards, &held)
		require.NoError(t, err, string(output))
		assert.Equal(t, []string{test.inReset, test.afterwards}, []string{inReset, afterwards}, test.board)
		assert.True(t, held >= test.leastClocks && held < 2*test.leastClocks, "%s: held for %d clocks", test.board, held)
	}
}
