// Gives AXI4-Stream ports to a pipeline that never stalls.
//
// A lookup is accepted only when its answer has a place in the output queue, so back-pressure
// stops at s_axis_tready. With the output ready, an answer leaves LATENCY + 4 clocks after its
// lookup was accepted.
`default_nettype none

module fsngen_lookup_port #(
    // Width of a lookup
    parameter KEY_W = 32,
    // Width of an answer
    parameter ANSWER_W = 8,
    // Width of tuser
    parameter USER_W = 8,
    // Clocks from key to answer, 1 or more
    parameter LATENCY = 10,
    // Lookups under way; a power of two, and at least LATENCY + 8 for one lookup a clock
    parameter DEPTH = 32,
    // Of the queues, as in fsngen_fifo
    parameter STYLE = 0,
    // 1 to carry tuser in registers and queue it with the answer, which saves a short pipeline a RAM
    parameter SHARED_QUEUE = 0
) (
    input  wire                clk,
    input  wire                rst,
    // Accept no lookup
    input  wire                hold,

    input  wire                s_axis_tvalid,
    output wire                s_axis_tready,
    input  wire [KEY_W-1:0]    s_axis_tdata,
    input  wire [USER_W-1:0]   s_axis_tuser,

    output wire                m_axis_tvalid,
    input  wire                m_axis_tready,
    output wire [ANSWER_W-1:0] m_axis_tdata,
    output wire [USER_W-1:0]   m_axis_tuser,

    output reg  [KEY_W-1:0]    key,
    output wire                key_valid,
    input  wire [ANSWER_W-1:0] answer
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (KEY_W < 1) begin : bad_key_w KEY_W_must_be_1_or_more stop (); end
        if (ANSWER_W < 1) begin : bad_answer_w ANSWER_W_must_be_1_or_more stop (); end
        if (USER_W < 1) begin : bad_user_w USER_W_must_be_1_or_more stop (); end
        if (LATENCY < 1) begin : bad_latency LATENCY_must_be_1_or_more stop (); end
        if (SHARED_QUEUE != 0 && SHARED_QUEUE != 1) begin : bad_shared_queue SHARED_QUEUE_must_be_0_or_1 stop (); end
    endgenerate

    localparam COUNT_W = $clog2(DEPTH) + 1;

    // Bit n: the pipeline's clock n holds a lookup.
    reg [LATENCY:0]   valid;
    reg [USER_W-1:0]  user;
    reg               delivered;
    // Free places less two, so that its sign is tready. It learns of a lookup one clock late.
    reg [COUNT_W-1:0] credit;

    assign s_axis_tready = !credit[COUNT_W-1] && !hold && !rst;
    assign key_valid = valid[0];

    always @(posedge clk) begin
        key       <= s_axis_tdata;
        user      <= s_axis_tuser;
        valid     <= {valid[LATENCY-1:0], s_axis_tvalid && s_axis_tready};
        delivered <= m_axis_tvalid && m_axis_tready;
        credit    <= credit + {COUNT_W{valid[0]}} + {{COUNT_W-1{1'b0}}, delivered};
        if (rst) begin
            valid     <= {(LATENCY+1){1'b0}};
            delivered <= 1'b0;
            credit    <= {1'b0, {COUNT_W-1{1'b1}} - 1'b1};
        end
    end

    wire [$clog2(DEPTH)-1:0] rd_addr;
    wire                     refill, advance;

    fsngen_fifo_reader #(.DEPTH(DEPTH)) reader (
        .clk(clk), .rst(rst), .push(valid[LATENCY]), .m_valid(m_axis_tvalid), .m_ready(m_axis_tready),
        .rd_addr(rd_addr), .refill(refill), .advance(advance)
    );

    generate
        if (SHARED_QUEUE != 0) begin : together
            wire [USER_W-1:0] late_user;
            fsngen_delay #(.WIDTH(USER_W), .CLOCKS(LATENCY)) user_delay (.clk(clk), .in(user), .out(late_user));
            fsngen_fifo_store #(.WIDTH(USER_W + ANSWER_W), .DEPTH(DEPTH), .STYLE(STYLE)) answers (
                .clk(clk), .rst(rst), .push(valid[LATENCY]), .push_data({late_user, answer}),
                .rd_addr(rd_addr), .refill(refill), .advance(advance), .m_data({m_axis_tuser, m_axis_tdata})
            );
        end else begin : apart
            // tuser waits for its answer in a RAM of its own, which is cheaper than a register on every clock.
            fsngen_fifo_store #(.WIDTH(USER_W), .DEPTH(DEPTH), .STYLE(STYLE)) users (
                .clk(clk), .rst(rst), .push(valid[0]), .push_data(user),
                .rd_addr(rd_addr), .refill(refill), .advance(advance), .m_data(m_axis_tuser)
            );
            fsngen_fifo_store #(.WIDTH(ANSWER_W), .DEPTH(DEPTH), .STYLE(STYLE)) answers (
                .clk(clk), .rst(rst), .push(valid[LATENCY]), .push_data(answer),
                .rd_addr(rd_addr), .refill(refill), .advance(advance), .m_data(m_axis_tdata)
            );
        end
    endgenerate

endmodule

`default_nettype wire
