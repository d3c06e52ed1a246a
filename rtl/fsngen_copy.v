// A register that synthesis may not merge with others like it, so that each drives a small load.
`default_nettype none

(* keep_hierarchy *)
module fsngen_copy #(
    // Bits copied
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] in,
    output reg  [WIDTH-1:0] out
);

    always @(posedge clk) out <= in;

endmodule

`default_nettype wire
