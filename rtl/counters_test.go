package rtl_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// Counter 5 starts just below 2**32 bytes. Counter 6 is added to on two clocks of every three, while the host reads.
const countersBench = `
module bench;
    reg clk = 0;
    always #1 clk = !clk;
    reg [31:0] clock = 0;
    always @(posedge clk) clock <= clock + 1;
    wire valid = clock < 6 ? clock % 2 == 1 : clock % 3 != 0;
    wire [4:0] index = clock < 24 ? 10 : clock < 32 ? 11 : 5;
    wire [31:0] packets [0:1], bytes [0:1];
    genvar style;
    for (style = 0; style < 2; style = style + 1) begin : styles
        fsngen_traffic_counters #(.STYLE(style), .RAM_CLOCKS(3)) counters (
            .clk(clk), .rst(1'b0), .valid(valid), .addr(clock < 6 ? 4'd5 : 4'd6), .length(14'd1000),
            .rd_index(index), .rd_packets(packets[style]), .rd_bytes(bytes[style])
        );
    end
    initial #0.5 {styles[0].counters.low_bytes.block.ram.ram.words[5], styles[1].counters.low_bytes.lut.counts[5]} = {2{-32'd1500}};
    always @(posedge clk) begin
        if (clock == 23 || clock == 31) $display("%0d %0d", bytes[0], bytes[1]);
        if (clock == 39) begin $display("%0d %0d", packets[0], packets[1]); $finish; end
    end
endmodule
`

// A byte counter carries into its high word, and a read gets through the densest counting, in either kind of RAM.
func TestTrafficCountersCarry(t *testing.T) {
	tooltest.Require(t, toolchain.Icarus)
	dir := t.TempDir()
	bench, program := filepath.Join(dir, "bench.v"), filepath.Join(dir, "bench")
	require.NoError(t, os.WriteFile(bench, []byte("`timescale 1ns / 1ps\n"+countersBench), 0o666))
	output, err := exec.CommandContext(t.Context(), "iverilog", "-y", "memory", "-y", "pipeline", "-o", program, bench).CombinedOutput()
	require.NoError(t, err, "%s", output)
	output, err = exec.CommandContext(t.Context(), "vvp", program).Output()
	require.NoError(t, err)
	assert.Contains(t, string(output), "1500 1500\n1 1\n3 3\n")
}
