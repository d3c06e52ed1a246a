// Gathers one frame from the host, so that its slow bytes hold up no other frame, and gives it out in words of 8 bytes.
`default_nettype none

module fsngen_host_frame #(
    // The buffer has 2**QUEUE_W words of 4 bytes. A frame that does not fit is dropped.
    parameter QUEUE_W = 9
) (
    input  wire        clk,
    input  wire        rst,

    input  wire        s_valid,
    output reg         s_ready,
    input  wire [7:0]  s_data,
    input  wire        s_last,
    input  wire [7:0]  s_port,
    input  wire        s_direct,

    output wire        m_valid,
    input  wire        m_ready,
    // {keep[7:1], data}
    output wire [70:0] m_word,
    output wire        m_last,
    // These are steady from two clocks before the frame's first word.
    output reg  [7:0]  m_port,
    output reg         m_direct
);

    wire        gathered_valid, gathered_last, stored_valid, stored_ready, stored_last, refused;
    wire [34:0] gathered, stored;
    wire [3:0]  unused;

    fsngen_axis_width #(.S_BYTES(1), .M_BYTES(4)) gather (
        .clk(clk), .rst(rst), .s_valid(s_valid && s_ready), .s_ready(unused[0]), .s_data(s_data), .s_keep(1'b1), .s_last(s_last), .s_side(1'b0),
        .m_valid(gathered_valid), .m_ready(1'b1), .m_data(gathered[31:0]), .m_keep({gathered[34:32], unused[1]}), .m_last(gathered_last), .m_side(unused[2])
    );
    fsngen_frame_queue #(.WIDTH(35), .ADDR_W(QUEUE_W)) queue (
        .clk(clk), .rst(rst), .s_valid(gathered_valid), .s_data(gathered), .s_last(gathered_last), .s_bad(1'b0), .kept(unused[3]), .refused(refused),
        .m_valid(stored_valid), .m_ready(stored_ready), .m_data(stored), .m_last(stored_last)
    );

    // Two of those words make one. No half is taken while a word waits, which keeps m_ready away from the RAM.
    reg [34:0] lower;
    reg [35:0] upper;
    reg        has_lower, full, last;
    assign stored_ready = !full;
    assign {m_valid, m_last, m_word} = {full, last, upper[35:32], lower[34:32], upper[31:0], lower[31:0]};

    always @(posedge clk) begin
        if (s_ready) {m_port, m_direct} <= {s_port, s_direct};
        s_ready <= s_ready ? !(s_valid && s_last) : refused || full && m_ready && last;

        if (full) full <= !m_ready;
        else if (stored_valid) {full, has_lower} <= {has_lower || stored_last, !has_lower && !stored_last};
        if (!full) {last, upper} <= {stored_last, has_lower ? {stored[34:32], 1'b1} : 4'd0, stored[31:0]};
        if (!full && !has_lower) lower <= stored;
        if (rst) {has_lower, full, s_ready} <= 1;
    end

endmodule

`default_nettype wire
