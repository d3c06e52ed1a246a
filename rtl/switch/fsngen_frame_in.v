// Takes frames in: stores each in the frame buffer, and deals its first 256 bytes to the parsers in turn.
`default_nettype none

module fsngen_frame_in #(
    // Bytes in a beat; a power of two from 4 to 64
    parameter BYTES = 8,
    // Parsers
    parameter LANES = 3,
    // Bits that come with a frame
    parameter SIDE_W = 8,
    // The longest frame that is kept whole, 256 to 10240 bytes
    parameter MAX_FRAME = 10240,
    // The buffer has 2**ADDR_W beats.
    parameter ADDR_W = 11,
    // Of the queue of whole frames, as in fsngen_fifo
    parameter DEPTH = 32,
    parameter STYLE = 0
) (
    input  wire               clk,
    input  wire               rst,

    input  wire               s_valid,
    output reg                s_ready,
    input  wire [8*BYTES-1:0] s_data,
    input  wire [BYTES-1:0]   s_keep,
    input  wire               s_last,
    input  wire [SIDE_W-1:0]  s_side,

    // The buffer's pointers have a bit more than its addresses, to tell full from empty.
    output reg                store,
    output reg  [ADDR_W:0]    store_at,
    output reg  [8*BYTES-1:0] beat,
    input  wire [ADDR_W:0]    needed_from,

    input  wire               lanes_have_room,
    output reg  [LANES-1:0]   deal,
    // For each 32 bits of the beat: it has the two bytes that complete a word of the parser's
    output reg  [BYTES/4-1:0] words,
    output reg                header_ends,

    // Once a frame is all in
    output wire               m_valid,
    input  wire               m_ready,
    output wire [13:0]        m_length,
    output wire               m_oversize,
    output wire [SIDE_W-1:0]  m_side
);

    localparam BYTE_W = $clog2(BYTES), BEAT_W = 14 - BYTE_W;
    // The parsers get the first 2**HEADER_W beats.
    localparam HEADER_W = 8 - BYTE_W;
    // Room is counted in blocks of 2**BLOCK_W beats. The last block is kept for beats that are on their way.
    localparam BLOCK_W = 4;
    localparam [31:0] USABLE_BLOCKS = (1 << ADDR_W - BLOCK_W) - 1;
    localparam [31:0] MOST_BYTES = MAX_FRAME, LAST_FULL_BEAT = MAX_FRAME / BYTES - 1;
    // What the longest frame has after its full beats
    localparam SPARE_BYTES = MAX_FRAME % BYTES;

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (BYTES < 4 || BYTES > 64 || BYTES != 1 << BYTE_W) begin : bad_bytes BYTES_must_be_a_power_of_two_from_4_to_64 stop (); end
        if (LANES < 1) begin : bad_lanes LANES_must_be_1_or_more stop (); end
        if (SIDE_W < 1) begin : bad_side_w SIDE_W_must_be_1_or_more stop (); end
        if (MAX_FRAME < 256 || MAX_FRAME > 10240) begin : bad_max_frame MAX_FRAME_must_be_256_to_10240 stop (); end
        if (BYTES * USABLE_BLOCKS << BLOCK_W < MAX_FRAME + 2 * BYTES) begin : bad_addr_w ADDR_W_must_be_enough_for_MAX_FRAME stop (); end
    endgenerate

    reg               valid_c1, last_c1, ended, oversize, at_limit, overran;
    reg [8*BYTES-1:0] data_c1;
    reg [BYTES-1:0]   keep_c1;
    reg [SIDE_W-1:0]  side_c1, side;
    reg [BEAT_W-1:0]  beats, full_beats;
    reg [BYTE_W:0]    bytes_c1, last_bytes;
    reg [ADDR_W:0]    used;
    reg [LANES-1:0]   lane;
    wire              has_room;
    wire [$clog2(DEPTH):0] unused_credit;
    wire              unused = &{1'b0, used[BLOCK_W-1:0]};
    wire              overruns = overran || at_limit && keep_c1[SPARE_BYTES];

    integer n, w;
    always @* begin
        bytes_c1 = {BYTE_W+1{1'b0}};
        for (n = 0; n < BYTES; n = n + 1) if (keep_c1[n]) bytes_c1 = n[BYTE_W:0] + 1'b1;
    end

    always @(posedge clk) begin
        {valid_c1, data_c1, keep_c1, last_c1, side_c1} <= {s_valid && s_ready, s_data, s_keep, s_last, s_side};

        {beat, side, full_beats, last_bytes, oversize} <= {data_c1, side_c1, beats, bytes_c1, overruns};
        for (w = 0; w < BYTES / 4; w = w + 1) words[w] <= keep_c1[4*w+1];
        store       <= valid_c1 && keep_c1[0] && !overran && !(at_limit && SPARE_BYTES == 0);
        deal        <= valid_c1 && beats[BEAT_W-1:HEADER_W] == 0 ? lane : {LANES{1'b0}};
        header_ends <= last_c1 || &beats[HEADER_W-1:0];
        ended       <= valid_c1 && last_c1;
        if (valid_c1) begin
            overran <= overruns;
            if (!at_limit) {beats, at_limit} <= {beats + 1'b1, beats == LAST_FULL_BEAT[BEAT_W-1:0]};
            if (last_c1) {beats, at_limit, overran, lane} <= {{BEAT_W+2{1'b0}}, lane << 1 | lane >> LANES - 1};
        end

        store_at <= store_at + {{ADDR_W{1'b0}}, store};
        used     <= store_at - needed_from;
        s_ready  <= used[ADDR_W:BLOCK_W] < USABLE_BLOCKS[ADDR_W-BLOCK_W:0] && has_room && lanes_have_room;

        if (rst) begin
            {valid_c1, store, deal, ended, overran, beats, at_limit, store_at, used, s_ready} <= 0;
            lane <= 1;
        end
    end

    wire [13:0] length = oversize ? MOST_BYTES[13:0] : {full_beats + {{BEAT_W-1{1'b0}}, last_bytes[BYTE_W]}, last_bytes[BYTE_W-1:0]};
    fsngen_credit_link #(.WIDTH(15 + SIDE_W), .DEPTH(DEPTH), .LEAD(4), .STYLE(STYLE)) frames (
        .clk(clk), .rst(rst), .credit(unused_credit), .has_room(has_room), .push(ended), .push_data({length, oversize, side}),
        .m_valid(m_valid), .m_ready(m_ready), .m_data({m_length, m_oversize, m_side})
    );

endmodule

`default_nettype wire
