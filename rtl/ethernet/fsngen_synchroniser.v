// Brings levels from another clock domain. Each bit may arrive a clock before or after its neighbours.
`default_nettype none

module fsngen_synchroniser #(
    // Bits
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);

    (* ASYNC_REG = "TRUE", altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED_IF_ASYNCHRONOUS" *)
    reg [WIDTH-1:0] unsettled = {WIDTH{1'b0}}, settled = {WIDTH{1'b0}};

    always @(posedge clk) {settled, unsettled} <= {unsettled, in};
    assign out = settled;

endmodule

`default_nettype wire
