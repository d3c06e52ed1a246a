// The reading side of a queue: it moves items from one or more fsngen_fifo_store to their outputs.
//
// m_ready comes late in the clock, so the count hears of a fetch one clock later.
`default_nettype none

module fsngen_fifo_reader #(
    // Items; a power of two, 2 or more
    parameter DEPTH = 64
) (
`ifdef FORMAL
    // Items inside, for the proofs of its users
    output wire [$clog2(DEPTH)+1:0] f_count,
`endif
    input  wire                     clk,
    input  wire                     rst,
    // An item is complete in every store
    input  wire                     push,
    output reg                      m_valid = 1'b0,
    input  wire                     m_ready,

    output reg  [$clog2(DEPTH)-1:0] rd_addr,
    // Read the RAM
    output wire                     refill,
    // Move what was read to the output
    output wire                     advance
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (DEPTH < 2 || DEPTH != 1 << $clog2(DEPTH)) begin : bad_depth DEPTH_must_be_a_power_of_two_from_2 stop (); end
    endgenerate

    localparam COUNT_W = DEPTH > 4 ? $clog2(DEPTH) + 1 : 3;

    // Items in RAM, plus one if fetched_last, less three: its sign and two bits tell 0, 1 and more apart.
    reg [COUNT_W-1:0] stored;
    reg               any_stored, fetched_last, fetched_valid, both_valid;

    assign advance = m_ready || !m_valid;
    assign refill = m_ready || !both_valid;
    wire fetch = refill && any_stored;
    wire several_stored = !stored[COUNT_W-1] || &stored[1:0] && !fetched_last;

    always @(posedge clk) begin
        if (fetch) rd_addr <= rd_addr + 1'b1;
        stored        <= stored + {COUNT_W{fetched_last}} + {{COUNT_W-1{1'b0}}, push};
        fetched_last  <= fetch;
        any_stored    <= push || several_stored || any_stored && !refill;
        fetched_valid <= any_stored || !refill;
        m_valid       <= fetched_valid || !advance;
        both_valid    <= !refill || any_stored && (fetched_valid || !advance);
        if (rst) begin
            rd_addr <= {$clog2(DEPTH){1'b0}};
            stored  <= {{COUNT_W-2{1'b1}}, 2'b01};
            {any_stored, fetched_last, fetched_valid, m_valid, both_valid} <= 5'd0;
        end
    end

`ifdef FORMAL
    wire [COUNT_W:0] f_in_ram = {stored[COUNT_W-1], stored} + 2'd3 - fetched_last;
    assign f_count = f_in_ram + fetched_valid + m_valid;

    reg f_started = 1'b0;
    always @(posedge clk) f_started <= 1'b1;
    always @* if (f_started) begin
        assert (f_in_ram <= DEPTH);
        assert (any_stored == (f_in_ram != 0));
        assert (both_valid == (fetched_valid && m_valid));
    end
`endif

endmodule

`default_nettype wire
