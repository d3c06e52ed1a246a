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

    localparam COLUMNS = BYTES / 4;
    // A wide beat stays in LUT RAM and is read a column at a time, which saves three registers of its width.
    localparam IN_PLACE = STYLE == 1 && BYTES >= 16;
    localparam QUEUED_W = IN_PLACE ? COLUMNS + 1 : 8 * BYTES + COLUMNS + 1;

    wire                   queued, taken;
    wire [8*BYTES+COLUMNS:0] pushed = {beat, ends, words};
    wire [QUEUED_W-1:0]    head;
    wire [COLUMNS-1:0]     queued_words = head[COLUMNS-1:0];
    wire                   queued_ends = head[COLUMNS];
    wire [$clog2(DEPTH):0] unused_credit;
    fsngen_credit_link #(.WIDTH(QUEUED_W), .DEPTH(DEPTH), .LEAD(4), .STYLE(STYLE)) beats (
        .clk(clk), .rst(rst), .credit(unused_credit), .has_room(has_room), .push(push), .push_data(pushed[QUEUED_W-1:0]),
        .m_valid(queued), .m_ready(taken), .m_data(head)
    );

    genvar c;
    integer n;
    generate
        if (IN_PLACE) begin : in_place
            localparam ADDR_W = $clog2(DEPTH);
            // Column c is read at least c clocks after column 0, so each can take its address from the one before.
            reg  [COLUMNS*ADDR_W-1:0] read_at;
            reg  [ADDR_W-1:0]  write_at;
            reg  [COLUMNS-1:0] column;
            reg  [31:0]        chosen, data;
            // skipping: the header has ended before the beat's last column.
            reg                valid, whole, last, skipping;
            wire [8*BYTES-1:0] stored;
            wire               step = queued && (!valid || m_ready);
            wire               ends_here = queued_ends && (column & queued_words >> 1) == 0;
            assign taken = step && (skipping || column[COLUMNS-1]);
            assign {m_valid, m_data, m_whole, m_last} = {valid, data, whole, last};

            for (c = 0; c < COLUMNS; c = c + 1) begin : columns
                (* ram_style = "distributed", ramstyle = "MLAB" *)
                reg [31:0] items [0:DEPTH-1];
                always @(posedge clk) if (push) items[write_at] <= pushed[COLUMNS+1+32*c +: 32];
                assign stored[32*c +: 32] = items[read_at[c*ADDR_W +: ADDR_W]];
            end
            always @* begin
                chosen = 32'd0;
                for (n = 0; n < COLUMNS; n = n + 1) chosen = chosen | stored[32*n +: 32] & {32{column[n]}};
            end
            always @(posedge clk) begin
                if (push) write_at <= write_at + 1'b1;
                read_at[COLUMNS*ADDR_W-1:ADDR_W] <= read_at[(COLUMNS-1)*ADDR_W-1:0];
                if (!valid || m_ready) {valid, data, whole, last} <= {queued && !skipping, chosen, (column & queued_words) != 0, ends_here};
                if (step) {column, skipping} <= {column << 1, ends_here};
                if (taken) read_at[ADDR_W-1:0] <= read_at[ADDR_W-1:0] + 1'b1;
                if (taken || rst) {skipping, column} <= 1;
                if (rst) {valid, write_at, read_at[ADDR_W-1:0]} <= 0;
            end
        end else begin : shifted
            reg [BYTES-1:0] keep;
            always @* for (n = 0; n < BYTES; n = n + 1) keep[n] = queued_words[n/4];

            wire [2:0] unused_keep;
            wire       unused_side;
            fsngen_axis_width #(.S_BYTES(BYTES), .M_BYTES(4)) split (
                .clk(clk), .rst(rst),
                .s_valid(queued), .s_ready(taken), .s_data(head[QUEUED_W-1 -: 8*BYTES]), .s_keep(keep), .s_last(queued_ends), .s_side(1'b0),
                .m_valid(m_valid), .m_ready(m_ready), .m_data(m_data), .m_keep({unused_keep, m_whole}), .m_last(m_last), .m_side(unused_side)
            );
        end
    endgenerate

endmodule

`default_nettype wire
