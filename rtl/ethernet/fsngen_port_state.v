// Brings a port up when its PHY has a full-duplex link at the speed that RXC shows, and down when it has not.
`default_nettype none

module fsngen_port_state #(
    // The rate of clk
    parameter CLOCK_MHZ = 75
) (
    input  wire       clk,
    input  wire       rst,
    // From the PHY's registers
    input  wire       link,
    input  wire       full_duplex,
    input  wire [1:0] speed,
    // From fsngen_port_out
    input  wire       settled,

    output wire       up,
    output wire       crossing_rst,
    output wire [1:0] rxc_speed,
    output wire       rxc_tick,
    // A pulse
    output reg        went_down = 1'b0,

    input  wire       rxc,
    output wire       mac_rst,
    output wire       gigabit
);

    localparam [1:0] AT_1000 = 2, STOPPED = 3;

    fsngen_rxc_meter #(.CLOCK_MHZ(CLOCK_MHZ)) meter (.rxc(rxc), .clk(clk), .tick(rxc_tick), .speed(rxc_speed));

    // The MACs' speed changes only while they are in reset.
    reg [1:0] chosen = STOPPED;
    reg       chosen_1000 = 1'b0, usable = 1'b0, wanted = 1'b0, was_up = 1'b0;
    always @(posedge clk) begin
        if (crossing_rst && !wanted) {chosen, chosen_1000} <= {speed, speed == AT_1000};
        usable <= !rst && link && full_duplex && speed == chosen && rxc_speed == chosen && chosen != STOPPED;
        wanted <= usable && (wanted || crossing_rst && settled);
        {was_up, went_down} <= {up, was_up && !up};
    end

    fsngen_crossing_reset order (.clk(clk), .wanted(wanted), .open(up), .near_rst(crossing_rst), .far_clk(rxc), .far_rst(mac_rst));
    fsngen_synchroniser mode (.clk(rxc), .in(chosen_1000), .out(gigabit));

endmodule

`default_nettype wire
