// A queue in RAM, with a registered AXI4-Stream output.
//
// It has no ready on its input: the writer counts credits, and keeps at most DEPTH items in it.
`default_nettype none

module fsngen_fifo #(
    // Bits in an item
    parameter WIDTH = 8,
    // Items; a power of two, 2 or more
    parameter DEPTH = 64,
    // 0 block RAM, 1 LUT RAM
    parameter STYLE = 0
) (
`ifdef FORMAL
    // Items inside, for the proofs of its users
    output wire [$clog2(DEPTH)+1:0] f_count,
`endif
    input  wire             clk,
    input  wire             rst,
    input  wire             push,
    input  wire [WIDTH-1:0] push_data,
    output reg              m_valid,
    input  wire             m_ready,
    output reg  [WIDTH-1:0] m_data
);

    localparam ADDR_W = $clog2(DEPTH);

    reg [ADDR_W-1:0] wr_addr, rd_addr;
    // One less than the items in RAM, so that its sign says "empty" with no comparator.
    reg [ADDR_W:0]   stored;
    reg [WIDTH-1:0]  fetched;
    reg              fetched_valid;

    wire advance = !m_valid || m_ready;
    wire refill = advance || !fetched_valid;
    wire fetch = refill && !stored[ADDR_W];

    generate
        if (STYLE == 0) begin : block
            (* ram_style = "block", no_rw_check *)
            reg [WIDTH-1:0] items [0:DEPTH-1];
            always @(posedge clk) begin
                if (push) items[wr_addr] <= push_data;
                if (refill) fetched <= items[rd_addr];
            end
        end else begin : lut
            (* ram_style = "distributed" *)
            reg [WIDTH-1:0] items [0:DEPTH-1];
            always @(posedge clk) begin
                if (push) items[wr_addr] <= push_data;
                if (refill) fetched <= items[rd_addr];
            end
        end
    endgenerate

    always @(posedge clk) begin
        if (advance) m_data <= fetched;
        // fetch comes late in the clock, so it drives enables and no carry chain.
        if (push) wr_addr <= wr_addr + 1'b1;
        if (fetch) rd_addr <= rd_addr + 1'b1;
        if (push != fetch) stored <= stored + {{ADDR_W{!push}}, 1'b1};
        fetched_valid <= fetch || fetched_valid && !advance;
        m_valid       <= fetched_valid || !advance;
        if (rst) begin
            wr_addr       <= {ADDR_W{1'b0}};
            rd_addr       <= {ADDR_W{1'b0}};
            stored        <= {(ADDR_W+1){1'b1}};
            fetched_valid <= 1'b0;
            m_valid       <= 1'b0;
        end
    end

`ifdef FORMAL
    wire [ADDR_W:0] f_in_ram = stored + 1'b1;
    assign f_count = f_in_ram + fetched_valid + m_valid;
`endif

endmodule

`default_nettype wire
