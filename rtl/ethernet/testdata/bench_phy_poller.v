// The poller finds PHYs wherever they are, and reads their modes as IEEE 802.3 clauses 22, 28 and 40 define them.
module bench_phy_poller;
    reg clk = 0, rst = 1, done = 0, stuck_low = 0, fails_once = 0;
    always #1 clk = !clk;

    // The PHY at each address, or 2 for none, and the registers of both
    reg  [1:0]  at [0:31];
    reg  [15:0] registers [0:1][0:10];
    wire [4:0]  phy, number;
    reg         answered;
    reg  [15:0] value;
    wire [1:0]  found, link, full_duplex;
    wire [9:0]  address;
    wire [63:0] id;
    wire [3:0]  speed;
    wire        round_ended;
    fsngen_phy_poller poller (clk, rst, phy, number, done, answered, value, found, address, id, link, speed, full_duplex, round_ended);

    // A link that fails between the two readings of its status shows that in whichever comes next.
    reg [4:0] fails_after;
    reg       failed = 0;
    always begin
        repeat (4) @(negedge clk);
        answered = at[phy] != 2 || stuck_low;
        value = stuck_low ? 0 : answered ? registers[at[phy]][number] : 16'hffff;
        if (number == 1 && failed) {value[2], failed} = 0;
        if (number == fails_after && fails_once && at[phy] == 0) failed = 1;
        done = 1;
        @(negedge clk) done = 0;
    end

    task round; begin @(posedge round_ended); @(negedge clk); end endtask
    task check(input holds, input [8*40:1] what); if (holds !== 1) $fatal(1, "%0s", what); endtask

    integer n;
    task place(input integer first, second, at_zero, input [1:0] want_found, input [4:0] lower, higher);
        begin
            for (n = 0; n < 32; n = n + 1) at[n] = n == first ? 0 : n == second ? 1 : n == 0 ? at_zero : 2;
            round;
            check(found == want_found && link == want_found, "found");
            check((!found[0] || address[4:0] == lower) && (!found[1] || address[9:5] == higher), "address");
        end
    endtask

    integer which;
    task mode(input [15:0] control, status, offered, partner, offered_1000, partner_1000, input want_link, input [1:0] want_speed, input want_full);
        begin
            {registers[which][0], registers[which][1], registers[which][4], registers[which][5], registers[which][9], registers[which][10]}
                = {control, status, offered, partner, offered_1000, partner_1000};
            round;
            check(link[which] == want_link && link[1-which], "link");
            check(!want_link || speed[2*which +: 2] == want_speed && full_duplex[which] == want_full, "mode");
        end
    endtask

    initial begin
        for (n = 0; n < 32; n = n + 1) at[n] = 2;
        for (which = 0; which < 2; which = which + 1) begin
            for (n = 0; n <= 10; n = n + 1) registers[which][n] = 0;
            {registers[which][0], registers[which][1]} = 32'h1140_796d;
            {registers[which][2], registers[which][3]} = which ? 32'h001c_c916 : 32'h0362_5e6a;
        end
        repeat (2) @(negedge clk);
        rst = 0;
        check({found, link} == 0, "reset");
        place(1, 2, 2, 2'b11, 1, 2);
        check(id == 64'h001cc916_03625e6a, "ID");
        place(-1, -1, 2, 2'b00, 0, 0);
        place(31, 24, 2, 2'b11, 24, 31);
        place(0, 25, 2, 2'b11, 0, 25);
        place(3, 7, 1, 2'b11, 3, 7);
        place(-1, 9, 2, 2'b01, 9, 0);
        place(0, -1, 2, 2'b01, 0, 0);
        stuck_low = 1;
        place(1, 2, 2, 2'b00, 0, 0);
        stuck_low = 0;
        place(1, 2, 2, 2'b11, 1, 2);
        for (which = 0; which < 2; which = which + 1) begin
            mode('h1140, 'h796d, 'h01e1, 'h41e1, 'h0300, 'h3c00, 1, 2, 1);
            mode('h1140, 'h796d, 'h01e1, 'h41e1, 'h0300, 'h3400, 1, 2, 0);
            mode('h1140, 'h796d, 'h01e1, 'h41e1, 'h0200, 'h3400, 1, 1, 1);
            mode('h1140, 'h796d, 'h01e1, 'h41e1, 'h0000, 'h3c00, 1, 1, 1);
            mode('h1140, 'h796d, 'h01e1, 'h40e1, 'h0300, 'h0000, 1, 1, 0);
            mode('h1140, 'h796d, 'h0061, 'h41e1, 'h0300, 'h0000, 1, 0, 1);
            mode('h1140, 'h796d, 'h01e1, 'h0020, 'h0300, 'h0000, 1, 0, 0);
            mode('h1140, 'h794d, 'h01e1, 'h41e1, 'h0300, 'h3c00, 0, 0, 0);
            mode('h1140, 'h7969, 'h01e1, 'h41e1, 'h0300, 'h3c00, 0, 0, 0);
            mode('h1540, 'h796d, 'h01e1, 'h41e1, 'h0300, 'h3c00, 0, 0, 0);
            mode('h2100, 'h794d, 'h01e1, 'h0000, 'h0300, 'h0000, 1, 1, 1);
            mode('h2000, 'h794d, 'h01e1, 'h41e1, 'h0300, 'h3c00, 1, 1, 0);
            mode('h0100, 'h794d, 'h01e1, 'h0000, 'h0300, 'h0000, 1, 0, 1);
            mode('h0140, 'h794d, 'h01e1, 'h0000, 'h0300, 'h0000, 1, 2, 1);
        end
        fails_once = 1;
        for (fails_after = 3; fails_after <= 5; fails_after = fails_after + 2) begin
            round;
            check(link == 2'b10, "a short failure");
        end
        $display("passed");
        $finish;
    end
    initial #100000 $fatal(1, "stuck");
endmodule
