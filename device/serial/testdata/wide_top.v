// A stand-in core with the widest key and answer, a stream of several beats, and an input of no stream.
module wide_top (
    input  wire          clk,
    input  wire          rst,
    input  wire [3:0]    port_up,

    // Answers with the XOR of the key's eight parts.
    input  wire          s_axis_fold_tvalid,
    output wire          s_axis_fold_tready,
    input  wire [2047:0] s_axis_fold_tdata,
    output reg           m_axis_fold_tvalid,
    input  wire          m_axis_fold_tready,
    output reg  [255:0]  m_axis_fold_tdata,

    // Counts down from the key to zero, a beat for each number, with port_up above it.
    input  wire          s_axis_count_tvalid,
    output wire          s_axis_count_tready,
    input  wire [7:0]    s_axis_count_tdata,
    input  wire          s_axis_count_tlast,
    output reg           m_axis_count_tvalid,
    input  wire          m_axis_count_tready,
    output wire [15:0]   m_axis_count_tdata,
    output wire          m_axis_count_tlast,

    output wire          s_axil_awready,
    output wire          s_axil_bvalid,
    output wire [1:0]    s_axil_bresp,
    output wire          s_axil_arready,
    output wire          s_axil_rvalid,
    output wire [1:0]    s_axil_rresp,
    output wire [31:0]   s_axil_rdata
);
    // The bus never answers.
    assign {s_axil_awready, s_axil_bvalid, s_axil_bresp, s_axil_arready, s_axil_rvalid, s_axil_rresp, s_axil_rdata} = 0;

    reg [255:0] folded;
    reg [7:0]   count;
    integer n;
    always @* begin
        folded = 0;
        for (n = 0; n < 8; n = n + 1) folded = folded ^ s_axis_fold_tdata[256*n +: 256];
    end

    assign s_axis_fold_tready  = !m_axis_fold_tvalid;
    assign s_axis_count_tready = !m_axis_count_tvalid;
    assign m_axis_count_tdata  = {4'd0, port_up, count};
    assign m_axis_count_tlast  = count == 0;

    always @(posedge clk) begin
        if (s_axis_fold_tready) {m_axis_fold_tvalid, m_axis_fold_tdata} <= {s_axis_fold_tvalid, folded};
        else if (m_axis_fold_tready) m_axis_fold_tvalid <= 0;
        if (s_axis_count_tready) {m_axis_count_tvalid, count} <= {s_axis_count_tvalid && s_axis_count_tlast, s_axis_count_tdata};
        else if (m_axis_count_tready) {m_axis_count_tvalid, count} <= {count != 0, count - 8'd1};
        if (rst) {m_axis_fold_tvalid, m_axis_count_tvalid} <= 0;
    end
endmodule
