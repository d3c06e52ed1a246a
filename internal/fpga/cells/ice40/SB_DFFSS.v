// A flip-flop with a synchronous set. It leaves configuration at zero.
`default_nettype none

module SB_DFFSS (
    input  wire C, S, D,
    output reg  Q
);
    initial Q = 1'b0;
    always @(posedge C) Q <= D || S;
endmodule

`default_nettype wire
