// Holds frames until the host reads them, in two queues: 1 for those of the urgent table, and 0 for the rest.
// It never holds up its source. A frame that finds no room is dropped whole and counted.
`default_nettype none

module fsngen_to_host #(
    // Width of a beat: a power of two, 32 or more
    parameter DATA_W = 64,
    // Each queue has 2**BYTES_W bytes, and at least four beats. At most 16.
    parameter BYTES_W = 11,
    // Bits of a rule's number that are kept, 1 to 24
    parameter RULE_W = 8,
    // Bits of metadata that come with a frame, 0 or 64
    parameter METADATA_W = 0
) (
    input  wire                clk,
    input  wire                rst,

    input  wire                valid,
    input  wire [DATA_W-1:0]   data,
    input  wire [DATA_W/8-1:0] keep,
    input  wire                last,
    // {diverted, metadata, rule, table, ingress port}
    input  wire [METADATA_W+RULE_W+16:0] user,
    // Frames lost before they came here, which count as the ordinary queue's drops
    input  wire [1:0]          lost,

    // {in use, table}
    input  wire [8:0]          urgent_table,

    // These choose what the outputs below show, four clocks later.
    input  wire                urgent,
    input  wire [BYTES_W-1:2]  word_index,
    // Of the queue's oldest frame: {there is one, diverted, 6'd0, ingress port, length - 1}, {rule, table}, its metadata, and a word
    output reg  [31:0]         head,
    output reg  [31:0]         origin,
    output wire [63:0]         metadata,
    output reg  [31:0]         word,
    output reg  [31:0]         drops,
    input  wire                pop
);

    localparam LANES = DATA_W / 8, LANE_W = $clog2(LANES), RING_W = BYTES_W - LANE_W;

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (DATA_W != 8 << LANE_W || DATA_W < 32) begin : bad_data_w DATA_W_must_be_a_power_of_two_from_32 stop (); end
        if (BYTES_W > 16 || RING_W < 2) begin : bad_bytes_w BYTES_W_must_be_at_most_16_and_hold_four_beats stop (); end
        if (RULE_W < 1 || RULE_W > 24) begin : bad_rule_w RULE_W_must_be_1_to_24 stop (); end
    endgenerate

    localparam USER_W = METADATA_W + RULE_W + 17, NOTE_W = USER_W + LANE_W;

    // ---- A frame's first beat picks its queue; clock 1 finds each beat a place, and clock 2 stores it.

    reg              in_frame, valid_c1, last_c1, urgent_c1, store_c2;
    reg [DATA_W-1:0] data_c1, data_c2;
    reg [USER_W-1:0] user_c1;
    reg [LANE_W-1:0] last_lane_c1;
    reg [RING_W:0]   store_at_c2;

    wire [1:0]          store, dropped, waiting;
    wire [2*RING_W-1:0] store_at, first_beat, beats_before_last;
    wire [2*NOTE_W-1:0] note;

    genvar q;
    generate
        for (q = 0; q < 2; q = q + 1) begin : queues
            fsngen_host_queue #(.RING_W(RING_W), .NOTE_W(NOTE_W)) books (
                .clk(clk), .rst(rst),
                .valid(valid_c1 && urgent_c1 == q), .last(last_c1), .note({user_c1, last_lane_c1}),
                .store(store[q]), .store_at(store_at[q*RING_W +: RING_W]), .dropped(dropped[q]),
                .waiting(waiting[q]), .first_beat(first_beat[q*RING_W +: RING_W]),
                .beats_before_last(beats_before_last[q*RING_W +: RING_W]), .oldest_note(note[q*NOTE_W +: NOTE_W]),
                .pop(pop && urgent == q)
            );
        end
    endgenerate

    (* ram_style = "block", rw_addr_collision = "no", ramstyle = "no_rw_check", no_rw_check *)
    reg [DATA_W-1:0] rings [0:(2<<RING_W)-1];
    reg [1:0]        ordinary_lost;
    reg [31:0]       ordinary_drops, urgent_drops;

    integer n;
    always @(posedge clk) begin
        if (valid) in_frame <= !last;
        if (!in_frame) urgent_c1 <= !user[USER_W-1] && urgent_table == {1'b1, user[15:8]};
        {valid_c1, last_c1, data_c1, user_c1} <= {valid, last, data, user};
        for (n = 0; n < LANES; n = n + 1) if (n == 0 || keep[n]) last_lane_c1 <= n[LANE_W-1:0];

        store_c2    <= |store;
        store_at_c2 <= {urgent_c1, store_at[urgent_c1*RING_W +: RING_W]};
        data_c2     <= data_c1;
        if (store_c2) rings[store_at_c2] <= data_c2;

        ordinary_lost  <= {1'b0, dropped[0]} + lost;
        ordinary_drops <= ordinary_drops + {30'd0, ordinary_lost};
        if (dropped[1]) urgent_drops <= urgent_drops + 32'd1;
        if (rst) {in_frame, valid_c1, ordinary_lost, ordinary_drops, urgent_drops} <= 68'd0;
    end

    // ---- The host's side

    wire [BYTES_W-1:0] offset = {word_index, 2'b00};
    wire [USER_W-1:0]  noted;
    wire [LANE_W-1:0]  last_lane;
    assign {noted, last_lane} = note[urgent*NOTE_W +: NOTE_W];

    generate
        if (METADATA_W > 0) begin : with_metadata assign metadata = noted[RULE_W+16 +: 64]; end
        else begin : without_metadata assign metadata = 64'd0; end
    endgenerate

    reg [RING_W:0]   read_at;
    reg [DATA_W-1:0] beat_c2, beat_c3;

    always @(posedge clk) begin
        read_at <= {urgent, first_beat[urgent*RING_W +: RING_W] + offset[BYTES_W-1:LANE_W]};
        beat_c2 <= rings[read_at];
        beat_c3 <= beat_c2;
        word    <= beat_c3[8*offset[LANE_W-1:0] +: 32];

        {head, origin}     <= 64'd0;
        head[31:16]        <= {waiting[urgent], noted[USER_W-1], 6'd0, noted[7:0]};
        head[BYTES_W-1:0]  <= {beats_before_last[urgent*RING_W +: RING_W], last_lane};
        origin[RULE_W+7:0] <= noted[RULE_W+15:8];
        drops              <= urgent ? urgent_drops : ordinary_drops;
    end

endmodule

`default_nettype wire
