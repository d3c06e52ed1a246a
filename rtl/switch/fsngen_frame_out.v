// Sends a frame from the buffer with a new header, at 64 bits a clock with no gap between frames.
//
// Tags and labels change a header by whole 32-bit words, so the buffer is two memories, of even and
// odd words, and any two neighbouring words come in one read.
`default_nettype none

module fsngen_frame_out #(
    // Bits that go with a frame
    parameter SIDE_W = 8,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2,
    // Of the output queue, as in fsngen_fifo
    parameter STYLE = 0
) (
    input  wire              clk,
    input  wire              rst,

    input  wire              store,
    input  wire [10:0]       store_at,
    input  wire [63:0]       beat,

    input  wire              s_valid,
    output wire              s_ready,
    output reg               active,
    // The buffer's word that lines up with the new frame's first
    input  wire [11:0]       s_word,
    input  wire [13:0]       s_length,
    // The new header, first byte at the top, and a bit for each 16 bits of it that count
    input  wire [335:0]      s_header,
    input  wire [20:0]       s_header_halves,
    // One-hot or zero: the 16 bits that hold the TTL. IPv4's checksum is in the next.
    input  wire [30:0]       s_ttl_half,
    input  wire              s_ipv4,
    input  wire [7:0]        s_ttl,
    input  wire [15:0]       s_checksum,
    input  wire [SIDE_W-1:0] s_side,

    output wire              m_valid,
    input  wire              m_ready,
    output wire [63:0]       m_data,
    output wire [7:0]        m_keep,
    output wire              m_last,
    output wire [SIDE_W-1:0] m_side
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (SIDE_W < 1) begin : bad_side_w SIDE_W_must_be_1_or_more stop (); end
        if (RAM_CLOCKS < 2) begin : bad_ram_clocks RAM_CLOCKS_must_be_2_or_more stop (); end
    endgenerate

    reg [335:0]      header;
    reg [20:0]       header_halves;
    reg [30:0]       ttl_half;
    reg [13:0]       bytes_left;
    reg [10:0]       even_at, odd_at;
    reg [15:0]       checksum;
    reg [7:0]        ttl;
    reg [SIDE_W-1:0] side;
    reg              last, ipv4, swapped, checksum_next;
    wire             has_room;
    wire [4:0]       unused_credit;

    assign s_ready = has_room && last;

    // Every frame is longer than one beat, so last is clear as one starts; it stays set while idle.
    always @(posedge clk) begin
        if (has_room && last) begin
            {active, last, checksum_next} <= {s_valid, !s_valid, 1'b0};
            {header, header_halves, ttl_half, bytes_left} <= {s_header, s_header_halves, s_ttl_half, s_length};
            {even_at, odd_at, swapped} <= {s_word[11:1] + {10'd0, s_word[0]}, s_word[11:1], s_word[0]};
            {ipv4, ttl, checksum, side} <= {s_ipv4, s_ttl, s_checksum, s_side};
        end else if (has_room) begin
            {header, header_halves, ttl_half, checksum_next} <= {header << 64, header_halves >> 4, ttl_half >> 4, ttl_half[3]};
            {even_at, odd_at, bytes_left, last} <= {even_at + 1'b1, odd_at + 1'b1, bytes_left - 14'd8, bytes_left <= 14'd16};
        end
        if (rst) {active, last} <= 2'b01;
    end

    // ---- The bytes of this beat that do not come from the buffer

    wire [3:0] checksum_half = {ttl_half[2:0], checksum_next} & {4{ipv4}};
    reg [63:0] fresh;
    reg [7:0]  is_fresh, keep;
    integer n;
    always @* for (n = 0; n < 8; n = n + 1) begin
        keep[n]     = !last || bytes_left[3:0] > n[3:0];
        is_fresh[n] = header_halves[n/2] || checksum_half[n/2] || ttl_half[n/2] && ipv4 != n[0];
        fresh[8*n +: 8] = header_halves[n/2] ? header[335-8*n -: 8] : ttl_half[n/2] ? ttl : checksum[15-8*(n%2) -: 8];
    end

    wire [31:0] even, odd;
    wire [1:0]  unused_collided;
    fsngen_block_ram #(.WIDTH(32), .DEPTH(2048), .CLOCKS(RAM_CLOCKS - 1), .ZEROED(1)) even_words (
        .clk(clk), .wr_en(store), .wr_addr(store_at), .wr_data(beat[31:0]), .rd_addr(even_at), .rd_data(even), .rd_collided(unused_collided[0])
    );
    fsngen_block_ram #(.WIDTH(32), .DEPTH(2048), .CLOCKS(RAM_CLOCKS - 1), .ZEROED(1)) odd_words (
        .clk(clk), .wr_en(store), .wr_addr(store_at), .wr_data(beat[63:32]), .rd_addr(odd_at), .rd_data(odd), .rd_collided(unused_collided[1])
    );

    wire [63:0]       read_fresh;
    wire [7:0]        read_is_fresh, read_keep;
    wire [SIDE_W-1:0] read_side;
    wire              read_swapped, read_last, push;
    fsngen_delay #(.WIDTH(82 + SIDE_W), .CLOCKS(RAM_CLOCKS - 1)) read_delay (
        .clk(clk), .in({fresh, is_fresh, keep, swapped, last, side}),
        .out({read_fresh, read_is_fresh, read_keep, read_swapped, read_last, read_side})
    );
    fsngen_valid_delay #(.CLOCKS(RAM_CLOCKS)) valid_delay (.clk(clk), .rst(rst), .in(active && has_room), .out(push));

    wire [63:0]      stored = read_swapped ? {even, odd} : {odd, even};
    reg [63:0]       data;
    reg [SIDE_W+8:0] marks;
    integer b;
    always @(posedge clk) begin
        marks <= {read_keep, read_last, read_side};
        // Bytes past the end are other frames', so they leave as zeros.
        for (b = 0; b < 8; b = b + 1)
            data[8*b +: 8] <= !read_keep[b] ? 8'd0 : read_is_fresh[b] ? read_fresh[8*b +: 8] : stored[8*b +: 8];
    end

    fsngen_credit_link #(.WIDTH(73 + SIDE_W), .DEPTH(16), .LEAD(RAM_CLOCKS), .STYLE(STYLE)) beats (
        .clk(clk), .rst(rst), .credit(unused_credit), .has_room(has_room), .push(push), .push_data({data, marks}),
        .m_valid(m_valid), .m_ready(m_ready), .m_data({m_data, m_keep, m_last, m_side})
    );

endmodule

`default_nettype wire
