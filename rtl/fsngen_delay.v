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
