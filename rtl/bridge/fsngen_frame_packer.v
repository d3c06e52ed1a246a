// Packs a frame's narrow beats into wide ones. With m_ready high it takes a beat on every clock.
`default_nettype none

module fsngen_frame_packer #(
    // Bytes in a beat on each side; the second is a multiple of the first
    parameter S_BYTES = 1,
    parameter M_BYTES = 8,
    // Width of what goes along with a frame
    parameter USER_W = 8
) (
    input  wire                 clk,
    input  wire                 rst,

    input  wire                 s_valid,
    output wire                 s_ready,
    input  wire [8*S_BYTES-1:0] s_data,
    input  wire [S_BYTES-1:0]   s_keep,
    input  wire                 s_last,
    input  wire [USER_W-1:0]    s_user,

    output reg                  m_valid,
    input  wire                 m_ready,
    output reg  [8*M_BYTES-1:0] m_data,
    output reg  [M_BYTES-1:0]   m_keep,
    output reg                  m_last,
    output reg  [USER_W-1:0]    m_user
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (S_BYTES < 1 || M_BYTES % S_BYTES != 0) begin : bad_bytes M_BYTES_must_be_a_multiple_of_S_BYTES stop (); end
        if (USER_W < 1) begin : bad_user_w USER_W_must_be_1_or_more stop (); end
    endgenerate

    localparam PARTS = M_BYTES / S_BYTES;
    localparam [PARTS-1:0] FIRST = 1;

    // One bit, for the part that comes next
    reg  [PARTS-1:0] part;
    wire             completes = s_last || part[PARTS-1];

    assign s_ready = !m_valid || m_ready;

    integer n;
    always @(posedge clk) begin
        if (s_ready) m_valid <= s_valid && completes;
        if (s_ready && s_valid) begin
            for (n = 0; n < PARTS; n = n + 1)
                if (part[n] || part[0]) begin
                    m_data[8*S_BYTES*n +: 8*S_BYTES] <= s_data;
                    m_keep[S_BYTES*n +: S_BYTES]     <= s_keep & {S_BYTES{part[n]}};
                end
            {m_last, m_user} <= {s_last, s_user};
            part             <= completes ? FIRST : part << 1;
        end
        if (rst) {m_valid, part} <= {1'b0, FIRST};
    end

endmodule

`default_nettype wire
