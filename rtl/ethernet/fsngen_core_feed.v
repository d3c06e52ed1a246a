// Feeds the core with the frames of two ports and the host, in turn, at the core's width.
`default_nettype none

module fsngen_core_feed #(
    // Bytes in a beat of the core's
    parameter BYTES = 8
) (
    input  wire               clk,
    input  wire               rst,
    // The ports' frames go to the host. It takes effect between frames.
    input  wire               divert,

    // Ports 1 and 2, and then the host. A word is {keep[7:1], data}.
    input  wire [2:0]         s_valid,
    output wire [2:0]         s_ready,
    input  wire [3*71-1:0]    s_word,
    input  wire [2:0]         s_last,
    input  wire [7:0]         host_port,

    // A beat is for the core or it is diverted. A diverted one does not wait.
    output wire               m_valid,
    input  wire               m_ready,
    output wire               diverted_valid,
    output wire [8*BYTES-1:0] m_data,
    output wire [BYTES-1:0]   m_keep,
    output wire               m_last,
    output wire [7:0]         m_port
);

    reg         diverting;
    wire        merged_valid, merged_ready, merged_last, turning;
    wire [79:0] merged;
    fsngen_frame_turns #(.INPUTS(3), .WIDTH(80)) merge (
        .clk(clk), .rst(rst), .s_valid(s_valid), .s_ready(s_ready), .s_last(s_last),
        .s_data({1'b0, host_port, s_word[142 +: 71], diverting, 8'd2, s_word[71 +: 71], diverting, 8'd1, s_word[0 +: 71]}),
        .m_valid(merged_valid), .m_ready(merged_ready), .m_data(merged), .m_last(merged_last), .turning(turning)
    );
    always @(posedge clk) if (turning || rst) diverting <= divert;

    wire        held_valid, held_ready, held_last;
    wire [8:0]  held_side;
    wire [7:1]  held_keep;
    wire [63:0] held_data;
    fsngen_skid #(.WIDTH(81)) skid (
        .clk(clk), .rst(rst), .s_valid(merged_valid), .s_ready(merged_ready), .s_data({merged_last, merged}),
        .m_valid(held_valid), .m_ready(held_ready), .m_data({held_last, held_side, held_keep, held_data})
    );

    wire valid, diverted;
    fsngen_axis_width #(.S_BYTES(8), .M_BYTES(BYTES), .SIDE_W(9)) width (
        .clk(clk), .rst(rst),
        .s_valid(held_valid), .s_ready(held_ready), .s_data(held_data), .s_keep({held_keep, 1'b1}), .s_last(held_last), .s_side(held_side),
        .m_valid(valid), .m_ready(m_ready || diverted), .m_data(m_data), .m_keep(m_keep), .m_last(m_last), .m_side({diverted, m_port})
    );
    assign {m_valid, diverted_valid} = {valid && !diverted, valid && diverted};

endmodule

`default_nettype wire
