// A store-and-forward queue in block RAM. It takes a word on any clock, and keeps a frame whole or not at all.
`default_nettype none

module fsngen_frame_queue #(
    // Bits in a word, beside its mark of a frame's end
    parameter WIDTH = 71,
    // It holds 2**ADDR_W - 4 words; 3 or more
    parameter ADDR_W = 9
) (
    input  wire             clk,
    input  wire             rst,

    input  wire             s_valid,
    input  wire [WIDTH-1:0] s_data,
    input  wire             s_last,
    // With s_last: forget this frame
    input  wire             s_bad,
    // A pulse for each frame that was not bad: it was kept, or there was no room
    output reg              kept = 1'b0,
    output reg              refused = 1'b0,

    output reg              m_valid = 1'b0,
    input  wire             m_ready,
    output reg  [WIDTH-1:0] m_data,
    output reg              m_last
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (ADDR_W < 3) begin : bad_addr_w ADDR_W_must_be_3_or_more stop (); end
    endgenerate

    (* ram_style = "block", rw_addr_collision = "no", ramstyle = "no_rw_check", no_rw_check *)
    reg [WIDTH:0] words [0:(1<<ADDR_W)-1];

    // Whole frames lie from read_at up to frame_at, and the one that is coming in from there up to write_at.
    reg [ADDR_W-1:0] read_at, frame_at, write_at, used;
    reg              crowded, overflowed, fetched_c1;
    reg [WIDTH:0]    word_c1;

    wire [ADDR_W-1:0] following = write_at + 1'b1;
    wire fits = !crowded && !overflowed, ends = s_valid && s_last;
    wire advance = m_ready || !m_valid, waiting = read_at != frame_at;
    wire unused = &{1'b0, used[1:0]};

    // The place at write_at is always free. The last four are kept for the words that come while crowded is worked out.
    always @(posedge clk) begin
        words[write_at] <= {s_last, s_data};
        if (s_valid) overflowed <= !fits && !s_last;
        if (ends && (s_bad || !fits)) write_at <= frame_at;
        else if (s_valid && fits) write_at <= following;
        if (ends && !s_bad && fits) frame_at <= following;
        {kept, refused} <= {ends && !s_bad && fits, ends && !s_bad && !fits};
        used    <= write_at - read_at;
        crowded <= &used[ADDR_W-1:2];

        if (advance) begin
            word_c1 <= words[read_at];
`ifdef SYNTHESIS
`elsif ALTERA_RESERVED_QIS
`else
            if (read_at == write_at) word_c1 <= {WIDTH+1{1'bx}};
`endif
            if (waiting) read_at <= read_at + 1'b1;
            {m_valid, fetched_c1} <= {fetched_c1, waiting};
            {m_last, m_data} <= word_c1;
        end
        if (rst) {read_at, frame_at, write_at, used, crowded, overflowed, fetched_c1, m_valid, kept, refused} <= 0;
    end

endmodule

`default_nettype wire
