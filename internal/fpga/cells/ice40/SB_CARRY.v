// One bit of a carry chain.
`default_nettype none

module SB_CARRY (
    input  wire I0, I1, CI,
    output wire CO
);
    assign CO = I0 == I1 ? I0 : CI;
endmodule

`default_nettype wire
