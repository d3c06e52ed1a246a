// A flip-flop whose enable also gates its synchronous set. It leaves configuration at zero.
`default_nettype none

module SB_DFFESS (
    input  wire C, E, S, D,
    output reg  Q
);
    initial Q = 1'b0;
    always @(posedge C) if (E) Q <= D || S;
endmodule

`default_nettype wire
