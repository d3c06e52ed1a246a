// Keeps the longest match so far: a level's own, if it found one, or else the earlier levels'.
`default_nettype none

module fsngen_fsn_longest #(
    // Width of a match; its top bit says that it was found
    parameter WIDTH = 10,
    // Clocks by which the shorter match arrives first
    parameter LEAD = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] shorter,
    input  wire [WIDTH-1:0] longer,
    output reg  [WIDTH-1:0] longest
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 2) begin : bad_width WIDTH_must_be_2_or_more stop (); end
    endgenerate

    wire [WIDTH-1:0] waited;
    fsngen_delay #(.WIDTH(WIDTH), .CLOCKS(LEAD)) delay (.clk(clk), .in(shorter), .out(waited));

    always @(posedge clk) longest <= longer[WIDTH-1] ? longer : waited;

endmodule

`default_nettype wire
