// A flip-flop whose enable also gates its synchronous reset. It leaves configuration at zero.
`default_nettype none

module SB_DFFESR (
    input  wire C, E, R, D,
    output reg  Q
);
    initial Q = 1'b0;
    always @(posedge C) if (E) Q <= D && !R;
endmodule

`default_nettype wire
