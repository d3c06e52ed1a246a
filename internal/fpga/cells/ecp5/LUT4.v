// A look-up table of four inputs, of which A is the lowest.
`default_nettype none

module LUT4 #(
    parameter [15:0] INIT = 0
) (
    input  wire A, B, C, D,
    output wire Z
);
    assign Z = INIT[{D, C, B, A}];
endmodule

`default_nettype wire
