// A flip-flop with an enable. It leaves configuration at zero.
`default_nettype none

module SB_DFFE (
    input  wire C, E, D,
    output reg  Q
);
    initial Q = 1'b0;
    always @(posedge C) if (E) Q <= D;
endmodule

`default_nettype wire
