// Keeps each group's place in its round robin: the buckets served so far this round, and the phase
// of a weighted group. The group comes RAM_CLOCKS before its candidates, the answer a clock after.
`default_nettype none

module fsngen_group_turn #(
    // Most buckets in a group
    parameter BUCKETS = 4,
    // Width of a group's number
    parameter GROUP_W = 4,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2
) (
    input  wire               clk,
    input  wire               valid,
    input  wire [GROUP_W-1:0] group,

    input  wire [BUCKETS-1:0] candidates,
    input  wire               turn_moves,
    input  wire               phase_moves,

    output reg  [BUCKETS-1:0] served_before,
    output reg  [15:0]        phase_before
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (BUCKETS < 2) begin : bad_buckets BUCKETS_must_be_2_or_more stop (); end
    endgenerate

    // 2^16 over the golden ratio, which spreads each bucket's turns evenly.
    localparam [15:0] PHASE_STEP = 16'd40503;

    wire [BUCKETS-1:0] served;
    wire [15:0]        phase;
    wire [BUCKETS-1:0] waiting = candidates & ~served;

    // The round has now reached the first that was waiting or, with none, the first candidate.
    reg [BUCKETS-1:0] reached, earlier;
    integer n;
    always @* for (n = 0; n < BUCKETS; n = n + 1) begin
        earlier = ~({BUCKETS{1'b1}} << n);
        reached[n] = ~|(waiting & earlier) && (|(waiting & ~earlier) || ~|(candidates & earlier));
    end

    wire [BUCKETS+GROUP_W+16:0] unused;
    fsngen_state_ram #(.WIDTH(BUCKETS + 16), .ADDR_W(GROUP_W), .RAM_CLOCKS(RAM_CLOCKS)) turns (
        .clk(clk), .valid(valid), .addr(group), .state({served, phase}),
        .next_state({turn_moves ? reached : served, phase + (PHASE_STEP & {16{phase_moves}})}),
        .stored_valid(unused[0]), .stored_addr(unused[1 +: GROUP_W]), .stored(unused[GROUP_W+1 +: BUCKETS+16])
    );

    always @(posedge clk) {served_before, phase_before} <= {served, phase};

endmodule

`default_nettype wire
