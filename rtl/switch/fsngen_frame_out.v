// Sends a frame from the buffer with a new header, a beat a clock with no gap between frames.
//
// Tags and labels change a header by whole 32-bit words, so the buffer has a memory for each word
// of a beat, and a beat's worth of neighbouring words comes in one read from wherever they start.
`default_nettype none

module fsngen_frame_out #(
    // Bytes in a beat; a power of two from 4 to 64
    parameter BYTES = 8,
    // The buffer has 2**ADDR_W beats.
    parameter ADDR_W = 11,
    // Length of the longest new header, in halves of 16 bits
    parameter HEADER_HALVES = 21,
    // Bits that go with a frame
    parameter SIDE_W = 8,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2,
    // Of the output queue, as in fsngen_fifo
    parameter STYLE = 0
) (
    input  wire                        clk,
    input  wire                        rst,

    input  wire                        store,
    input  wire [ADDR_W-1:0]           store_at,
    input  wire [8*BYTES-1:0]          beat,

    input  wire                        s_valid,
    output wire                        s_ready,
    output reg                         active,
    // The buffer's byte that lines up with the new frame's first; a multiple of 4
    input  wire [ADDR_W+$clog2(BYTES)-1:0] s_start,
    input  wire [13:0]                 s_length,
    // The new header, first byte at the top, and a bit for each half of it that counts, the first lowest
    input  wire [16*HEADER_HALVES-1:0] s_header,
    input  wire [HEADER_HALVES-1:0]    s_header_halves,
    // One-hot or zero: the half that holds the TTL. IPv4's checksum is in the next.
    input  wire [30:0]                 s_ttl_half,
    input  wire                        s_ipv4,
    input  wire [7:0]                  s_ttl,
    input  wire [15:0]                 s_checksum,
    input  wire [SIDE_W-1:0]           s_side,

    // A beat is read on each clock of advances. A clock later, these bytes may be laid over it.
    output wire                        advances,
    input  wire [8*BYTES-1:0]          overlay,
    input  wire [BYTES-1:0]            overlaid,

    output wire                        m_valid,
    input  wire                        m_ready,
    output wire [8*BYTES-1:0]          m_data,
    output wire [BYTES-1:0]            m_keep,
    output wire                        m_last,
    output wire [SIDE_W-1:0]           m_side
);

    localparam BYTE_W = $clog2(BYTES), WORDS = BYTES / 4, HALVES = BYTES / 2, HEADER_W = 16 * HEADER_HALVES;
    localparam [31:0] BEAT_BYTES = BYTES, TWO_BEATS = 2 * BYTES;

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (BYTES < 4 || BYTES > 64 || BYTES != 1 << BYTE_W) begin : bad_bytes BYTES_must_be_a_power_of_two_from_4_to_64 stop (); end
        if (HEADER_HALVES < 1) begin : bad_header_halves HEADER_HALVES_must_be_1_or_more stop (); end
        if (SIDE_W < 1) begin : bad_side_w SIDE_W_must_be_1_or_more stop (); end
        if (RAM_CLOCKS < 2) begin : bad_ram_clocks RAM_CLOCKS_must_be_2_or_more stop (); end
    endgenerate

    reg [HEADER_W-1:0]      header;
    reg [HEADER_HALVES-1:0] header_halves;
    // Bit 0 is the last half of the beat before, so that bit n marks a checksum in half n, and bit n + 1 a TTL.
    reg [32:0]              ttl_halves;
    reg [13:0]              bytes_left;
    reg [ADDR_W-1:0]        row;
    reg [BYTE_W-1:0]        offset;
    reg [15:0]              checksum;
    reg [7:0]               ttl;
    reg [SIDE_W-1:0]        side;
    reg                     last, ipv4;
    wire                    has_room;
    wire [4:0]              unused_credit;

    // last stays set while idle.
    assign {s_ready, advances} = {has_room && last, has_room};

    always @(posedge clk) begin
        if (has_room && last) begin
            {active, last} <= {s_valid, !s_valid || s_length <= BEAT_BYTES[13:0]};
            {header, header_halves, ttl_halves, bytes_left} <= {s_header, s_header_halves, 1'b0, s_ttl_half, 1'b0, s_length};
            {row, offset, ipv4, ttl, checksum, side} <= {s_start, s_ipv4, s_ttl, s_checksum, s_side};
        end else if (has_room) begin
            {header, header_halves, ttl_halves} <= {header << 8 * BYTES, header_halves >> HALVES, ttl_halves >> HALVES};
            {row, bytes_left, last} <= {row + 1'b1, bytes_left - BEAT_BYTES[13:0], bytes_left <= TWO_BEATS[13:0]};
        end
        if (rst) {active, last} <= 2'b01;
    end

    // ---- The bytes of this beat that do not come from the buffer

    wire [8*BYTES-1:0] fresh, words;
    wire [BYTES-1:0]   is_fresh, keep;

    genvar n;
    generate
        for (n = 0; n < BYTES; n = n + 1) begin : bytes
            localparam [BYTE_W:0] PLACE = n;
            wire       is_ttl = ttl_halves[n/2+1] && ipv4 != PLACE[0];
            wire       is_patch = is_ttl || ttl_halves[n/2] && ipv4;
            wire [7:0] patch = ttl_halves[n/2+1] ? ttl : checksum[15-8*(n%2) -: 8];
            assign keep[n] = !last || bytes_left[BYTE_W:0] > PLACE;
            if (n / 2 < HEADER_HALVES) begin : in_header
                assign is_fresh[n] = header_halves[n/2] || is_patch;
                assign fresh[8*n +: 8] = header_halves[n/2] ? header[HEADER_W-1-8*n -: 8] : patch;
            end else begin : past_header
                assign {is_fresh[n], fresh[8*n +: 8]} = {is_patch, patch};
            end
        end

        for (n = 0; n < WORDS; n = n + 1) begin : banks
            localparam [BYTE_W:0] PLACE = 4 * n;
            wire unused_collided;
            fsngen_block_ram #(.WIDTH(32), .DEPTH(1 << ADDR_W), .CLOCKS(RAM_CLOCKS - 1), .ZEROED(1)) ram (
                .clk(clk), .wr_en(store), .wr_addr(store_at), .wr_data(beat[32*n +: 32]),
                .rd_addr({1'b0, offset} > PLACE ? row + 1'b1 : row), .rd_data(words[32*n +: 32]), .rd_collided(unused_collided)
            );
        end
    endgenerate

    wire [8*BYTES-1:0] read_fresh, read_overlay;
    wire [BYTES-1:0]   read_is_fresh, read_keep, read_overlaid;
    wire [BYTE_W-1:0]  read_offset;
    wire [SIDE_W-1:0]  read_side;
    wire               read_last, push;
    fsngen_delay #(.WIDTH(10 * BYTES + BYTE_W + 1 + SIDE_W), .CLOCKS(RAM_CLOCKS - 1)) read_delay (
        .clk(clk), .in({fresh, is_fresh, keep, offset, last, side}),
        .out({read_fresh, read_is_fresh, read_keep, read_offset, read_last, read_side})
    );
    fsngen_delay #(.WIDTH(9 * BYTES), .CLOCKS(RAM_CLOCKS - 2)) overlay_delay (.clk(clk), .in({overlay, overlaid}), .out({read_overlay, read_overlaid}));
    fsngen_valid_delay #(.CLOCKS(RAM_CLOCKS)) valid_delay (.clk(clk), .rst(rst), .in(active && has_room), .out(push));

    reg [8*BYTES-1:0]    stored, data;
    reg [SIDE_W+BYTES:0] marks;
    wire                 unused = &{1'b0, read_offset[1:0]};
    integer step, b;
    always @* begin
        stored = words;
        for (step = 2; step < BYTE_W; step = step + 1)
            if (read_offset[step]) stored = stored >> (8 << step) | stored << 8 * BYTES - (8 << step);
    end
    always @(posedge clk) begin
        marks <= {read_keep, read_last, read_side};
        // Bytes past the end are other frames', so they leave as zeros.
        for (b = 0; b < BYTES; b = b + 1)
            data[8*b +: 8] <= !read_keep[b] ? 8'd0 : read_overlaid[b] ? read_overlay[8*b +: 8] : read_is_fresh[b] ? read_fresh[8*b +: 8] : stored[8*b +: 8];
    end

    fsngen_credit_link #(.WIDTH(9 * BYTES + 1 + SIDE_W), .DEPTH(16), .LEAD(RAM_CLOCKS), .STYLE(STYLE)) beats (
        .clk(clk), .rst(rst), .credit(unused_credit), .has_room(has_room), .push(push), .push_data({data, marks}),
        .m_valid(m_valid), .m_ready(m_ready), .m_data({m_data, m_keep, m_last, m_side})
    );

endmodule

`default_nettype wire
