// Changes the width of a stream of frames. Only a frame's last beat may be partial.
`default_nettype none

module fsngen_axis_width #(
    // Bytes in a beat on each side; powers of two
    parameter S_BYTES = 1,
    parameter M_BYTES = 8,
    // Bits that are the same on every beat of a frame
    parameter SIDE_W = 1
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_valid,
    output wire                 s_ready,
    input  wire [8*S_BYTES-1:0] s_data,
    input  wire [S_BYTES-1:0]   s_keep,
    input  wire                 s_last,
    input  wire [SIDE_W-1:0]    s_side,

    output wire                 m_valid,
    input  wire                 m_ready,
    output wire [8*M_BYTES-1:0] m_data,
    output wire [M_BYTES-1:0]   m_keep,
    output wire                 m_last,
    output wire [SIDE_W-1:0]    m_side
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (S_BYTES < 1 || S_BYTES != 1 << $clog2(S_BYTES)) begin : bad_s_bytes S_BYTES_must_be_a_power_of_two_from_1 stop (); end
        if (M_BYTES < 1 || M_BYTES != 1 << $clog2(M_BYTES)) begin : bad_m_bytes M_BYTES_must_be_a_power_of_two_from_1 stop (); end
        if (SIDE_W < 1) begin : bad_side_w SIDE_W_must_be_1_or_more stop (); end
    endgenerate

    localparam BYTES = S_BYTES > M_BYTES ? S_BYTES : M_BYTES;

    generate
        if (S_BYTES == M_BYTES) begin : same
            wire unused = &{1'b0, clk, rst};
            assign {m_valid, s_ready, m_data, m_keep, m_last, m_side} = {s_valid, m_ready, s_data, s_keep, s_last, s_side};
        end else begin : other
            reg               full = 1'b0, last;
            reg [8*BYTES-1:0] data;
            reg [BYTES-1:0]   keep;
            reg [SIDE_W-1:0]  side;
            assign {m_valid, m_data, m_keep, m_side} = {full, data[8*M_BYTES-1:0], keep[M_BYTES-1:0], side};

            if (S_BYTES < M_BYTES) begin : gather
                localparam PARTS = M_BYTES / S_BYTES;
                reg [PARTS-1:0] next_part;
                integer n;
                assign s_ready = !full || m_ready;
                assign m_last = last;
                always @(posedge clk) begin
                    if (m_ready) full <= 1'b0;
                    if (s_valid && s_ready) begin
                        if (next_part[0]) {data, keep} <= 0;
                        for (n = 0; n < PARTS; n = n + 1)
                            if (next_part[n]) {data[8*S_BYTES*n +: 8*S_BYTES], keep[S_BYTES*n +: S_BYTES]} <= {s_data, s_keep};
                        {full, last, side} <= {s_last || next_part[PARTS-1], s_last, s_side};
                        next_part <= s_last || next_part[PARTS-1] ? 1 : next_part << 1;
                    end
                    if (rst) {full, next_part} <= 1;
                end
            end else begin : split
                wire final_part = !keep[M_BYTES];
                assign s_ready = !full || m_ready && final_part;
                assign m_last = last && final_part;
                always @(posedge clk) begin
                    if (s_ready) {full, last, data, keep, side} <= {s_valid, s_last, s_data, s_keep, s_side};
                    else if (m_ready) {data, keep} <= {data >> 8 * M_BYTES, keep >> M_BYTES};
                    if (rst) full <= 1'b0;
                end
            end
        end
    endgenerate

endmodule

`default_nettype wire
