// Items cross fsngen_async_fifo as they entered, whatever the two clocks do, while fsngen_crossing_reset starts and
// stops it at any time. None is lost, made, changed or passed, and none outlives a stop.
//
// crossing_test.go makes both clocks free inputs, so each may run at any rate, stop, or have an edge together with the other.
`default_nettype none

module proof_crossing #(
    // 1 if the near end writes, 0 if it reads
    parameter OUTWARD = 1
) (
    input wire clk,
    input wire far_clk,
    input wire wanted,
    input wire offer,
    input wire offered,
    input wire pick,
    input wire m_ready
);

    localparam ADDR_W = 2, COUNT_W = ADDR_W + 1;
    localparam [COUNT_W-1:0] MOST = (1 << ADDR_W) + 1;

    wire open, near_rst, far_rst;
    fsngen_crossing_reset order (.clk(clk), .wanted(wanted), .open(open), .near_rst(near_rst), .far_clk(far_clk), .far_rst(far_rst));

    wire s_clk = OUTWARD != 0 ? clk : far_clk, s_rst = OUTWARD != 0 ? near_rst : far_rst, writing = OUTWARD != 0 ? open : !far_rst;
    wire m_clk = OUTWARD != 0 ? far_clk : clk, m_rst = OUTWARD != 0 ? far_rst : near_rst, reading = OUTWARD != 0 ? !far_rst : open;
    wire s_valid = offer && writing, s_ready, m_valid, m_data;
    fsngen_async_fifo #(.WIDTH(1), .ADDR_W(ADDR_W)) fifo (
        .s_clk(s_clk), .s_rst(s_rst), .s_valid(s_valid), .s_ready(s_ready), .s_data(offered),
        .m_clk(m_clk), .m_rst(m_rst), .m_valid(m_valid), .m_ready(m_ready), .m_data(m_data)
    );

    // The solver picks any one item, which is followed until its number comes round again.
    reg [COUNT_W-1:0] entered = 0, left = 0, picked_at = 0;
    reg               following = 1'b0, picked = 1'b0, used = 1'b0, restarted = 1'b0;
    always @(posedge s_clk) begin
        if (s_valid && s_ready) begin
            entered <= entered + 1'b1;
            used    <= 1'b1;
            if (!following || entered == picked_at) {following, picked, picked_at} <= {pick, offered, entered};
        end
        if (s_rst) {entered, following, restarted} <= {{COUNT_W+1{1'b0}}, used};
    end
    always @(posedge m_clk) left <= m_rst ? {COUNT_W{1'b0}} : left + {{COUNT_W-1{1'b0}}, m_valid && m_ready};

    wire [COUNT_W-1:0] held = entered - left;
    wire               showing = m_valid && following && left == picked_at;
    always @* if (reading) begin
        assert (held <= MOST);
        assert (!m_valid || held != 0);
        assert (!showing || m_data == picked);
        cover (restarted && held == MOST && showing && picked);
    end

endmodule

`default_nettype wire
