// Carries a value beside a pipeline, so that both arrive on the same clock.
`default_nettype none

module fsngen_delay #(
    // Bits carried
    parameter WIDTH = 1,
    // Clocks from in to out; 0 is a wire
    parameter CLOCKS = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);

    generate
        if (CLOCKS == 0) begin : direct
            wire unused = clk;
            assign out = in;
        end else if (CLOCKS == 1) begin : single
            reg [WIDTH-1:0] held;
            always @(posedge clk) held <= in;
            assign out = held;
        end else begin : chain
            reg [WIDTH*CLOCKS-1:0] held;
            always @(posedge clk) held <= {held[WIDTH*(CLOCKS-1)-1:0], in};
            assign out = held[WIDTH*CLOCKS-1 -: WIDTH];
        end
    endgenerate

endmodule

`default_nettype wire
