// Works out which of two PHYs is wired to which port, since their addresses do not say.
//
// Port 0 begins with PHY 0. A port suits a PHY with a link if its RXC runs at that speed, and one without if no frame
// has come. The pairs are swapped when, for three rounds of polling, they do not suit and the other way would.
`default_nettype none

module fsngen_phy_pairing (
    input  wire       clk,
    input  wire       rst,

    // By PHY, from fsngen_phy_poller
    input  wire [1:0] link,
    input  wire [3:0] speed,
    input  wire       round_ended,
    // By port
    input  wire [3:0] rxc_speed,
    input  wire [1:0] frame_began,

    output reg        swapped
);

    // Frames since either link last changed
    reg [1:0] heard, earlier_link;
    // Bit 2 * port + PHY
    reg [3:0] suits;
    reg [1:0] rounds;
    wire straight = suits[0] && suits[3], crossed = suits[1] && suits[2];
    wire wrong = swapped ? straight && !crossed : crossed && !straight;

    integer port, phy;
    always @(posedge clk) begin
        earlier_link <= link;
        heard <= link != earlier_link ? 2'b00 : heard | frame_began;
        for (port = 0; port < 2; port = port + 1)
            for (phy = 0; phy < 2; phy = phy + 1)
                suits[2*port+phy] <= link[phy] ? rxc_speed[2*port +: 2] == speed[2*phy +: 2] : !heard[port];
        rounds <= wrong ? rounds + {1'b0, round_ended} : 2'd0;
        if (&rounds) {swapped, rounds} <= {!swapped, 2'd0};
        if (rst) {swapped, rounds, heard} <= 0;
    end

endmodule

`default_nettype wire
