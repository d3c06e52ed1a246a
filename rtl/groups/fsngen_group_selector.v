// Picks the buckets of a group for one packet: all of them, or the first usable one from some
// start, wrapping round. The start is what tells one kind of group from another.
//
// The candidates come out on clock 4 for fsngen_group_turn, which answers on clock 5. The picks
// come out on clock 12.
`default_nettype none

module fsngen_group_selector #(
    // Most buckets in a group, 2 or more
    parameter BUCKETS = 4,
    // Ports, numbered from 1
    parameter PORTS = 3,
    // Width of a port's number
    parameter PORT_W = 2
) (
    input  wire                      clk,

    input  wire [PORTS-1:0]          port_up,
    input  wire                      table_full,
    input  wire [PORT_W-1:0]         in_port,
    input  wire [15:0]               hash,
    input  wire                      diverted,

    // The group; the datasheet describes these
    input  wire                      every,
    input  wire                      shares,
    input  wire                      takes_turns,
    input  wire                      spins,
    input  wire                      by_phase,
    input  wire [BUCKETS-1:0]        enabled,
    input  wire [BUCKETS-1:0]        controller,
    input  wire [BUCKETS*PORT_W-1:0] ports,
    input  wire [BUCKETS*17-1:0]     sector_ends,

    output reg  [BUCKETS-1:0]        candidates_c4,
    output reg                       turn_moves_c4,
    output reg                       phase_moves_c4,
    input  wire [BUCKETS-1:0]        served_c5,
    input  wire [15:0]               phase_c5,

    output reg  [BUCKETS-1:0]        picks
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (BUCKETS < 2) begin : bad_buckets BUCKETS_must_be_2_or_more stop (); end
        if (PORTS < 1) begin : bad_ports PORTS_must_be_1_or_more stop (); end
        if (PORTS >= 1 << PORT_W) begin : bad_port_w PORT_W_must_hold_PORTS stop (); end
    endgenerate

    localparam [BUCKETS-1:0] NONE = {BUCKETS{1'b0}};

    // Port 0 stands for "no port", which is always up; one past the last is down.
    wire [(1<<PORT_W)+PORTS:0] up = {{1<<PORT_W{1'b0}}, port_up, 1'b1};
    wire unused = &{1'b0, up[(1<<PORT_W) +: PORTS+1]};

    // ---- Clocks 1 to 4: the buckets that may be picked

    reg [BUCKETS-1:0] usable_c1, ingress_c1, controller_c1, onward_c2, reserve_c2, onward_c3, reserve_c3;
    reg               diverted_c1, shares_c1, full_c1, full_c2, to_controller_c3, moves_c3;
    wire              every_c11, turns_c3, turns_c8, phased_c3, phased_c5, spins_c3;
    reg               spins_c4;
    integer i;

    always @(posedge clk) begin
        for (i = 0; i < BUCKETS; i = i + 1) begin
            usable_c1[i]  <= enabled[i] && up[{{$clog2((1<<PORT_W)+PORTS+1)-PORT_W{1'b0}}, ports[i*PORT_W +: PORT_W]}];
            ingress_c1[i] <= ports[i*PORT_W +: PORT_W] == in_port;
        end
        {controller_c1, diverted_c1, shares_c1, full_c1} <= {controller, diverted, shares, table_full};

        onward_c2  <= usable_c1 & ~({BUCKETS{shares_c1}} & (controller_c1 | ingress_c1 | {BUCKETS{diverted_c1}}));
        reserve_c2 <= usable_c1 & {BUCKETS{shares_c1}} & controller_c1;
        full_c2    <= full_c1;

        to_controller_c3 <= |reserve_c2 && !(full_c2 && |onward_c2);
        moves_c3         <= |onward_c2;
        {onward_c3, reserve_c3} <= {onward_c2, reserve_c2};

        candidates_c4  <= to_controller_c3 ? reserve_c3 : onward_c3;
        turn_moves_c4  <= turns_c3 && moves_c3 && !to_controller_c3;
        phase_moves_c4 <= phased_c3 && moves_c3 && !to_controller_c3;
        spins_c4       <= spins_c3 && !to_controller_c3;
    end

    // ---- Clocks 6 to 9: where to start

    wire [15:0]           hash_c5;
    wire [BUCKETS*17-1:0] ends_c6;
    wire [BUCKETS-1:0]    candidates_c7, candidates_c9, served_c8;
    wire                  spins_c8;

    fsngen_delay #(.WIDTH(3), .CLOCKS(3)) kind_delay (.clk(clk), .in({takes_turns, by_phase, spins}), .out({turns_c3, phased_c3, spins_c3}));
    fsngen_delay #(.WIDTH(17), .CLOCKS(5)) hash_delay (.clk(clk), .in({by_phase, hash}), .out({phased_c5, hash_c5}));
    fsngen_delay #(.WIDTH(BUCKETS * 17), .CLOCKS(6)) ends_delay (.clk(clk), .in(sector_ends), .out(ends_c6));
    fsngen_delay #(.WIDTH(2), .CLOCKS(4)) start_delay (.clk(clk), .in({turn_moves_c4, spins_c4}), .out({turns_c8, spins_c8}));
    fsngen_delay #(.WIDTH(BUCKETS), .CLOCKS(3)) served_delay (.clk(clk), .in(served_c5), .out(served_c8));
    fsngen_delay #(.WIDTH(BUCKETS), .CLOCKS(3)) early_delay (.clk(clk), .in(candidates_c4), .out(candidates_c7));
    fsngen_delay #(.WIDTH(BUCKETS), .CLOCKS(2)) late_delay (.clk(clk), .in(candidates_c7), .out(candidates_c9));
    fsngen_delay #(.CLOCKS(11)) every_delay (.clk(clk), .in(every), .out(every_c11));

    // Bit n of a spin: its sector is bucket n's or an earlier one's.
    reg [15:0]        point_c6;
    reg [BUCKETS-1:0] spin_c7, respin_c7, spin_c8, respin_c8, from_c9;
    reg               spin_usable_c8;
    integer j;

    always @(posedge clk) begin
        point_c6 <= phased_c5 ? phase_c5 : hash_c5;
        for (j = 0; j < BUCKETS; j = j + 1) begin
            spin_c7[j]   <= {1'b0, point_c6} < ends_c6[j*17 +: 17];
            respin_c7[j] <= {1'b0, point_c6[7:0], point_c6[15:8]} < ends_c6[j*17 +: 17];
        end
        spin_usable_c8 <= |(spin_c7 & ~(spin_c7 << 1) & candidates_c7);
        {spin_c8, respin_c8} <= {spin_c7, respin_c7};
        from_c9 <= turns_c8 ? ~served_c8 : !spins_c8 ? ~NONE : spin_usable_c8 ? spin_c8 : respin_c8;
    end

    // ---- Clocks 10 to 12: the first candidate from there

    reg [BUCKETS-1:0] ahead_c10, candidates_c10, pool_c11, candidates_c11;
    integer k;

    always @(posedge clk) begin
        ahead_c10      <= candidates_c9 & from_c9;
        candidates_c10 <= candidates_c9;
        pool_c11       <= |ahead_c10 ? ahead_c10 : candidates_c10;
        candidates_c11 <= candidates_c10;
        for (k = 0; k < BUCKETS; k = k + 1)
            picks[k] <= every_c11 ? candidates_c11[k] : pool_c11[k] && ~|(pool_c11 & ~(~NONE << k));
    end

`ifdef FORMAL
    // Whatever the group, its turn and the ports: what may be picked, worked out the plain way.
    reg [BUCKETS-1:0] f_allowed, f_onward;
    reg [PORT_W-1:0]  f_port;
    integer f;
    always @* for (f = 0; f < BUCKETS; f = f + 1) begin
        f_port = ports[f*PORT_W +: PORT_W];
        f_allowed[f] = enabled[f] && (f_port == 0 || f_port <= PORTS && port_up[f_port-1])
            && (!shares || controller[f] || f_port != in_port && !diverted);
        f_onward[f] = f_allowed[f] && !controller[f];
    end

    wire [BUCKETS-1:0] f_may, f_neighbours;
    wire               f_every, f_shares, f_full;
    fsngen_delay #(.WIDTH(2 * BUCKETS + 3), .CLOCKS(12)) f_delay (
        .clk(clk), .in({f_allowed, f_onward, every, shares, table_full}), .out({f_may, f_neighbours, f_every, f_shares, f_full})
    );

    reg [3:0] f_age = 4'd0;
    always @(posedge clk) if (f_age < 12) f_age <= f_age + 1'b1;

    always @* if (f_age >= 12) begin
        assert ((picks & ~f_may) == NONE);
        assert (|picks == |f_may);
        if (!f_every) assert ((picks & (picks - 1'b1)) == NONE);
        if (f_shares && f_full && |f_neighbours) assert ((picks & ~f_neighbours) == NONE);
        if (f_shares && !f_full && |(f_may & ~f_neighbours)) assert ((picks & f_neighbours) == NONE);
        cover (f_shares && f_full && picks[BUCKETS-1] && f_neighbours[0] && !f_every);
        cover (f_shares && |picks && f_neighbours == NONE);
    end
`endif

endmodule

`default_nettype wire
