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

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (CLOCKS < 0) begin : bad_clocks CLOCKS_must_be_0_or_more stop (); end
    endgenerate

    genvar n;
    generate
        for (n = 0; n <= CLOCKS; n = n + 1) begin : after
            wire [WIDTH-1:0] value;
            if (n == 0) begin : none
                wire unused = clk;
                assign value = in;
            end else begin : clock
                reg [WIDTH-1:0] held;
                always @(posedge clk) held <= after[n-1].value;
                assign value = held;
            end
        end
    endgenerate

    assign out = after[CLOCKS].value;

endmodule

`default_nettype wire
