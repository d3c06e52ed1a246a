// Looks after two PHYs on one MDIO bus: resets them, waits for them, and says what each port's link is.
`default_nettype none

module fsngen_phys #(
    // Clocks of reset, and as many again before the first read; 2 or more
    parameter POWER_UP_CLOCKS = 3750000,
    // Clocks in half a cycle of MDC
    parameter MDC_HALF_CLOCKS = 19
) (
    input  wire        clk,
    input  wire        rst,

    output reg         reset_n = 1'b0,
    output wire        mdc,
    input  wire        mdio_in,
    output wire        mdio_out,
    output wire        mdio_drive,

    // Each of the rest has the first port in its low half. They are as in fsngen_phy_poller and fsngen_phy_pairing.
    input  wire [3:0]  rxc_speed,
    input  wire [1:0]  frame_began,
    output reg  [1:0]  found,
    output reg  [9:0]  address,
    output reg  [1:0]  link,
    output reg  [3:0]  speed,
    output reg  [1:0]  full_duplex,
    // The ID of one port's PHY
    input  wire        id_of_second,
    output wire [31:0] id
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (POWER_UP_CLOCKS < 2) begin : bad_power_up_clocks POWER_UP_CLOCKS_must_be_2_or_more stop (); end
    endgenerate

    localparam TIMER_W = $clog2(POWER_UP_CLOCKS);
    localparam [31:0] BEFORE_LAST = POWER_UP_CLOCKS - 2;

    reg [TIMER_W-1:0] timer;
    reg               elapsed, asleep = 1'b1;
    always @(posedge clk) begin
        timer   <= elapsed ? {TIMER_W{1'b0}} : timer + 1'b1;
        elapsed <= timer == BEFORE_LAST[TIMER_W-1:0];
        if (elapsed) {reset_n, asleep} <= {1'b1, !reset_n};
        if (rst) {timer, elapsed, reset_n, asleep} <= 1;
    end

    wire [4:0]  phy, number;
    wire [15:0] value;
    wire        done, answered, round_ended, swapped;
    wire [1:0]  phy_found, phy_link, phy_full_duplex;
    wire [9:0]  phy_address;
    wire [3:0]  phy_speed;
    wire [63:0] phy_id;

    fsngen_mdio #(.HALF_CLOCKS(MDC_HALF_CLOCKS)) bus (
        .clk(clk), .rst(asleep), .phy(phy), .number(number), .done(done), .answered(answered), .value(value),
        .mdc(mdc), .mdio_in(mdio_in), .mdio_out(mdio_out), .mdio_drive(mdio_drive)
    );
    fsngen_phy_poller poller (
        .clk(clk), .rst(asleep), .phy(phy), .number(number), .done(done), .answered(answered), .value(value),
        .found(phy_found), .address(phy_address), .id(phy_id), .link(phy_link), .speed(phy_speed), .full_duplex(phy_full_duplex),
        .round_ended(round_ended)
    );
    fsngen_phy_pairing pairing (
        .clk(clk), .rst(asleep), .link(phy_link), .speed(phy_speed), .round_ended(round_ended),
        .rxc_speed(rxc_speed), .frame_began(frame_began), .swapped(swapped)
    );

    assign id = id_of_second != swapped ? phy_id[63:32] : phy_id[31:0];

    always @(posedge clk) begin
        found       <= swapped ? {phy_found[0], phy_found[1]} : phy_found;
        address     <= swapped ? {phy_address[4:0], phy_address[9:5]} : phy_address;
        link        <= swapped ? {phy_link[0], phy_link[1]} : phy_link;
        speed       <= swapped ? {phy_speed[1:0], phy_speed[3:2]} : phy_speed;
        full_duplex <= swapped ? {phy_full_duplex[0], phy_full_duplex[1]} : phy_full_duplex;
    end

endmodule

`default_nettype wire
