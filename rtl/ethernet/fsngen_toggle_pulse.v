// Gives a pulse for each change of a level from another clock domain. Changes must be over two clocks apart.
`default_nettype none

module fsngen_toggle_pulse #(
    // Levels
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] toggle,
    output reg  [WIDTH-1:0] pulse = {WIDTH{1'b0}}
);

    wire [WIDTH-1:0] level;
    reg  [WIDTH-1:0] previous = {WIDTH{1'b0}};

    fsngen_synchroniser #(.WIDTH(WIDTH)) synchroniser (.clk(clk), .in(toggle), .out(level));
    always @(posedge clk) {previous, pulse} <= {level, level ^ previous};

endmodule

`default_nettype wire
