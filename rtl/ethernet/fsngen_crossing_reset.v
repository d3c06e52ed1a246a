// Starts and stops both ends of a clock crossing in a safe order, although the far clock may stop for any time.
//
// The near end stops at once. It is reset only after the far end has been, and starts only after the far end has.
// So neither end is in use while the other's pointers jump.
`default_nettype none

module fsngen_crossing_reset (
    input  wire clk,
    input  wire wanted,
    // The near end may be used.
    output reg  open = 1'b0,
    output reg  near_rst = 1'b1,

    input  wire far_clk,
    output reg  far_rst = 1'b1
);

    reg  request = 1'b0, far_running = 1'b0;
    wire far_request, running;

    fsngen_synchroniser outward (.clk(far_clk), .in(request), .out(far_request));
    fsngen_synchroniser back (.clk(clk), .in(far_running), .out(running));

    always @(posedge far_clk) {far_rst, far_running} <= {!far_request, !far_rst};

    // The request changes only once the last change has had its effect at both ends.
    always @(posedge clk) begin
        if (request ? running : near_rst) request <= wanted;
        open     <= wanted && request && running;
        near_rst <= !request && !running;
    end

endmodule

`default_nettype wire
