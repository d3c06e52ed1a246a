// A flip-flop. It leaves configuration at zero.
`default_nettype none

module SB_DFF (
    input  wire C, D,
    output reg  Q
);
    initial Q = 1'b0;
    always @(posedge C) Q <= D;
endmodule

`default_nettype wire
