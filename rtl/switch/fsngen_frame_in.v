// Takes frames in: stores each in the frame buffer, and deals its first 256 bytes to the parsers in turn.
`default_nettype none

module fsngen_frame_in #(
    // Parsers
    parameter LANES = 3,
    // Bits that come with a frame
    parameter SIDE_W = 8
) (
    input  wire              clk,
    input  wire              rst,

    input  wire              s_valid,
    output reg               s_ready,
    input  wire [63:0]       s_data,
    input  wire [7:0]        s_keep,
    input  wire              s_last,
    input  wire [SIDE_W-1:0] s_side,

    // The buffer has 2048 beats; its pointers have a bit more, to tell full from empty.
    output reg               store,
    output reg  [11:0]       store_at,
    output reg  [63:0]       beat,
    input  wire [11:0]       needed_from,

    input  wire              lanes_have_room,
    output reg  [LANES-1:0]  deal,
    // For each half of the beat: it has the two bytes that complete a word of the parser's
    output reg  [1:0]        halves,
    output reg               header_ends,

    // Once a frame is all in
    output wire              m_valid,
    input  wire              m_ready,
    output wire [13:0]       m_length,
    output wire              m_oversize,
    output wire [SIDE_W-1:0] m_side
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (LANES < 2) begin : bad_lanes LANES_must_be_2_or_more stop (); end
        if (SIDE_W < 1) begin : bad_side_w SIDE_W_must_be_1_or_more stop (); end
    endgenerate

    localparam [10:0] MOST_BEATS = 11'd1280;
    // The parsers get the first 2**HEADER_W beats.
    localparam HEADER_W = 5;
    // Room is counted in blocks of 2**BLOCK_W beats. The last block is kept for beats that are on their way.
    localparam BLOCK_W = 4;
    localparam [11-BLOCK_W:0] USABLE_BLOCKS = 127;

    reg              valid_c1, last_c1, ended, oversize, at_limit;
    reg [63:0]       data_c1;
    reg [7:0]        keep_c1;
    reg [SIDE_W-1:0] side_c1, side;
    reg [10:0]       beats;
    reg [13:0]       length;
    reg [11:0]       used;
    reg [LANES-1:0]  lane;
    wire             has_room;
    wire [5:0]       unused_credit;
    wire             unused = &{1'b0, used[BLOCK_W-1:0]};

    reg [3:0] bytes_c1;
    integer n;
    always @* begin
        bytes_c1 = 4'd0;
        for (n = 0; n < 8; n = n + 1) if (keep_c1[n]) bytes_c1 = n[3:0] + 4'd1;
    end

    always @(posedge clk) begin
        {valid_c1, data_c1, keep_c1, last_c1, side_c1} <= {s_valid && s_ready, s_data, s_keep, s_last, s_side};

        {beat, halves, side} <= {data_c1, keep_c1[5], keep_c1[1], side_c1};
        store       <= valid_c1 && keep_c1[0] && !at_limit;
        deal        <= valid_c1 && beats[10:HEADER_W] == 0 ? lane : {LANES{1'b0}};
        header_ends <= last_c1 || &beats[HEADER_W-1:0];
        ended       <= valid_c1 && last_c1;
        if (ended) oversize <= 1'b0;
        if (valid_c1) begin
            length <= at_limit ? {MOST_BEATS, 3'd0} : {beats + {10'd0, bytes_c1[3]}, bytes_c1[2:0]};
            if (at_limit && keep_c1[0]) oversize <= 1'b1;
            if (!at_limit) {beats, at_limit} <= {beats + 1'b1, beats == MOST_BEATS - 1'b1};
            if (last_c1) {beats, at_limit, lane} <= {12'd0, lane[LANES-2:0], lane[LANES-1]};
        end

        store_at <= store_at + {11'd0, store};
        used     <= store_at - needed_from;
        s_ready  <= used[11:BLOCK_W] < USABLE_BLOCKS && has_room && lanes_have_room;

        if (rst) begin
            {valid_c1, store, deal, ended, oversize, beats, at_limit, store_at, used, s_ready} <= 0;
            lane <= 1;
        end
    end

    fsngen_credit_link #(.WIDTH(15 + SIDE_W), .DEPTH(32), .LEAD(4)) frames (
        .clk(clk), .rst(rst), .credit(unused_credit), .has_room(has_room), .push(ended), .push_data({length, oversize, side}),
        .m_valid(m_valid), .m_ready(m_ready), .m_data({m_length, m_oversize, m_side})
    );

endmodule

`default_nettype wire
