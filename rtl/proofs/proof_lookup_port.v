// fsngen_lookup_port gives each lookup its own answer and tuser, in order, under any back-pressure.
`default_nettype none

module proof_lookup_port #(
    parameter SHARED_QUEUE = 0
) (
    input wire clk,
    input wire rst,
    input wire hold,
    input wire pick,
    input wire s_valid,
    input wire s_key,
    input wire s_user,
    input wire m_ready
);

    localparam DEPTH = 4, LATENCY = 1;

    wire       started, s_ready, m_valid, m_answer, m_user, key, unused_valid, answer;
    wire [2:0] count;

    fsngen_lookup_port #(.KEY_W(1), .ANSWER_W(1), .USER_W(1), .LATENCY(LATENCY), .DEPTH(DEPTH), .SHARED_QUEUE(SHARED_QUEUE)) port (
        .clk(clk), .rst(rst), .hold(hold),
        .s_axis_tvalid(s_valid), .s_axis_tready(s_ready), .s_axis_tdata(s_key), .s_axis_tuser(s_user),
        .m_axis_tvalid(m_valid), .m_axis_tready(m_ready), .m_axis_tdata(m_answer), .m_axis_tuser(m_user),
        .key(key), .key_valid(unused_valid), .answer(answer)
    );
    fsngen_delay #(.CLOCKS(LATENCY)) pipeline (.clk(clk), .in(!key), .out(answer));

    proof_start start (.clk(clk), .rst(rst), .started(started));
    proof_handshake #(.WIDTH(2)) out (.clk(clk), .rst(rst), .valid(m_valid), .ready(m_ready), .data({m_answer, m_user}));
    proof_order #(.WIDTH(2), .MOST(DEPTH)) order (
        .clk(clk), .rst(rst), .pick(pick), .enter(s_valid && s_ready), .entering({!s_key, s_user}),
        .leave(m_valid && m_ready), .leaving({m_answer, m_user}), .count(count)
    );

    reg was_empty;
    always @(posedge clk) was_empty <= count == 0;

    always @* if (started) begin
        assert (!((hold || rst) && s_ready));
        // No credit is lost.
        if (was_empty && count == 0 && !hold && !rst) assert (s_ready);
        cover (count == DEPTH);
    end

endmodule

`default_nettype wire
