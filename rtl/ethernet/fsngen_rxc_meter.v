// Tells a port's speed from the rate of its RXC, to within a factor of two.
`default_nettype none

module fsngen_rxc_meter #(
    // The rate of clk, 20 or more
    parameter CLOCK_MHZ = 75
) (
    input  wire       rxc,
    input  wire       clk,
    // A pulse for every 16 cycles of RXC
    output wire       tick,
    // 0 for 10 Mb/s, 1 for 100, 2 for 1000, 3 if RXC has stopped
    output reg  [1:0] speed = 2'd3
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (CLOCK_MHZ < 20) begin : bad_clock_mhz CLOCK_MHZ_must_be_20_or_more stop (); end
    endgenerate

    // Ticks are 128, 640 or 6,400 ns apart. These lie between, and beyond.
    localparam [31:0] PAST_1000 = CLOCK_MHZ * 286 / 1000, PAST_100 = CLOCK_MHZ * 2, PAST_10 = CLOCK_MHZ * 14;
    localparam TIMER_W = $clog2(PAST_10 + 1);
    localparam [1:0] AT_10 = 0, AT_100 = 1, AT_1000 = 2, STOPPED = 3;

    reg [4:0] cycles = 5'd0;
    always @(posedge rxc) cycles <= cycles + 1'b1;
    fsngen_toggle_pulse ticks (.clk(clk), .toggle(cycles[4]), .pulse(tick));

    // The fastest speed that the time since the last tick allows
    reg [1:0]         allowed = STOPPED;
    reg [TIMER_W-1:0] timer = {TIMER_W{1'b0}};
    reg               overdue = 1'b0;

    always @(posedge clk) begin
        timer   <= timer + 1'b1;
        overdue <= allowed == AT_1000 ? timer == PAST_1000[TIMER_W-1:0] : allowed == AT_100 ? timer == PAST_100[TIMER_W-1:0]
            : allowed == AT_10 && timer == PAST_10[TIMER_W-1:0];
        if (overdue) allowed <= allowed - 1'b1;
        // A late tick is noticed without waiting for it.
        if (tick || overdue && allowed == speed) speed <= tick ? allowed : STOPPED;
        if (tick) {allowed, overdue, timer} <= {AT_1000, {TIMER_W+1{1'b0}}};
    end

endmodule

`default_nettype wire
