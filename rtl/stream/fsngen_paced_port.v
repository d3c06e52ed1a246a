// fsngen_lookup_port for a lookup that is accepted only in its turn, and that carries its own tuser.
//
// A lookup is accepted only when its answer has a place in the output queue. With the output ready, an
// answer leaves three clocks after its push. Turns must be two clocks apart or more.
`default_nettype none

module fsngen_paced_port #(
    // Width of an answer
    parameter ANSWER_W = 8,
    // Width of tuser
    parameter USER_W = 8,
    // Lookups under way; a power of two, 2 or more
    parameter DEPTH = 8,
    // Of the queue, as in fsngen_fifo
    parameter STYLE = 0
) (
    input  wire                clk,
    input  wire                rst,
    // Accept no lookup
    input  wire                hold,

    input  wire                s_axis_tvalid,
    output wire                s_axis_tready,

    output wire                m_axis_tvalid,
    input  wire                m_axis_tready,
    output wire [ANSWER_W-1:0] m_axis_tdata,
    output wire [USER_W-1:0]   m_axis_tuser,

    // To and from fsngen_turns
    output wire                wanted,
    input  wire                turn,
    // A lookup was accepted on the clock before
    output reg                 accepted,

    input  wire                push,
    input  wire [ANSWER_W-1:0] answer,
    input  wire [USER_W-1:0]   user
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (ANSWER_W < 1) begin : bad_answer_w ANSWER_W_must_be_1_or_more stop (); end
        if (USER_W < 1) begin : bad_user_w USER_W_must_be_1_or_more stop (); end
    endgenerate

    localparam COUNT_W = $clog2(DEPTH) + 1;

    // Its top bit says that the queue is spoken for. It learns of a lookup one clock late.
    reg [COUNT_W-1:0] under_way;
    reg               delivered;

    wire room = !under_way[COUNT_W-1];
    assign wanted = s_axis_tvalid && room;
    assign s_axis_tready = turn && room && !hold && !rst;

    always @(posedge clk) begin
        accepted  <= s_axis_tvalid && s_axis_tready;
        delivered <= m_axis_tvalid && m_axis_tready && !rst;
        under_way <= rst ? {COUNT_W{1'b0}} : under_way + {COUNT_W{delivered}} + {{COUNT_W-1{1'b0}}, accepted};
    end

    fsngen_fifo #(.WIDTH(USER_W + ANSWER_W), .DEPTH(DEPTH), .STYLE(STYLE)) answers (
        .clk(clk), .rst(rst), .push(push), .push_data({user, answer}),
        .m_valid(m_axis_tvalid), .m_ready(m_axis_tready), .m_data({m_axis_tuser, m_axis_tdata})
    );

endmodule

`default_nettype wire
