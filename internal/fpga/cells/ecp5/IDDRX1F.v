// A pin's input at both edges of a clock. At each rise, Q0 shows what D was at the rise before, and Q1
// what it was at the fall between the two.
`default_nettype none

module IDDRX1F #(
    parameter [127:0] GSR = "ENABLED"
) (
    input  wire SCLK, RST, D,
    output reg  Q0 = 1'b0,
    output reg  Q1 = 1'b0
);
    wire unused = &{1'b0, GSR};

    reg at_rise = 1'b0, at_fall = 1'b0;
    always @(negedge SCLK) at_fall <= !RST && D;
    always @(posedge SCLK) {at_rise, Q0, Q1} <= RST ? 3'd0 : {D, at_rise, at_fall};
endmodule

`default_nettype wire
