// fsngen_delay for the bit that says that a pipeline holds something: it starts clear, and reset clears it.
`default_nettype none

module fsngen_valid_delay #(
    // Clocks from in to out, 1 or more
    parameter CLOCKS = 1
) (
    input  wire clk,
    input  wire rst,
    input  wire in,
    output wire out
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (CLOCKS < 1) begin : bad_clocks CLOCKS_must_be_1_or_more stop (); end
    endgenerate

    reg  [CLOCKS-1:0] held = {CLOCKS{1'b0}};
    wire [CLOCKS:0]   chain = {held, in};

    always @(posedge clk) held <= rst ? {CLOCKS{1'b0}} : chain[CLOCKS-1:0];
    assign out = chain[CLOCKS];

endmodule

`default_nettype wire
