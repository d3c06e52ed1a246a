// A flip-flop with a synchronous reset. It leaves configuration at zero.
`default_nettype none

module SB_DFFSR (
    input  wire C, R, D,
    output reg  Q
);
    initial Q = 1'b0;
    always @(posedge C) Q <= D && !R;
endmodule

`default_nettype wire
