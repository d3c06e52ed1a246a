// A small FIFO between two clocks, in LUT RAM. Either clock may stop at any time.
//
// A reset makes a pointer jump, so the other end must not be in use then: fsngen_crossing_reset sees to that.
`default_nettype none

module fsngen_async_fifo #(
    // Bits in an item
    parameter WIDTH = 8,
    // It holds 2**ADDR_W items, and one more at its output.
    parameter ADDR_W = 4
) (
    input  wire             s_clk,
    input  wire             s_rst,
    input  wire             s_valid,
    output wire             s_ready,
    input  wire [WIDTH-1:0] s_data,

    input  wire             m_clk,
    input  wire             m_rst,
    output reg              m_valid = 1'b0,
    input  wire             m_ready,
    output reg  [WIDTH-1:0] m_data
);

    (* ram_style = "distributed", ramstyle = "MLAB" *)
    reg [WIDTH-1:0] items [0:(1<<ADDR_W)-1];

    wire [ADDR_W-1:0] write_at, read_at;
    wire [ADDR_W:0]   written, read;
    wire              stored;
    wire              advance = m_ready || !m_valid;

    fsngen_gray_pointer #(.ADDR_W(ADDR_W), .LEADS(1)) writer (
        .clk(s_clk), .rst(s_rst), .may_move(s_ready), .move(s_valid && s_ready), .addr(write_at), .gray(written), .other_gray(read)
    );
    fsngen_gray_pointer #(.ADDR_W(ADDR_W), .LEADS(0)) reader (
        .clk(m_clk), .rst(m_rst), .may_move(stored), .move(stored && advance), .addr(read_at), .gray(read), .other_gray(written)
    );

    // A free place may be written whether or not there is an item.
    always @(posedge s_clk) if (s_ready) items[write_at] <= s_data;

    always @(posedge m_clk) begin
        if (advance) {m_valid, m_data} <= {stored, items[read_at]};
        if (m_rst) m_valid <= 1'b0;
    end

endmodule

`default_nettype wire
