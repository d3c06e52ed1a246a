// A pin's fixed delay, of DEL_VALUE taps. The simulation has no time finer than a clock's edge, so this is a wire.
`default_nettype none

module DELAYG #(
    parameter [127:0] DEL_MODE = "USER_DEFINED", parameter DEL_VALUE = 0
) (
    input  wire A,
    output wire Z
);
    wire unused = &{1'b0, DEL_MODE == "", DEL_VALUE == 0};

    assign Z = A;
endmodule

`default_nettype wire
