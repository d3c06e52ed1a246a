// A register that synthesis may not merge with others like it, so that each drives a small load.
`default_nettype none

(* keep_hierarchy = "yes" *)
module fsngen_copy #(
    // Bits copied
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] in,
    (* dont_merge *)
    output reg  [WIDTH-1:0] out
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
    endgenerate

    always @(posedge clk) out <= in;

endmodule

`default_nettype wire
