// Queues the beats that are dealt to one parser, and gives them to it 32 bits a clock.
`default_nettype none

module fsngen_header_words #(
    // Bytes in a beat; a power of two from 4
    parameter BYTES = 8,
    // Of the queue, as in fsngen_fifo
    parameter DEPTH = 64,
    parameter STYLE = 0
) (
    input  wire               clk,
    input  wire               rst,

    // As fsngen_frame_in deals them
    output wire               has_room,
    input  wire               push,
    input  wire [8*BYTES-1:0] beat,
    input  wire [BYTES/4-1:0] words,
    input  wire               ends,

    output wire               m_valid,
    input  wire               m_ready,
    output wire [31:0]        m_data,
    // The frame has at least the first two bytes of m_data.
    output wire               m_whole,
    output wire               m_last
);

    wire               queued, taken, queued_ends, unused_side;
    wire [8*BYTES-1:0] queued_beat;
    wire [BYTES/4-1:0] queued_words;
    wire [$clog2(DEPTH):0] unused_credit;
    fsngen_credit_link #(.WIDTH(8 * BYTES + BYTES / 4 + 1), .DEPTH(DEPTH), .LEAD(4), .STYLE(STYLE)) beats (
        .clk(clk), .rst(rst), .credit(unused_credit), .has_room(has_room), .push(push), .push_data({ends, words, beat}),
        .m_valid(queued), .m_ready(taken), .m_data({queued_ends, queued_words, queued_beat})
    );

    reg [BYTES-1:0] keep;
    integer n;
    always @* for (n = 0; n < BYTES; n = n + 1) keep[n] = queued_words[n/4];

    wire [2:0] unused_keep;
    fsngen_axis_width #(.S_BYTES(BYTES), .M_BYTES(4)) split (
        .clk(clk), .rst(rst),
        .s_valid(queued), .s_ready(taken), .s_data(queued_beat), .s_keep(keep), .s_last(queued_ends), .s_side(1'b0),
        .m_valid(m_valid), .m_ready(m_ready), .m_data(m_data), .m_keep({unused_keep, m_whole}), .m_last(m_last), .m_side(unused_side)
    );

endmodule

`default_nettype wire
