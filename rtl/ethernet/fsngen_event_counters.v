// 32-bit counts of events that may all come on every clock, for little more than the cost of a LUT RAM.
//
// Each event has only its count's low bits in flip-flops. A sweep copies them to the RAM before they can go
// round twice, and carries when they have gone round. So a count is up to 64 clocks old. It wraps, and is never cleared.
`default_nettype none

module fsngen_event_counters #(
    // There are 2**INDEX_W counts.
    parameter INDEX_W = 5
) (
    input  wire                    clk,
    input  wire [(1<<INDEX_W)-1:0] events,
    // A read holds up the sweep for a clock, so at most one clock in three may have one. count follows it by two clocks.
    input  wire                    read,
    input  wire [INDEX_W-1:0]      index,
    output reg  [31:0]             count
);

    localparam COUNTS = 1 << INDEX_W, LOW_W = INDEX_W + 1;

    wire [LOW_W-1:0] lows [0:COUNTS-1];
    genvar e;
    generate
        for (e = 0; e < COUNTS; e = e + 1) begin : each
            reg [LOW_W-1:0] low = {LOW_W{1'b0}};
            always @(posedge clk) if (events[e]) low <= low + 1'b1;
            assign lows[e] = low;
        end
    endgenerate

    (* ram_style = "distributed", ramstyle = "MLAB" *)
    reg [31:0] counts [0:COUNTS-1];
    integer n;
    initial for (n = 0; n < COUNTS; n = n + 1) counts[n] = 32'd0;

    reg [INDEX_W-1:0] sweep = {INDEX_W{1'b0}}, at_c1 = {INDEX_W{1'b0}}, at_c2, at_c3, at_c4;
    reg [4:1]         sweeping = 4'd0;
    reg [LOW_W-1:0]   low_c2, low_c3;
    reg [31:LOW_W]    high_c3;
    reg               carry_c3;
    reg [31:0]        count_c4;

    always @(posedge clk) begin
        if (!read) sweep <= sweep + 1'b1;
        sweeping <= {sweeping[3:1], !read};
        at_c1 <= read ? index : sweep;
        {at_c2, count, low_c2} <= {at_c1, counts[at_c1], lows[at_c1]};
        {at_c3, high_c3, low_c3, carry_c3} <= {at_c2, count[31:LOW_W], low_c2, low_c2 < count[LOW_W-1:0]};
        {at_c4, count_c4} <= {at_c3, high_c3 + {{31-LOW_W{1'b0}}, carry_c3}, low_c3};
        if (sweeping[4]) counts[at_c4] <= count_c4;
    end

endmodule

`default_nettype wire
