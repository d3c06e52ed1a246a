// A pin's output at both edges of a clock. It takes D0 and D1 at one rise. Two rises later Q shows D0,
// and from the fall after that D1.
`default_nettype none

module ODDRX1F #(
    parameter [127:0] GSR = "ENABLED"
) (
    input  wire SCLK, RST, D0, D1,
    output wire Q
);
    wire unused = &{1'b0, GSR};

    // Each half is loaded while the other is shown, so Q has no glitch.
    reg [1:0] taken = 2'd0, waiting = 2'd0;
    reg       while_high = 1'b0, while_low = 1'b0;
    always @(posedge SCLK) {taken, waiting, while_low} <= RST ? 5'd0 : {D1, D0, taken, waiting[1]};
    always @(negedge SCLK) while_high <= !RST && waiting[0];
    assign Q = SCLK ? while_high : while_low;
endmodule

`default_nettype wire
