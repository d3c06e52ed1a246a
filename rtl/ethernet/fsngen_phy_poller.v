// Finds two PHYs and reads their links, round after round. It writes no register.
//
// Each round tries all 32 addresses, so a PHY that wakes late is still found. PHY 0 is the one at the lower address.
// Some PHYs answer at address 0 as well as their own, so that counts only if fewer than two others answer.
`default_nettype none

module fsngen_phy_poller (
    input  wire        clk,
    input  wire        rst,

    // To fsngen_mdio
    output reg  [4:0]  phy,
    output reg  [4:0]  number,
    input  wire        done,
    input  wire        answered,
    input  wire [15:0] value,

    // Each of these has PHY 0 in its low half. A speed is 0 for 10 Mb/s, 1 for 100 and 2 for 1000.
    output reg  [1:0]  found,
    output reg  [9:0]  address,
    output reg  [63:0] id,
    output reg  [1:0]  link,
    output reg  [3:0]  speed,
    output reg  [1:0]  full_duplex,
    // A pulse
    output reg         round_ended
);

    localparam [4:0] CONTROL = 0, STATUS = 1, ID_HIGH = 2, ID_LOW = 3, OFFERED = 4, PARTNER = 5, OFFERED_1000 = 9, PARTNER_1000 = 10;
    // Bits of CONTROL, and of STATUS
    localparam SPEED_100 = 13, NEGOTIATES = 12, ISOLATED = 10, FULL_DUPLEX = 8, SPEED_1000 = 6;
    localparam NEGOTIATED = 5, LINK = 2;
    // The steps of a round. Status is read before the modes and after them: its link bit stays low after a
    // failure until it is read, so modes between two high readings belong to one link.
    localparam SCAN = 0, READ_ID_HIGH = 1, READ_ID_LOW = 2, READ_CONTROL = 3, READ_STATUS = 4, READ_OFFERED = 5, READ_PARTNER = 6,
        READ_OFFERED_1000 = 7, READ_PARTNER_1000 = 8, CONFIRM = 9;

    reg [CONFIRM:0] step;
    reg             second;
    // What this round's scan has found
    reg [1:0]       seen;
    reg [4:0]       scan_at, lower, higher;
    // Of the PHY that is being read. The modes are those that both ends offer, each as {full, half}.
    reg             linked, negotiates, forced_full;
    reg [1:0]       forced_speed, at_1000, at_100;
    reg             full_at_10;

    // A line that is stuck low seems to answer, with zeros.
    reg done_c1, present_c1;

    wire [1:0] best_speed = !negotiates ? forced_speed : |at_1000 ? 2'd2 : {1'b0, |at_100};
    wire       best_full = !negotiates ? forced_full : |at_1000 ? at_1000[1] : |at_100 ? at_100[1] : full_at_10;
    wire       has_link = answered && value[LINK] && (value[NEGOTIATED] || !negotiates);

    integer n;
    always @(posedge clk) begin
        {done_c1, present_c1} <= {done, answered && value != 16'd0};
        phy <= step[SCAN] ? scan_at : second ? higher : lower;
        number <= {5{step[SCAN] || step[READ_ID_HIGH]}} & ID_HIGH | {5{step[READ_ID_LOW]}} & ID_LOW | {5{step[READ_CONTROL]}} & CONTROL
            | {5{step[READ_STATUS] || step[CONFIRM]}} & STATUS | {5{step[READ_OFFERED]}} & OFFERED | {5{step[READ_PARTNER]}} & PARTNER
            | {5{step[READ_OFFERED_1000]}} & OFFERED_1000 | {5{step[READ_PARTNER_1000]}} & PARTNER_1000;
        round_ended <= done_c1 && step[CONFIRM] && second;

        if (done_c1) begin
            if (!step[SCAN] || scan_at == 5'd0) step <= step << 1;
            if (step[SCAN]) begin
                scan_at <= scan_at + 1'b1;
                if (present_c1 && !seen[1]) begin
                    seen <= {seen[0], 1'b1};
                    if (!seen[0] || scan_at == 5'd0) {higher, lower} <= {lower, scan_at};
                    else higher <= scan_at;
                end
            end
            if (step[READ_CONTROL]) begin
                {negotiates, forced_full, forced_speed} <= {value[NEGOTIATES], value[FULL_DUPLEX], value[SPEED_1000], value[SPEED_100]};
                linked <= seen[second] && !value[ISOLATED];
            end
            if (step[READ_STATUS]) linked <= linked && has_link;
            if (step[READ_OFFERED]) {at_100, full_at_10} <= value[8:6];
            if (step[READ_PARTNER]) {at_100, full_at_10} <= {at_100, full_at_10} & value[8:6];
            if (step[READ_OFFERED_1000]) at_1000 <= value[9:8];
            if (step[READ_PARTNER_1000]) at_1000 <= at_1000 & value[11:10];
            if (step[CONFIRM]) begin
                second <= !second;
                step   <= second ? 1 << SCAN : 1 << READ_ID_HIGH;
                if (second) seen <= 2'b00;
            end

            for (n = 0; n < 2; n = n + 1) if (second == n[0]) begin
                if (step[READ_ID_HIGH]) id[32*n+16 +: 16] <= value;
                if (step[READ_ID_LOW]) id[32*n +: 16] <= value;
                if (step[CONFIRM]) {found[n], address[5*n +: 5], link[n], speed[2*n +: 2], full_duplex[n]} <= {seen[n], phy, linked && has_link, best_speed, best_full};
            end
        end
        if (rst) begin
            {second, seen, lower, higher, found, address, id, link, speed, full_duplex} <= 0;
            step    <= 1 << SCAN;
            scan_at <= 5'd1;
        end
    end

endmodule

`default_nettype wire
